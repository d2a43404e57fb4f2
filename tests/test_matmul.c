/* Matrix products: every algorithm on every kind of field, and then the public calls. */
#include "cpu/cpu.h"
#include "support/fields.h"
#include "support/harness.h"

typedef struct shape {
    size_t rows, inner, cols;
} shape;

/* Operands with gaps between their rows, and the right answer. */
typedef struct problem {
    const gfb_field *field;
    shape shape;
    size_t size, lda, ldb, ldc;
    guarded a, b, c;
    uint8_t *before, *expected; /* C */
    bool adding;
} problem;

static size_t span(size_t rows, size_t cols, size_t stride) {
    return rows && cols ? (rows - 1) * stride + cols : 0;
}

static guarded new_matrix(const gfb_field *field, size_t count) {
    uint8_t *entries = new_operands(field, count, true);
    const guarded matrix =
        guard(entries, count * gfb_element_size(field), random_below(2) * random_below(64));
    free(entries);
    return matrix;
}

/* By gfb_axpy() on the fastest back end that is not emulated, which has its own tests. */
static void solve(const problem *p) {
    gfb_field *judge = open_judge(gfb_field_describe(p->field)->name);
    uint8_t *zeros = new_bytes(p->shape.cols * p->size);
    for (size_t i = 0; i < p->shape.rows && p->shape.cols; i++) {
        uint8_t *row = p->expected + i * p->ldc * p->size;
        assert_ok(gfb_add(judge, row, p->adding ? row : zeros, zeros, p->shape.cols));
        for (size_t k = 0; k < p->shape.inner; k++)
            assert_ok(gfb_axpy(judge, row, p->b.bytes + k * p->ldb * p->size,
                               p->a.bytes + (i * p->lda + k) * p->size, p->shape.cols));
    }
    free(zeros);
    gfb_field_close(judge);
}

static problem pose(const gfb_field *field, shape s, bool adding) {
    problem p = {.field = field,
                 .shape = s,
                 .size = gfb_element_size(field),
                 .adding = adding,
                 .lda = s.inner + random_below(3),
                 .ldb = s.cols + random_below(3),
                 .ldc = s.cols + random_below(3)};
    p.a = new_matrix(field, span(s.rows, s.inner, p.lda));
    p.b = new_matrix(field, span(s.inner, s.cols, p.ldb));
    p.c = new_matrix(field, span(s.rows, s.cols, p.ldc));
    p.before = memcpy(new_bytes(p.c.size), p.c.bytes, p.c.size);
    p.expected = memcpy(new_bytes(p.c.size), p.c.bytes, p.c.size);
    solve(&p);
    return p;
}

static void check_and_reset(const problem *p) {
    assert_elements(p->field, p->c.bytes, p->expected, p->c.size / p->size);
    memcpy(p->c.bytes, p->before, p->c.size);
}

static void discard(problem p) {
    release(p.a), release(p.b), release(p.c), free(p.before), free(p.expected);
}

static gfb_product product_of(const problem *p) {
    return (gfb_product){.arithmetic = &p->field->arithmetic,
                         .c = gfb_view_at(p->c.bytes, p->ldc * p->size, p->size),
                         .a = gfb_view_at(p->a.bytes, p->lda * p->size, p->size),
                         .b = gfb_view_at(p->b.bytes, p->ldb * p->size, p->size),
                         .rows = p->shape.rows,
                         .inner = p->shape.inner,
                         .cols = p->shape.cols,
                         .adding = p->adding};
}

/* A pointer to each row, for free(). */
static void **new_list(const guarded *matrix, size_t rows, size_t pitch) {
    void **list = (void **)new_bytes(rows * sizeof(void *));
    for (size_t i = 0; i < rows && matrix->size; i++) list[i] = matrix->bytes + i * pitch;
    return list;
}

typedef enum form { UPRIGHT, TRANSPOSED, LISTED, FORMS } form;

