#include <errno.h>
#include <pthread.h>

#include "cpu/cpu.h"

#include "../support/fields.h"
#include "../support/galois_trap.h"
#include "workload.h"

#define X (load->secrets)
#define Y (load->secrets + load->bytes / 2)
#define Z (load->results)

/* All work is worth sharing, and no thread starts. So each share runs where the checkers look. */
unsigned __wrap_gfb_threads_for(unsigned threads, double cycles) {
    return cycles >= 0 ? threads : 1;
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument) {
    (void)thread, (void)attributes, (void)run, (void)argument;
    return EAGAIN;
}

static void products(const workload *load) {
    assert_ok(gfb_mul(load->field, Z, X, Y, load->count));
}

static void sums_and_squares(const workload *load) {
    assert_ok(gfb_add(load->field, Z, X, Y, load->count));
    assert_ok(gfb_square(load->field, Z, Z, load->count));
}

static void scalings(const workload *load) {
    assert_ok(gfb_scale(load->field, Z, X, Y, 3));
    assert_ok(gfb_axpy(load->field, Z, X, Y, load->count));
}

static void dot_product(const workload *load) {
    assert_ok(gfb_dot(load->field, Z, X, Y, load->count));
}

static void hash(const workload *load) {
    assert_ok(gfb_horner(load->field, Z, X, Y, load->count));
}

/* The least count that goes by a map, for which the key has fewer powers than a row. */
static void hash_in_rows(const workload *load) {
    const size_t count = load->field->arithmetic.hash_by_scaling;
    if (count <= load->count) assert_ok(gfb_horner(load->field, Z, X, Y, count));
}

static void inverses_in_place(const workload *load) {
    assert_ok(gfb_inv(load->field, Z, Z, load->count));
}

static void inverses(const workload *load) {
    assert_ok(gfb_inv(load->field, Z, X, load->count));
}

static void powers(const workload *load) {
    assert_ok(gfb_pow(load->field, Z, X, Y,
                      load->count < 200 ? 1 : gfb_min(gfb_element_size(load->field) + 2, 13), 9));
}

static void reference(const workload *load) {
    if (load->count >= 200 || gfb_element_size(load->field) <= 2)
        assert_ok(gfb_mul_reference(load->field, Z, X, Y, 1));
}

static void conversion(const workload *load) {
    if (load->converter) assert_ok(gfb_convert(load->converter, Z, X, load->count));
}

static void stages(const workload *load) {
    const gfb_plan_info *plan = NULL;
    if (!load->values || gfb_plan_describe(load->field, &plan) != GFB_OK) return;
    assert_ok(gfb_evaluate(load->field, load->values, 30, X, 30, GFB_LEFT));
    assert_ok(gfb_bilinear(load->field, load->values, load->values, load->values, 30, 0,
                           gfb_min(plan->place_count, 3), 0, 30, GFB_ACCUMULATE));
    assert_ok(gfb_interpolate(load->field, Z, load->values, 30, 30));
}

static void matrices(const workload *load) {
    const gfb_field *field = load->field;
    const size_t size = gfb_element_size(field), cols = load->count / 10;
    const gfb_product product = {.arithmetic = &field->arithmetic,
                                 .c = gfb_view_at(Z, cols * size, size),
                                 .a = gfb_view_at(X, 3 * size, size),
                                 .b = gfb_view_at(Y, cols * size, size),
                                 .rows = 2,
                                 .inner = 3,
                                 .cols = cols,
                                 .adding = true};
    assert_ok(gfb_route_run(field, &(gfb_route){.algorithm = &gfb_by_dots}, &product));
    if (field->arithmetic.direct)
        assert_ok(gfb_route_run(field, &(gfb_route){.algorithm = &gfb_by_clmul}, &product));
    if (field->arithmetic.bytes)
        assert_ok(gfb_route_run(field, &(gfb_route){.algorithm = &gfb_by_rows}, &product));
    for (gfb_lane_field lane_field = GFB_IN_GF256; load->values && lane_field <= GFB_IN_GF16;
         lane_field++)
        assert_ok(
            gfb_route_run(field, &(gfb_route){&gfb_by_evaluation, lane_field, false, 0}, &product));
}

