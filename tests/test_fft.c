/* The additive FFT against its definition, and recovery against the transform. */
#include "fft/schedule.h"
#include "support/fields.h"
#include "support/harness.h"

typedef enum basis_kind { UNITS, CANTOR, RANDOM } basis_kind;

typedef struct setting {
    gfb_field *field, *judge;
    gfb_domain *domain;
    uint8_t *basis;
    size_t size;
    unsigned dimension;
} setting;

static setting open_setting(const char *spec, const char *method, basis_kind kind,
                            unsigned threads) {
    setting self = {open_threaded(spec, method, threads), open_judge(spec), NULL, NULL, 0, 0};
    const unsigned degree = gfb_field_describe(self.field)->degree;
    self.size = gfb_element_size(self.field);
    self.dimension = (unsigned)gfb_min(kind == CANTOR ? degree & (0 - degree) : degree, 18);
    self.basis = new_bytes(self.dimension * self.size);
    for (size_t j = 0; j < self.dimension; j++)
        self.basis[j * self.size + j / 8] = (uint8_t)(1 << j % 8);
    if (kind == CANTOR) assert_ok(gfb_cantor_basis(self.field, self.basis, self.dimension));
    do {
        if (kind == RANDOM)
            assert_ok(gfb_random(self.field, self.basis, random_word(), 0, self.dimension));
    } while (gfb_domain_open(&self.domain, self.field, kind == UNITS ? NULL : self.basis,
                             self.dimension) == GFB_ERR_ARGUMENT &&
             kind == RANDOM);
    assert_true(self.domain);
    return self;
}

static void close_setting(setting self) {
    gfb_domain_close(self.domain);
    gfb_field_close(self.field), gfb_field_close(self.judge);
    free(self.basis);
}

static void add_point(const setting *self, uint8_t *sum, size_t index) {
    for (size_t j = 0; index >> j; j++)
        if (index >> j & 1) add_reference(self->judge, sum, self->basis + j * self->size, 1);
}

/* X[k] at one point, for every k. */
static uint8_t *new_polynomials_at(const setting *self, const uint8_t *point, unsigned log_rows) {
    const size_t size = self->size, count = self->dimension + 1;
    uint8_t *all = new_bytes(size << log_rows), *w = new_bytes(count * size), factor[256];
    memcpy(w, self->basis, self->dimension * size);
    memcpy(w + self->dimension * size, point, size);
    memcpy(all, gfb_field_describe(self->judge)->one, size);
    for (unsigned j = 0; j < log_rows; j++) {
        assert_ok(gfb_inv(self->judge, factor, w + j * size, 1));
        assert_ok(gfb_mul(self->judge, factor, factor, w + self->dimension * size, 1));
        assert_ok(gfb_scale(self->judge, all + (size << j), all, factor, (size_t)1 << j));
        uint8_t *sums = new_copies(self->judge, w + j * size, count);
        add_reference(self->judge, sums, w, count);
        assert_ok(gfb_mul(self->judge, w, w, sums, count));
        free(sums);
    }
    free(w);
    return all;
}

static uint8_t *new_shift(const setting *self, unsigned log_rows) {
    uint8_t *shift = new_uniform(self->field, 1);
    const size_t kind = random_below(3);
    if (kind == 0) return shift;
    memset(shift, 0, self->size);
    if (kind == 1)
        add_point(self, shift, random_below((size_t)1 << gfb_min(self->dimension, log_rows + 2)));
    return shift;
}