static void check_route(const problem *p, const gfb_matrix_algorithm *algorithm,
                        gfb_lane_field lane_field, form how) {
    const gfb_arithmetic *arithmetic = &p->field->arithmetic;
    if (algorithm == &gfb_by_evaluation && !p->field->line_shapes[lane_field].places) return;
    if (algorithm == &gfb_by_clmul && !arithmetic->direct) return;
    if (algorithm == &gfb_by_rows && !arithmetic->bytes) return;
    gfb_product product = product_of(p);
    void **c = new_list(&p->c, p->shape.rows, p->ldc * p->size),
         **b = new_list(&p->b, p->shape.inner, p->ldb * p->size);
    if (how == LISTED)
        product.c = (gfb_view){0, 0, p->size, c}, product.b = (gfb_view){0, 0, p->size, b};
    assert_ok(gfb_route_run(p->field, &(gfb_route){algorithm, lane_field, how == TRANSPOSED, 1e9},
                            &product));
    check_and_reset(p);
    free(c), free(b);
}

static void check_every_route(const gfb_field *field, shape s, bool adding) {
    problem p = pose(field, s, adding);
    for (form how = UPRIGHT; how < FORMS; how++) {
        if (how == TRANSPOSED
                ? sampling
                : how == LISTED && s.rows * s.inner * s.cols > (sampling ? 200 : 100000))
            continue;
        if (how != TRANSPOSED && s.rows * s.cols < 500)
            check_route(&p, &gfb_by_dots, GFB_IN_GF256, how);
        if (how != TRANSPOSED) check_route(&p, &gfb_by_rows, GFB_IN_GF256, how);
        check_route(&p, &gfb_by_clmul, GFB_IN_GF256, how);
        check_route(&p, &gfb_by_evaluation, GFB_IN_GF256, how);
        check_route(&p, &gfb_by_evaluation, GFB_IN_GF16, how);
    }
    discard(p);
}

TEST(every_route_in_every_kind_of_field) {
    static const shape shapes[] = {{3, 5, 9}, {1, 1, 1}, {4, 10, 300}, {19, 33, 130}};
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        gfb_field *field = open_field(kernel_fields[f], NULL);
        for (size_t s = 0; s < (sampling ? 1 : COUNT(shapes)); s++)
            check_every_route(field, shapes[s], (f + s) % 2);
        gfb_field_close(field);
    }
}

TEST(the_papers_own_plans) {
    for (size_t f = 0; f < 4; f++) {
        gfb_field *field = open_field(kernel_fields[f], "chudnovsky");
        check_every_route(field, (shape){5, 7, 131}, f % 2);
        gfb_field_close(field);
    }
}

/* Each count of rows up to GFB_ROW_PANEL has a kernel of its own. */
TEST(short_wide_products_of_bytes) {
    for (size_t rows = 1; rows <= GFB_ROW_PANEL + 2; rows++)
        for (size_t turn = 0; turn < (sampling ? 1 : 4); turn++) {
            gfb_field *field = open_field(turn < 2 ? "rs" : "gf(2^5)", NULL);
            const size_t inner = 1 + random_below(sampling ? 3 : 20),
                         cols = 256 + random_below(sampling ? 200 : 2500);
            check_every_route(field, (shape){rows, inner, cols}, (rows + turn) % 2);
            gfb_field_close(field);
        }
}

/* Shapes that take several tiles, panels and threads in each direction. */
TEST(large_shapes_and_threads) {
    static const struct {
        const char *spec;
        shape shape;
    } cases[] = {
        {"rs", {4, 10, 700}},          {"gf(2^5)", {9, 3, 257}},      {"rs", {70, 300, 1200}},
        {"gf(2^13)", {131, 530, 140}}, {"tower32", {67, 270, 1100}},  {"gf(2^64)", {3, 2100, 1030}},
        {"ghash", {2, 9000, 9}},       {"gf(2^1024)", {5, 140, 260}}, {"b571", {140, 270, 9}}};
    for (size_t i = 0; i < (sampling ? 2 : COUNT(cases)); i++)
        for (unsigned threads = 1; threads <= 3; threads += 2) {
            if (strcmp(backend, "scalar") == 0 && (i > 6 || (i > 3 && threads > 1))) continue;
            gfb_field *field = open_threaded(cases[i].spec, NULL, threads);
            check_every_route(field, cases[i].shape, (i + threads / 2) % 2);
            gfb_field_close(field);
        }
}

