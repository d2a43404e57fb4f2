/* Row reduction against the textbook's, and solutions against their products. */
#include "support/compiler.h"
#include "support/fields.h"
#include "support/harness.h"

static bool is_zero(const uint8_t *element, size_t size) {
    return !element[0] && memcmp(element, element + 1, size - 1) == 0;
}

static size_t reduce_by_the_book(const gfb_field *judge, uint8_t *a, size_t lda, size_t rows,
                                 size_t cols, size_t pivot_cols) {
    const size_t size = gfb_element_size(judge), pitch = lda * size;
    uint8_t *spare = new_bytes(cols * size), factor[256];
    size_t rank = 0;
    for (size_t row = 0; row < rows; row++) add_reference(judge, a + row * pitch, spare, cols);
    for (size_t col = 0; col < pivot_cols; col++) {
        size_t pivot = rank;
        while (pivot < rows && is_zero(a + pivot * pitch + col * size, size)) pivot++;
        if (pivot == rows) continue;
        assert_ok(gfb_inv(judge, factor, a + pivot * pitch + col * size, 1));
        assert_ok(gfb_scale(judge, spare, a + pivot * pitch, factor, cols));
        memmove(a + pivot * pitch, a + rank * pitch, cols * size);
        for (size_t row = 0; row < rows; row++)
            assert_ok(gfb_axpy(judge, a + row * pitch, spare,
                               memcpy(factor, a + row * pitch + col * size, size), cols));
        memcpy(a + rank++ * pitch, spare, cols * size);
    }
    free(spare);
    return rank;
}

/* Dense, sparse so that pivots lie far down, or of low rank with whole columns missing. */
static uint8_t *new_matrix(const gfb_field *judge, size_t lda, size_t rows, size_t cols) {
    const size_t size = gfb_element_size(judge), kind = random_below(3),
                 inner = 1 + random_below(gfb_min(rows, cols));
    uint8_t *a = new_uniform(judge, rows * lda), *left = new_operands(judge, rows * inner, false),
            *right = new_operands(judge, inner * cols, false);
    for (size_t i = 0; kind == 1 && i < rows * lda; i++)
        if (random_below(rows) > 3) memset(a + i * size, 0, size);
    for (size_t col = 0, run = random_below(cols); col < cols; col++)
        for (size_t k = 0; (col - run < cols / 3 || col % 5 == 3) && k < inner; k++)
            memset(right + (k * cols + col) * size, 0, size);
    if (kind == 2)
        assert_ok(gfb_matmul(judge, a, lda, left, inner, right, cols, rows, inner, cols));
    free(left), free(right);
    return a;
}

static void check_reduction(const gfb_field *field, const gfb_field *judge, size_t rows,
                            size_t cols) {
    const size_t lda = cols + random_below(2),
                 pivot_cols = random_below(2) ? cols : random_below(cols + 1);
    uint8_t *expected = new_matrix(judge, lda, rows, cols);
    const guarded a = guard(expected, rows * lda * gfb_element_size(field), random_below(2));
    size_t rank = SIZE_MAX;
    assert_ok(gfb_row_reduce(field, &rank, a.bytes, lda, rows, cols, pivot_cols));
    assert_int_equal(rank, reduce_by_the_book(judge, expected, lda, rows, cols, pivot_cols));
    assert_elements(field, a.bytes, expected, rows * lda);
    release(a), free(expected);
}

/* A triangular matrix with its rows shuffled, and perhaps mixed. */
static uint8_t *new_invertible(const gfb_field *judge, size_t lda, size_t n) {
    const size_t size = gfb_element_size(judge), pitch = lda * size;
    uint8_t *a = new_uniform(judge, (n + 1) * lda), *factors = new_uniform(judge, n);
    for (size_t i = 0; i < n; i++) {
        const size_t place = random_below(i + 1);
        memcpy(a + n * pitch, a + i * pitch, pitch);
        memmove(a + i * pitch, a + place * pitch, pitch);
        memset(memcpy(a + place * pitch, a + n * pitch, pitch), 0, i * size);
        memcpy(a + place * pitch + i * size, gfb_field_describe(judge)->one, size);
    }
    for (size_t i = 1, mixing = random_below(2); mixing && i < n; i++)
        assert_ok(
            gfb_axpy(judge, a + i * pitch, a + random_below(i) * pitch, factors + i * size, n));
    free(factors);
    return a;
}