static void prepared_matrix(const workload *load) {
    gfb_prepared *prepared = NULL;
    assert_ok(gfb_prepare(load->field, &prepared, X, 3, 2, 3));
    assert_ok(gfb_matmul_prepared(prepared, Z, load->count / 10, Y, load->count / 10,
                                  load->count / 10, GFB_OVERWRITE));
    const size_t row = load->count / 10 * gfb_element_size(load->field);
    assert_ok(gfb_matmul_rows(prepared, (void *[]){Z + row, Z}, (const void *[]){Y, Y + row, Y},
                              load->count / 10, GFB_ACCUMULATE));
    gfb_prepared_free(prepared);
}

static void kept_key(const workload *load) {
    gfb_hasher *hasher = NULL;
    assert_ok(gfb_hasher_open(&hasher, load->field, Y));
    assert_ok(gfb_hash(hasher, Z, X, load->count));
    gfb_hasher_close(hasher);
}

static void quotients(const workload *load) {
    assert_ok(gfb_div(load->field, Z, Z, Y, gfb_min(load->count, 40)));
}

/* Sums have no spare bits, so the check has nothing to reveal. */
static void range_check(const workload *load) {
    assert_ok(gfb_add(load->field, Z, X, Y, load->count));
    assert_ok(gfb_check(load->field, NULL, Z, load->count));
}

static void batch(const workload *load, size_t rows, size_t inner, size_t cols, size_t a_step,
                  gfb_mode mode) {
    const size_t most = gfb_max(gfb_max(rows, cols) * inner, rows * cols + 1);
    assert_ok(gfb_matmul_batch(load->field, Z, rows * cols + (a_step == 0), X, a_step, Y,
                               inner * cols, rows, inner, cols, gfb_min(load->count / most, 260),
                               mode));
}

static void batches_of_dots(const workload *load) {
    batch(load, 1, 3, 1, 3, GFB_OVERWRITE);
    batch(load, 3, 16, 1, 0, GFB_ACCUMULATE);
    batch(load, load->count / 40, 16, 1, 0, GFB_OVERWRITE);
    batch(load, 1, 70, 1, 70, GFB_OVERWRITE);
    batch(load, 1, 1, 3, 1, GFB_OVERWRITE);
}

static void batches_of_matrices(const workload *load) {
    batch(load, 2, 3, 2, 6, GFB_ACCUMULATE);
    batch(load, 2, 2, 3, 4, GFB_OVERWRITE);
    batch(load, 5, 6, 6, 0, GFB_OVERWRITE);
}

static void short_inverse(const workload *load) {
    assert_ok(gfb_inv(load->field, Z, X, 1));
}

static void roots(const workload *load) {
    assert_ok(gfb_sqrt(load->field, Z, X, load->count));
}

static void traces(const workload *load) {
    assert_ok(gfb_trace(load->field, Z, X, load->count));
}

static void total(const workload *load) {
    assert_ok(gfb_sum(load->field, Z, X, load->count));
}

/* Secrets above an antidiagonal of ones: every column has a pivot, in a row that is secret. */
static size_t place_invertible(const workload *load) {
    const size_t size = gfb_element_size(load->field), n = load->count >= 1400  ? 36
                                                           : load->count >= 200 ? 18
                                                                                : 5;
    memcpy(Z, X, n * n * size);
    for (size_t row = 0; row < n; row++) {
        uint8_t *one = Z + (row + 1) * (n - 1) * size;
        memcpy(memset(one, 0, (row + 1) * size), gfb_field_describe(load->field)->one, size);
    }
    return n;
}

/* Its second column is zero, which is public, as it then has no pivot. */
static void short_rank(const workload *load) {
    const size_t n = place_invertible(load), size = gfb_element_size(load->field);
    for (size_t row = 0; row < n; row++) memset(Z + (row * n + 1) * size, 0, size);
    assert_ok(gfb_row_reduce(load->field, NULL, Z, n, n, n, 2));
}