/* Some rows are checked by the definition, and all by the way back. */
static void check_transform(const setting *self, unsigned log_rows, size_t cols) {
    const size_t size = self->size, rows = (size_t)1 << log_rows;
    const size_t ldx = cols + random_below(4) / 3, ldz = cols + 3 * (random_below(4) / 3);
    const size_t x_count = (rows - 1) * ldx + cols, z_count = (rows - 1) * ldz + cols;
    uint8_t *x = new_uniform(self->field, x_count), *shift = new_shift(self, log_rows);
    uint8_t *expected = new_bytes(cols * size), *before = new_uniform(self->field, z_count);
    const guarded in = guard(x, x_count * size, random_below(2)),
                  z = guard(before, z_count * size, random_below(2));
    const uint8_t *given =
        shift[0] || random_below(2) || memcmp(shift, expected, size) != 0 ? shift : NULL;
    assert_ok(gfb_fft(self->domain, z.bytes, ldz, in.bytes, ldx, log_rows, cols, given));
    assert_memory_equal(in.bytes, x, x_count * size);
    for (size_t k = 0; k < gfb_min(rows, 5); k++) {
        const size_t row = k < 2 ? k * (rows - 1) : random_below(rows);
        uint8_t point[256] = {0};
        add_reference(self->judge, point, shift, 1);
        add_point(self, point, row);
        uint8_t *polynomials = new_polynomials_at(self, point, log_rows);
        assert_ok(
            gfb_matmul(self->judge, expected, cols, polynomials, rows, x, ldx, 1, rows, cols));
        assert_elements(self->field, z.bytes + row * ldz * size, expected, cols);
        free(polynomials);
    }
    assert_ok(gfb_ifft(self->domain, z.bytes, ldz, z.bytes, ldz, log_rows, cols, given));
    for (size_t row = 0; row < rows; row++) {
        memset(before + row * ldz * size, 0, cols * size);
        assert_ok(gfb_add(self->judge, before + row * ldz * size, before + row * ldz * size,
                          x + row * ldx * size, cols));
    }
    assert_elements(self->field, z.bytes, before, z_count);
    release(in), release(z);
    free(x), free(shift), free(expected), free(before);
}

/* Scattered rows, a run of them, one alone, or all but one. */
static size_t lose_rows(uint8_t *lost, size_t rows) {
    const size_t kind = random_below(5), first = random_below(2) * rows / 2,
                 one = random_below(rows);
    const size_t share = 1 + random_below(7);
    size_t kept = 0;
    for (size_t i = 0; i < rows; i++) {
        const bool gone = kind < 2    ? random_below(8) < share
                          : kind == 2 ? i - first < rows / 2
                                      : (i == one) == (kind == 3);
        lost[i] = gone && (kept || i + 1 < rows) ? (uint8_t)(1 + random_below(255)) : 0;
        kept += !lost[i];
    }
    return kept;
}

static void check_recovery(const setting *self, unsigned log_rows, size_t cols) {
    const size_t size = self->size, rows = (size_t)1 << log_rows, ld = cols + random_below(2),
                 row = ld * size;
    uint8_t *lost = new_bytes(rows), *code = new_uniform(self->field, rows * ld);
    const size_t kept = lose_rows(lost, rows);
    memset(code + kept * row, 0, (rows - kept) * row);
    assert_ok(gfb_fft(self->domain, code, ld, code, ld, log_rows, cols, NULL));
    const guarded x = guard(code, rows * row, random_below(2));
    for (size_t i = 0; i < rows; i++)
        if (lost[i]) memset(x.bytes + i * row, 0xb7, cols * size);
    assert_ok(gfb_recover(self->domain, x.bytes, ld, log_rows, cols, lost));
    assert_elements(self->field, x.bytes, code, rows * ld);
    release(x);
    free(lost), free(code);
}

static void check_shapes(const setting *self, size_t shapes, size_t most_bytes) {
    static const size_t widths[] = {1, 1, 2, 3, 4, 8, 17, 32, 64, 100, 256};
    for (size_t i = 0; i < shapes; i++) {
        const size_t cols =
            i % 7 == 6 ? 2100 / self->size + random_below(70) : widths[random_below(COUNT(widths))];
        const unsigned most =
            (unsigned)gfb_min(self->dimension, gfb_log_up(most_bytes / (cols * self->size)));
        const unsigned log_rows =
            i % 2 ? most - (most && random_below(2)) : (unsigned)random_below(most + 1);
        check_transform(self, log_rows, cols);
        check_recovery(self, log_rows, cols);
    }
}