/* With no columns, it checks the inverse. */
static void check_solution(const gfb_field *field, const gfb_field *judge, size_t n,
                           size_t given_cols) {
    const size_t size = gfb_element_size(field), cols = given_cols ? given_cols : n,
                 lda = n + random_below(2);
    const bool in_place = random_below(2);
    const size_t ldx = in_place && !given_cols ? lda : cols + random_below(2);
    uint8_t *a = new_invertible(judge, lda, n), *b = new_uniform(judge, n * ldx),
            *product = new_bytes(n * cols * size);
    const guarded x = guard(in_place && !given_cols ? a : b, n * ldx * size, random_below(2));
    assert_ok(gfb_solve(field, x.bytes, ldx, in_place && !given_cols ? x.bytes : a, lda,
                        !given_cols ? NULL
                        : in_place  ? x.bytes
                                    : b,
                        ldx, n, cols));
    assert_ok(gfb_matmul(judge, product, cols, a, lda, x.bytes, ldx, n, n, cols));
    for (size_t row = 0; row < n; row++) {
        assert_ok(gfb_check(field, NULL, x.bytes + row * ldx * size, cols));
        if (given_cols)
            add_reference(judge, product + row * cols * size, b + row * ldx * size, cols);
        if (!given_cols)
            add_reference(judge, product + row * (n + 1) * size, gfb_field_describe(judge)->one, 1);
    }
    assert_true(is_zero(product, n * cols * size));
    release(x), free(a), free(b), free(product);
}

static void check_field(const char *spec, const char *method, unsigned threads, size_t shapes,
                        size_t side) {
    gfb_field *field = open_threaded(spec, method, threads), *judge = open_judge(spec);
    for (size_t i = 0; i < shapes; i++) {
        const size_t most = i % 2 ? 1 + side / 4 : side, n = i ? 1 + random_below(most) : side;
        check_reduction(field, judge, n, 1 + random_below(2 * most));
        check_solution(field, judge, n, 0);
        check_solution(field, judge, n, 1 + random_below(i % 3 ? 3 : 2 * n));
    }
    gfb_field_close(field), gfb_field_close(judge);
}

TEST(in_every_field) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++)
        check_field(kernel_fields[f], "auto", 1, sampling ? 1 : 7, sampling ? 18 : 44);
    check_field("paper-4-5", "chudnovsky", 1, 2, 20);
    check_field("rs", "direct", 1, 2, 20);
}

TEST(large_tall_and_wide) {
    static const char *const specs[] = {"gf(2^1)", "rs", "gf(2^61)"};
    for (size_t f = 0; f < (sampling ? 1 : COUNT(specs)); f++) {
        check_field(specs[f], "auto", 1 + (unsigned)f, sampling ? 1 : 3, sampling ? 70 : 270);
        gfb_field *field = open_field(specs[f], NULL), *judge = open_judge(specs[f]);
        for (size_t i = 0; i < (sampling ? 1 : 6); i++)
            check_reduction(field, judge, 700, 20 + 3 * i),
                check_reduction(field, judge, 3 + 4 * i, 900);
        gfb_field_close(field), gfb_field_close(judge);
    }
}

TEST(refusals_leave_the_output_alone) {
    gfb_field *field = open_field("aes", NULL);
    uint8_t a[9] = {1, 2, 3, 4, 5, 6, 5, 7, 5}, x[9] = {0};
    size_t rank = 7;
    assert_refused(gfb_solve(field, x, 3, a, 3, NULL, 0, 3, 3), GFB_ERR_SINGULAR,
                   "rank is 2, not 3");
    assert_refused(gfb_solve(field, x, 1, a, 3, a, 3, 3, 1), GFB_ERR_SINGULAR, "singular");
    assert_refused(gfb_solve(field, NULL, 0, a, 3, NULL, 0, 3, 0), GFB_ERR_SINGULAR, "singular");
    assert_refused(gfb_solve(field, x, 3, a, 3, NULL, 0, 3, 2), GFB_ERR_ARGUMENT, "inverse");
    assert_refused(gfb_solve(field, a + 1, 3, a, 3, NULL, 0, 2, 2), GFB_ERR_ARGUMENT, "overlap");
    assert_refused(gfb_row_reduce(field, &rank, a, 3, 3, 3, 4), GFB_ERR_ARGUMENT, "pivot_cols");
    assert_refused(gfb_row_reduce(field, &rank, a, 2, 3, 3, 3), GFB_ERR_ARGUMENT, "lda");
    assert_refused(gfb_row_reduce(field, &rank, a, SIZE_MAX / 2, 3, 3, 3), GFB_ERR_ARGUMENT, "a");
    assert_refused(gfb_row_reduce(field, &rank, NULL, 0, (size_t)1 << 31, 0, 0), GFB_ERR_LIMIT,
                   "limit");
    assert_int_equal(rank, 7);
    assert_memory_equal(x, (uint8_t[9]){0}, 9);
    assert_memory_equal(a, "\1\2\3\4\5\6\5\7\5", 9);
    assert_ok(gfb_row_reduce(field, &rank, NULL, 0, 0, 0, 0));
    assert_int_equal(rank, 0);
    assert_ok(gfb_solve(field, NULL, 0, NULL, 0, NULL, 0, 0, 0));
    gfb_field_close(field);
}

RUN_TESTS(CASE(in_every_field), CASE(large_tall_and_wide), CASE(refusals_leave_the_output_alone))