static void check_public_calls(const gfb_field *field, shape s, bool adding) {
    problem p = pose(field, s, adding);
    assert_ok((adding ? gfb_matmul_add : gfb_matmul)(field, p.c.bytes, p.ldc, p.a.bytes, p.lda,
                                                     p.b.bytes, p.ldb, s.rows, s.inner, s.cols));
    check_and_reset(&p);
    gfb_prepared *prepared = NULL;
    assert_ok(gfb_prepare(field, &prepared, p.a.bytes, p.lda, s.rows, s.inner));
    memset(p.a.bytes, 0, p.a.size);
    assert_ok(gfb_matmul_prepared(prepared, p.c.bytes, p.ldc, p.b.bytes, p.ldb, s.cols,
                                  adding ? GFB_ACCUMULATE : GFB_OVERWRITE));
    check_and_reset(&p);
    void **c = new_list(&p.c, s.rows, p.ldc * p.size),
         **b = new_list(&p.b, s.inner, p.ldb * p.size);
    assert_ok(gfb_matmul_rows(prepared, c, (const void *const *)b, s.cols,
                              adding ? GFB_ACCUMULATE : GFB_OVERWRITE));
    check_and_reset(&p);
    gfb_prepared_free(prepared);
    free(c), free(b), discard(p);
}

TEST(public_calls_on_any_shape) {
    static const char *const specs[] = {"rs", "gf(2^11)", "paper-16-13", "polyval", "b163"};
    static const char *const methods[] = {"auto", "direct", "chudnovsky"};
    static const shape shapes[] = {{2, 0, 3},   {0, 4, 3},     {3, 4, 0},   {2, 3, 4},
                                   {4, 6, 260}, {1, 700, 1},   {300, 9, 1}, {1, 1, 900},
                                   {700, 3, 2}, {150, 70, 256}};
    for (size_t f = 0; f < COUNT(specs); f++)
        for (size_t m = 0; m < (sampling ? 1 : COUNT(methods)); m++) {
            gfb_field *field = open_if_served(specs[f], methods[m]);
            for (size_t s = 0; field && s < (sampling ? 5 : COUNT(shapes)); s++)
                check_public_calls(field, shapes[s], (f + m + s) % 2);
            gfb_field_close(field);
        }
}

TEST(a_prepared_matrix_too_large_for_its_cells) {
    if (sampling || strcmp(backend, "scalar") == 0) skip_because("it is too slow on this back end");
    gfb_field *field = open_threaded("gf(2^64)", "chudnovsky", 2);
    check_public_calls(field, (shape){500, 301, 100}, true);
    gfb_field_close(field);
}

TEST(a_forced_method_is_the_one_that_runs) {
    static const char *const methods[] = {"direct", "chudnovsky"};
    for (size_t m = 0; m < 2; m++) {
        gfb_field *field = open_field("gf(2^32)", methods[m]);
        for (size_t n = 1; n < 2000; n *= 6) {
            const char *method = NULL;
            assert_ok(gfb_matmul_method(field, &method, n, 50, n));
            assert_string_equal(method, methods[m]);
        }
        gfb_field_close(field);
    }
}