TEST(every_field_on_every_kind_of_basis) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++)
        for (basis_kind kind = UNITS; kind <= RANDOM; kind++) {
            if (sampling && random_below(3)) continue;
            const setting self = open_setting(kernel_fields[f], "auto", kind, 1);
            check_shapes(&self, sampling ? 2 : 8, sampling ? 2048 : 40000);
            close_setting(self);
        }
}

TEST(subfields_and_methods) {
    static const char *const specs[] = {"leopard8", "leopard16", "tower16",  "tower64",
                                        "gf(2^24)", "gf(2^48)",  "gf(2^96)", "gf(2^12)"};
    static const char *const methods[] = {"auto", "auto", "direct", "chudnovsky"};
    for (size_t f = 0; f < COUNT(specs); f++)
        for (size_t m = 0; m < (sampling ? 2 : COUNT(methods)); m++) {
            const setting self = open_setting(specs[f], methods[m], m % 2 ? CANTOR : UNITS, 1);
            check_shapes(&self, sampling ? 2 : 14, sampling ? 4096 : 70000);
            close_setting(self);
        }
}

TEST(beyond_the_caches_and_on_threads) {
    static const char *const specs[] = {"leopard16", "tower32", "gf(2^64)", "xts"};
    for (size_t f = 0; f < (sampling ? 1 : COUNT(specs)); f++)
        for (unsigned threads = 1; threads <= 3; threads += 2) {
            const setting self = open_setting(specs[f], "auto", f == 3 ? RANDOM : CANTOR, threads);
            check_shapes(&self, sampling ? 2 : 8, sampling ? 1 << 16 : 1 << 20);
            if (!sampling)
                check_transform(&self, 9, 3000 / self.size),
                    check_recovery(&self, 12, 1024 / self.size);
            close_setting(self);
        }
}

TEST(a_cantor_basis_is_a_chain_of_roots) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        gfb_field *field = open_field(kernel_fields[f], NULL);
        const gfb_field_info *info = gfb_field_describe(field);
        const unsigned length = info->degree & (0 - info->degree);
        uint8_t *basis = new_bytes((length + 1) * info->element_size);
        assert_ok(gfb_cantor_basis(field, basis, length));
        assert_elements(field, basis, info->one, 1);
        uint8_t *sums = new_products(field, basis, basis, length);
        add_reference(field, sums, basis, length);
        assert_elements(field, sums + info->element_size, basis, length - 1);
        assert_refused(gfb_cantor_basis(field, basis, length + 1), GFB_ERR_LIMIT, "power of two");
        free(basis), free(sums);
        gfb_field_close(field);
    }
}

static void check_cantor_basis(const char *spec, const char *digits) {
    gfb_field *field = open_field(spec, NULL);
    uint8_t expected[32], basis[32];
    const size_t bytes = read_hex(expected, digits);
    assert_ok(gfb_cantor_basis(field, basis, (unsigned)(bytes / gfb_element_size(field))));
    assert_memory_equal(basis, expected, bytes);
    gfb_field_close(field);
}

/* Leopard's two, and Plonky3's. */
TEST(published_cantor_bases) {
    check_cantor_basis("rs", "01d6989256c858e6");
    check_cantor_basis("0x1002d",
                       "0100caac0e3c3e1682c52eed4c911240986cd810726a00b9b8fd34fb38ff1e99");
    check_cantor_basis("tower16", "010002000c0006006600be003600ac004414");
    check_cantor_basis("leopard8", "0102040810204080");
    gfb_field *field = open_field("leopard16", NULL);
    uint8_t z[4];
    assert_ok(gfb_mul(field, z, "\x02\x00\x34\x12", "\x02\x00\x78\x56", 2));
    assert_memory_equal(z, "\x03\x00\xc9\x35", 4);
    gfb_field_close(field);
}