static void empty_sums(const workload *load) {
    assert_ok(gfb_matmul_add(load->field, Z, 3, X, 0, Y, 3, 2, 0, 3));
    assert_ok(gfb_horner(load->field, Z, X, Y, 0));
    assert_ok(gfb_poly_eval(load->field, Z, X, 0, Y, 3));
}

/* Many rows and few columns, which a dense C would take transposed. More rows would be sorted by
 * the C library, whose heap differs from one run to the next. */
static void tall_listed_rows(const workload *load) {
    const size_t size = gfb_element_size(load->field), rows = gfb_min(load->count / 12, 64);
    gfb_prepared *prepared = NULL;
    void *c[64];
    const void *b[12];
    for (size_t i = 0; i < rows; i++) c[i] = Z + 2 * i * size;
    for (size_t k = 0; k < COUNT(b); k++) b[k] = Y + k * size;
    assert_ok(gfb_prepare(load->field, &prepared, X, COUNT(b), rows, COUNT(b)));
    assert_ok(gfb_matmul_rows(prepared, c, b, 1, GFB_OVERWRITE));
    gfb_prepared_free(prepared);
}

/* So many shards that they are not all in the cache, though here they are all the same one. */
static void long_shards(const workload *load) {
    enum { SHARDS = 500 };
    gfb_prepared *prepared = NULL;
    const void *b[SHARDS];
    if (gfb_element_size(load->field) > 1 || load->count < 4500) return;
    for (size_t k = 0; k < SHARDS; k++) b[k] = Y;
    assert_ok(gfb_prepare(load->field, &prepared, X, SHARDS, 1, SHARDS));
    assert_ok(gfb_matmul_rows(prepared, (void *[]){Z}, b, load->count, GFB_OVERWRITE));
    gfb_prepared_free(prepared);
}

static void lopsided_polynomials(const workload *load) {
    if (load->count >= 4500)
        assert_ok(gfb_poly_mul(load->field, Z, X, gfb_min(load->count, 20000), Y, 500));
}

static void matrix_inverse(const workload *load) {
    const size_t n = place_invertible(load);
    assert_ok(gfb_solve(load->field, Z, n, Z, n, NULL, 0, n, n));
}

static void linear_system(const workload *load) {
    const size_t n = place_invertible(load);
    assert_ok(gfb_solve(load->field, Z, n, Z, n, Y, 2, n, 2));
}

static void row_reduction(const workload *load) {
    const size_t n = place_invertible(load);
    assert_ok(gfb_row_reduce(load->field, NULL, Z, n, n, n, n - 1));
}

static unsigned log_rows_for(const workload *load, size_t cols) {
    return (unsigned)gfb_min((size_t)gfb_degree_var(load->count / cols), load->domain->dimension);
}

static void transform_of_one_column(const workload *load) {
    assert_ok(gfb_fft(load->domain, Z, 1, X, 1, log_rows_for(load, 1), 1, load->domain->basis));
}

static void transform_of_many_columns(const workload *load) {
    const size_t cols = load->count / 16;
    assert_ok(gfb_ifft(load->domain, Z, cols + 1, X, cols, log_rows_for(load, cols), cols, NULL));
}

static void recovery(const workload *load) {
    static const uint8_t lost[8] = {1, 0, 0, 1, 1};
    const size_t cols = load->count / 8;
    assert_ok(gfb_recover(load->domain, Z, cols, log_rows_for(load, cols), cols, lost));
    /* Here half of the rows are lost together, and their transform is left out. */
    static uint8_t half[4096];
    const unsigned log_rows = log_rows_for(load, 16);
    memset(memset(half, 0, sizeof half), 1, ((size_t)1 << log_rows) / 2);
    assert_ok(gfb_recover(load->domain, Z, 16, log_rows, 16, half));
}

static void short_polynomials(const workload *load) {
    assert_ok(gfb_poly_mul(load->field, Z, X, 20, Y, 3));
}