TEST(scratch_is_bounded_whatever_the_size) {
    static const char *const specs[] = {"rs",        "par2",       "gf(2^64)",     "gf(2^127)",
                                        "gf(2^508)", "gf(2^1024)", "normal(b571)", "gf(2^2048)"};
    static const size_t sizes[] = {1, 2, 7, 33, 64, 129, 300, 1000, 5000, 1 << 24};
    const size_t n = COUNT(sizes), limit = 16 << 20;
    for (size_t f = 0; f < (sampling ? 3 : COUNT(specs)); f++) {
        gfb_field *field = open_field(specs[f], NULL);
        for (size_t i = 0; i < n * n * n; i++) {
            const problem p = {.field = field,
                               .shape = {sizes[i % n], sizes[i / n % n], sizes[i / n / n]},
                               .size = gfb_element_size(field),
                               .ldb = 2};
            gfb_product product = product_of(&p);
            assert_in_range(gfb_by_dots.scratch(&product), 0, limit);
            assert_in_range(gfb_by_clmul.scratch(&product), 0, limit);
            for (product.plan = field->line_shapes; product.plan < field->line_shapes + 2;
                 product.plan++)
                if (product.plan->places)
                    assert_in_range(gfb_by_evaluation.scratch(&product), 0, limit);
        }
        gfb_field_close(field);
    }
}

TEST(bad_sizes_and_overlaps_are_refused) {
    gfb_field *field = open_field("rs", NULL);
    uint8_t m[4][4] = {{1, 2, 3, 4}, {5, 6, 7, 8}, {0, 1, 9, 9}, {1, 0, 9, 9}}, before[4][4],
            c[4] = {7, 7, 7, 7};
    memcpy(before, m, sizeof m);
    assert_refused(gfb_matmul(field, c, 1, m, 4, m, 4, 2, 2, 2), GFB_ERR_ARGUMENT, "ldc is 1");
    assert_refused(gfb_matmul(field, c, 2, m, 1, m, 4, 2, 2, 2), GFB_ERR_ARGUMENT, "lda is 1");
    assert_refused(gfb_matmul(field, c, 2, m, 4, m, SIZE_MAX / 2, 2, 3, 2), GFB_ERR_ARGUMENT,
                   "overflows");
    assert_refused(gfb_matmul(field, c, 2, m, 4, m, 4, SIZE_MAX / 2, 2, 2), GFB_ERR_ARGUMENT,
                   "overflows");
    assert_refused(gfb_matmul(field, c, 2, NULL, 4, m, 4, 2, 2, 2), GFB_ERR_ARGUMENT, "a is NULL");
    assert_refused(gfb_matmul(field, &m[0][1], 4, m, 4, m[2], 4, 2, 2, 2), GFB_ERR_ARGUMENT,
                   "overlaps the input a");
    assert_refused(gfb_matmul(field, &m[1][2], 3, m, 4, m[2], 4, 2, 2, 2), GFB_ERR_ARGUMENT,
                   "overlaps the input b");
    assert_memory_equal(m, before, sizeof m);
    assert_memory_equal(c, ((uint8_t[]){7, 7, 7, 7}), sizeof c);
    /* Blocks of one matrix interleave without overlapping. This B swaps two columns. */
    assert_ok(gfb_matmul(field, &m[0][2], 4, m, 4, m[2], 4, 2, 2, 2));
    assert_memory_equal(m, ((uint8_t[]){1, 2, 2, 1, 5, 6, 6, 5}), 8);
    gfb_field_close(field);
}

/* Each shard has a mapping of its own, which ends where the shard does. */
TEST(shards_in_separate_buffers_at_every_length) {
    enum { PARITY = 5, DATA = 3 };
    gfb_field *field = open_field("rs", NULL);
    gfb_prepared *prepared = NULL;
    uint8_t *a = new_uniform(field, PARITY * DATA);
    assert_ok(gfb_prepare(field, &prepared, a, DATA, PARITY, DATA));
    for (size_t cols = 1; cols < 300; cols += sampling ? 37 : 1) {
        uint8_t *data = new_uniform(field, DATA * cols), *expected = new_bytes(cols);
        guarded shards[PARITY + DATA];
        void *rows[PARITY + DATA];
        for (size_t i = 0; i < COUNT(shards); i++) {
            shards[i] = guard(i < PARITY ? NULL : data + (i - PARITY) * cols, cols, 0);
            rows[i] = shards[i].bytes;
        }
        assert_ok(gfb_matmul_rows(prepared, rows, (const void *const *)rows + PARITY, cols,
                                  GFB_OVERWRITE));
        for (size_t i = 0; i < PARITY; i++) {
            memset(expected, 0, cols);
            for (size_t k = 0; k < DATA; k++)
                assert_ok(gfb_axpy(field, expected, data + k * cols, a + i * DATA + k, cols));
            assert_elements(field, rows[i], expected, cols);
        }
        for (size_t i = 0; i < COUNT(shards); i++) release(shards[i]);
        free(data), free(expected);
    }
    gfb_prepared_free(prepared);
    gfb_field_close(field), free(a);
}