/* Results alone would not show that these were lost. */
TEST(twiddles_in_a_subfield_take_fewer_planes) {
    if (strcmp(backend, "scalar") == 0 || !gfb_available_backend(1))
        skip_because("it has no such kernel");
    const setting self = open_setting("leopard16", "auto", UNITS, 1);
    gfb_arena arena = {0};
    gfb_schedule schedule;
    assert_ok(gfb_schedule_new(&arena, &schedule, self.domain, 10, 512, NULL));
    assert_true(schedule.form->planes == 2 && schedule.form->shear);
    assert_int_equal(gfb_span_up_to(&schedule, 2, 127), 1);
    assert_int_equal(gfb_span_up_to(&schedule, 1, 255), 2);
    gfb_arena_free(&arena);
    close_setting(self);
}

TEST(refusals_leave_the_output_alone) {
    gfb_field *field = open_field("aes", NULL), *wide = open_field("xts", NULL);
    gfb_domain *domain = NULL, *large = NULL;
    uint8_t x[17] = {1, 2, 3}, z[16] = {0};
    assert_refused(gfb_domain_open(&domain, field, x, 3), GFB_ERR_ARGUMENT, "element 2 is a sum");
    assert_refused(gfb_domain_open(&domain, field, z, 1), GFB_ERR_ARGUMENT, "element 0 is zero");
    assert_refused(gfb_domain_open(&domain, field, NULL, 9), GFB_ERR_ARGUMENT, "only 2^8 points");
    assert_null(domain);
    assert_ok(gfb_domain_open(&domain, field, NULL, 3));
    assert_ok(gfb_domain_open(&large, wide, NULL, 128));
    assert_refused(gfb_fft(domain, z, 1, x, 1, 4, 1, NULL), GFB_ERR_ARGUMENT,
                   "longer than its domain");
    assert_refused(gfb_recover(domain, z, 1, 4, 1, x), GFB_ERR_ARGUMENT, "longer than its domain");
    assert_refused(gfb_fft(large, z, 1, x, 1, 100, 1, NULL), GFB_ERR_ARGUMENT, "overflows");
    assert_refused(gfb_ifft(domain, z, SIZE_MAX / 4, x, 1, 3, 1, NULL), GFB_ERR_ARGUMENT, "z");
    assert_refused(gfb_fft(domain, x + 1, 2, x, 2, 3, 2, NULL), GFB_ERR_ARGUMENT, "overlap");
    assert_refused(gfb_fft(domain, z, 2, x, 2, 3, 2, z + 3), GFB_ERR_ARGUMENT, "overlap");
    assert_refused(gfb_recover(domain, z, 1, 1, 1, x), GFB_ERR_ARGUMENT, "Every row is lost");
    assert_refused(gfb_recover(domain, z, 1, 1, 1, NULL), GFB_ERR_ARGUMENT, "lost");
    assert_refused(gfb_fft(NULL, z, 1, x, 1, 1, 1, NULL), GFB_ERR_ARGUMENT, "domain");
    assert_ok(gfb_fft(domain, NULL, 0, NULL, 0, 3, 0, NULL));
    assert_memory_equal(z, (uint8_t[16]){0}, 16);
    gfb_domain_close(domain), gfb_domain_close(large), gfb_domain_close(NULL);
    gfb_field_close(field), gfb_field_close(wide);
}

RUN_TESTS(CASE(every_field_on_every_kind_of_basis), CASE(subfields_and_methods),
          CASE(beyond_the_caches_and_on_threads), CASE(a_cantor_basis_is_a_chain_of_roots),
          CASE(published_cantor_bases), CASE(twiddles_in_a_subfield_take_fewer_planes),
          CASE(refusals_leave_the_output_alone))