static void long_polynomials(const workload *load) {
    if (load->count >= 200)
        assert_ok(gfb_poly_mul(load->field, Z, X, gfb_min(load->count, 4500), Y,
                               gfb_min(load->count, 4500) - 30));
}

static void polynomial_values(const workload *load) {
    assert_ok(gfb_poly_eval(load->field, Z, X, 7, Y, load->count / 10));
}

/* A short call takes other kernels than a long one, and wipes less. Each is a step of its own, so
 * that no later call can wipe what it left. */
static void short_product(const workload *load) {
    assert_ok(gfb_mul(load->field, Z, X, Y, 1));
}

static void short_whole_product(const workload *load) {
    assert_ok(gfb_mul(load->field, Z, X, Y, 16));
}

static void short_scaling(const workload *load) {
    assert_ok(gfb_axpy(load->field, Z, X, Y, 8));
}

static void short_dot_product(const workload *load) {
    assert_ok(gfb_dot(load->field, Z, X, Y, 8));
}

static void short_hash(const workload *load) {
    assert_ok(gfb_horner(load->field, Z, X, Y, 3));
}

static void short_stage(const workload *load) {
    if (load->values) assert_ok(gfb_evaluate(load->field, load->values, 30, X, 1, GFB_RIGHT));
    if (load->values) assert_ok(gfb_interpolate(load->field, Z, load->values, 30, 1));
}

static secret_step *const secret_steps[] = {products,
                                            sums_and_squares,
                                            scalings,
                                            dot_product,
                                            hash,
                                            inverses,
                                            powers,
                                            reference,
                                            conversion,
                                            stages,
                                            matrices,
                                            prepared_matrix,
                                            kept_key,
                                            quotients,
                                            range_check,
                                            batches_of_dots,
                                            batches_of_matrices,
                                            short_inverse,
                                            roots,
                                            traces,
                                            total,
                                            matrix_inverse,
                                            short_rank,
                                            empty_sums,
                                            tall_listed_rows,
                                            long_shards,
                                            lopsided_polynomials,
                                            linear_system,
                                            row_reduction,
                                            transform_of_one_column,
                                            transform_of_many_columns,
                                            recovery,
                                            short_polynomials,
                                            long_polynomials,
                                            polynomial_values,
                                            short_product,
                                            short_whole_product,
                                            short_scaling,
                                            short_dot_product,
                                            short_hash,
                                            short_stage,
                                            NULL};

bool is_long_chain(secret_step *step) {
    return step == hash || step == inverses || step == powers || step == kept_key ||
           step == quotients || step == short_inverse || step == matrix_inverse ||
           step == linear_system || step == row_reduction || step == recovery ||
           step == long_polynomials || step == short_rank || step == lopsided_polynomials;
}

void run_all_steps(const workload *load) {
    for (size_t i = 0; load->steps[i]; i++) load->steps[i](load);
}

static workload start(const char *spec, const char *method, size_t count,
                      secret_step *const *steps) {
    usual_costs = strcmp(backend, "avx2") == 0; /* so that the same lines are reached everywhere */
    const bool shared = strcmp(method, "threads") == 0;
    workload load = {.spec = spec,
                     .method = method,
                     .count = count,
                     .steps = steps,
                     .field = open_threaded(spec, shared ? "auto" : method, shared ? 3 : 1)};
    load.bytes = 2 * count * gfb_element_size(load.field);
    load.secrets = new_bytes(load.bytes);
    load.results = new_bytes(load.bytes);
    return load;
}

workload workload_open(const char *spec, const char *method, size_t count) {
    workload load = start(spec, method, count, secret_steps);
    const gfb_plan_info *plan = NULL;
    if (strcmp(method, "direct") != 0 && gfb_plan_describe(load.field, &plan) == GFB_OK)
        load.values = new_bytes(30 * plan->value_size);
    if (gfb_element_size(load.field) <= 8)
        assert_ok(gfb_converter_open(&load.converter, load.field, load.field));
    assert_ok(gfb_domain_open(&load.domain, load.field, NULL,
                              (unsigned)gfb_min(gfb_field_describe(load.field)->degree, 12)));
    run_all_steps(&load);
    return load;
}