/* Few rows are compared pair by pair, and many are sorted. */
TEST(bad_lists_of_rows_are_refused) {
    enum { MOST = 100, COLS = 8 };
    gfb_field *field = open_field("rs", NULL);
    static uint8_t a[MOST][2], memory[MOST + 2][COLS], before[sizeof memory];
    memset(a, 1, sizeof a);
    for (size_t rows = 2; rows <= MOST; rows += MOST - 2) {
        gfb_prepared *prepared = NULL;
        void *c[MOST];
        const void *b[2] = {memory[MOST], memory[MOST + 1]};
        for (size_t i = 0; i < rows; i++) c[i] = memory[rows - 1 - i];
        memcpy(before, memset(memory, 7, sizeof memory), sizeof memory);
        assert_ok(gfb_prepare(field, &prepared, a, 2, rows, 2));
#define REFUSED(outputs, inputs, cols, words)                                                      \
    assert_refused(gfb_matmul_rows(prepared, outputs, inputs, cols, GFB_OVERWRITE),                \
                   GFB_ERR_ARGUMENT, words)
        REFUSED(NULL, b, COLS, "c is NULL");
        REFUSED(c, NULL, COLS, "b is NULL");
        REFUSED(c, b, SIZE_MAX, "overflows");
        REFUSED(c, b, COLS + 1, "overlaps the output c[");
        REFUSED(c, ((const void *[]){b[0], NULL}), COLS, "b[1] is NULL");
        REFUSED(c, ((const void *[]){b[0], &memory[rows - 1][COLS - 1]}), COLS,
                "c[0] overlaps the input b[1]");
        c[1] = c[0];
        REFUSED(c, b, COLS, "c[0] overlaps the output c[1]");
        c[1] = (void *)b;
        REFUSED(c, b, COLS, "c[1] overlaps a list");
        c[1] = NULL;
        REFUSED(c, b, COLS, "c[1] is NULL");
        assert_refused(gfb_matmul_rows(prepared, c, b, COLS, (gfb_mode)2), GFB_ERR_ARGUMENT,
                       "mode");
        assert_ok(gfb_matmul_rows(prepared, NULL, NULL, 0, GFB_OVERWRITE));
        assert_memory_equal(memory, before, sizeof memory);
        c[1] = memory[rows - 2], b[1] = b[0]; /* inputs may repeat, and then these cancel */
        assert_ok(gfb_matmul_rows(prepared, c, b, COLS, GFB_OVERWRITE));
        assert_memory_equal(memory, memset(before, 0, rows * COLS), sizeof memory);
        gfb_prepared_free(prepared);
    }
    gfb_field_close(field);
}