void workload_close(workload load) {
    gfb_converter_close(load.converter);
    gfb_domain_close(load.domain);
    gfb_field_close(load.field);
    free(load.secrets), free(load.results), free(load.values);
}

static void check_one(secret_step *check, const char *spec, const char *method, size_t count) {
    const workload load = workload_open(spec, method, count);
    check(&load);
    workload_close(load);
}

void for_each_shape_of_kernel(secret_step *check) {
    static secret_step *const steps[] = {products, sums_and_squares, scalings, dot_product, NULL};
    static const char *const moduli[] = {"163,70,3,2",        "163,150,13,1", "250,100,9,5",
                                         "250,240,16,7",      "170,23",       "gf(2^129)",
                                         "normal(gf(2^192))", "225,32",       "15,7,6,3,2,1",
                                         "31,12,11,3,2,1",    "gf(2^15)",     "gf(2^13)",
                                         "gf(2^63)",          "gf(2^256)",    "b283",
                                         "gf(2^384)",         "b409",         "gf(2^512)",
                                         "gf(2^700)"};
    static const char *const plans[] = {"gf(2^24)", "gf(2^39)", "gf(2^48)", "gf(2^56)", "gf(2^63)"};
    for (size_t f = 0; f < COUNT(moduli) + COUNT(plans); f++) {
        const bool direct = f < COUNT(moduli);
        const workload load =
            start(direct ? moduli[f] : plans[f - COUNT(moduli)], direct ? "direct" : "chudnovsky",
                  direct && !strstr(moduli[f], "normal") ? 30 : 130, steps);
        check(&load);
        workload_close(load);
    }
}

/* A sample has one method for each field, and half of the fields on the slow scalar back end. */
void for_each_workload(secret_step *check) {
    static const char *const methods[] = {"auto", "direct", "chudnovsky"};
    const bool scalar = strcmp(backend, "scalar") == 0;
    for (size_t f = 0; f < COUNT(kernel_fields); f += sampling && scalar ? 2 : 1)
        for (size_t m = 0; m < COUNT(methods); m++) {
            if (sampling || scalar ? m != f % 3 : m && f % 2 != m % 2) continue;
            gfb_field *served = open_if_served(kernel_fields[f], methods[m]);
            const size_t size = gfb_element_size(served);
            gfb_field_close(served);
            /* Long arrays reach the vector back ends' other kernels, which the scalar one lacks. */
            const size_t count = size > 32     ? 30
                                 : scalar || m ? 200
                                 : size <= 2   ? 4500
                                 : size <= 8   ? 1400
                                               : 200;
            if (size) check_one(check, kernel_fields[f], methods[m], count);
        }
    for_each_shape_of_kernel(check);
    check_one(check, "rs", "threads", scalar ? 400 : 4500);
    check_one(check, "gf(2^61)", "threads", 400);
    if (scalar || sampling) return;
    check_one(check, "ghash", "threads", 400);
    static secret_step *const chains[] = {hash_in_rows, inverses_in_place, NULL};
    static const char *const chained[] = {"gf(2^24)", "tower64", "tower128"};
    for (size_t f = 0; f < COUNT(chained); f++) {
        const workload load = start(chained[f], "auto", 4000, chains);
        check(&load);
        workload_close(load);
    }
    check_one(check, "gf(2^48)", "auto", 9000);
    check_one(check, "gf(2^32)", "auto", 20000);
}

void fill_secrets(const workload *load, int byte) {
    for (size_t i = 0; i < load->bytes; i++)
        load->secrets[i] = (uint8_t)(byte < 0 ? random_word() : (uint64_t)byte);
    memcpy(load->results, load->secrets, load->bytes);
}

void leak_by_branch(const workload *load) {
    if (X[0] & 1) __asm__ volatile("nop" ::: "memory");
}

void leak_by_address(const workload *load) {
    static volatile uint8_t table[256];
    Z[0] = table[X[0]];
}