/* Steps that are dense, that leave gaps, and that repeat an operand. */
static void check_batch(const gfb_field *field, const gfb_field *judge, const size_t *sides,
                        size_t count) {
    const size_t size = gfb_element_size(field), rows = sides[0], inner = sides[1], cols = sides[2];
    const size_t entries[3] = {rows * cols, rows * inner, inner * cols};
    const gfb_mode mode = random_below(3) ? GFB_OVERWRITE : GFB_ACCUMULATE;
    size_t steps[3], lengths[3];
    uint8_t *plain[3];
    guarded arrays[3];
    for (size_t i = 0; i < 3; i++) {
        steps[i] = random_below(3) ? entries[i] : i && random_below(2) ? 0 : entries[i] + 3;
        lengths[i] = (count - 1) * steps[i] + entries[i];
        plain[i] = new_uniform(field, lengths[i]);
        arrays[i] = guard(plain[i], lengths[i] * size, 0);
    }
    for (size_t at = 0; at < count * size; at += size)
        assert_ok((mode ? gfb_matmul_add : gfb_matmul)(
            judge, plain[0] + at * steps[0], cols, plain[1] + at * steps[1], inner,
            plain[2] + at * steps[2], cols, rows, inner, cols));
    assert_ok(gfb_matmul_batch(field, arrays[0].bytes, steps[0], arrays[1].bytes, steps[1],
                               arrays[2].bytes, steps[2], rows, inner, cols, count, mode));
    assert_elements(field, arrays[0].bytes, plain[0], lengths[0]);
    for (size_t i = 0; i < 3; i++) release(arrays[i]), free(plain[i]);
}

TEST(batches_of_small_products) {
    static const char *const specs[] = {"rs",          "gf(2^5)", "0x1ffed", "gf(2^32)",
                                        "paper-16-13", "ghash",   "b163"};
    static const size_t shapes[][3] = {{1, 1, 1}, {1, 4, 1},   {1, 7, 1},   {1, 300, 1},
                                       {2, 2, 2}, {3, 3, 3},   {4, 4, 4},   {5, 9, 1},
                                       {2, 0, 3}, {9, 17, 16}, {1, 2, 130}, {6, 16, 1},
                                       {3, 1, 1}, {1, 1, 8},   {2, 3, 1},   {1, 400, 1}};
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_threaded(specs[f], f == 4 ? "chudnovsky" : "auto", 3),
                  *judge = open_judge(specs[f]);
        for (size_t s = 0; s < COUNT(shapes); s += sampling ? 2 : 1) {
            const size_t terms = shapes[s][0] * shapes[s][1] * shapes[s][2];
            check_batch(field, judge, shapes[s], 1 + random_below(sampling ? 9 : 20));
            if (terms > 300 / (f + 1) || (sampling && f)) continue;
            check_batch(field, judge, shapes[s], sampling ? 130 : 512);
            if (!sampling) check_batch(field, judge, shapes[s], 1025 + random_below(2000));
        }
        if (!sampling && f == 3) check_batch(field, judge, shapes[6], 30000);
        gfb_field_close(field), gfb_field_close(judge);
    }
    gfb_field *field = open_field("aes", NULL);
    uint8_t x[32] = {0};
    assert_refused(gfb_matmul_batch(field, x, 3, x + 16, 0, x + 16, 0, 2, 2, 2, 2, GFB_OVERWRITE),
                   GFB_ERR_ARGUMENT, "c_step");
    assert_refused(gfb_matmul_batch(field, x, 4, x + 16, 0, x + 7, 0, 2, 2, 2, 2, GFB_OVERWRITE),
                   GFB_ERR_ARGUMENT, "overlaps the input b");
    assert_refused(
        gfb_matmul_batch(field, x, 4, x + 16, SIZE_MAX / 2, x + 16, 0, 2, 2, 2, 4, GFB_OVERWRITE),
        GFB_ERR_ARGUMENT, "overflows");
    gfb_field_close(field);
}

RUN_TESTS(CASE(batches_of_small_products), CASE(shards_in_separate_buffers_at_every_length),
          CASE(bad_lists_of_rows_are_refused), CASE(every_route_in_every_kind_of_field),
          CASE(the_papers_own_plans), CASE(short_wide_products_of_bytes),
          CASE(large_shapes_and_threads), CASE(public_calls_on_any_shape),
          CASE(a_prepared_matrix_too_large_for_its_cells),
          CASE(a_forced_method_is_the_one_that_runs), CASE(scratch_is_bounded_whatever_the_size),
          CASE(bad_sizes_and_overlaps_are_refused))
