#include "cpu/cpu.h"

#include "../support/fields.h"
#include "workload.h"

#define X (load->secrets)
#define Y (load->secrets + load->bytes / 2)
#define Z (load->results)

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

secret_step *const secret_steps[] = {products,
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
                                     short_inverse,
                                     roots,
                                     traces,
                                     total,
                                     matrix_inverse,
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
           step == long_polynomials;
}

void run_all_steps(const workload *load) {
    for (size_t i = 0; secret_steps[i]; i++) secret_steps[i](load);
}

workload workload_open(const char *spec, const char *method, size_t count) {
    workload load = {
        .spec = spec, .method = method, .field = open_field(spec, method), .count = count};
    const gfb_plan_info *plan = NULL;
    load.bytes = 2 * count * gfb_element_size(load.field);
    load.secrets = new_bytes(load.bytes);
    load.results = new_bytes(load.bytes);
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

void for_each_workload(secret_step *check) {
    static const char *const methods[] = {"auto", "direct", "chudnovsky"};
    for (size_t f = 0; f < COUNT(kernel_fields); f++)
        for (size_t m = 0; m < COUNT(methods); m++) {
            gfb_field *served = open_if_served(kernel_fields[f], methods[m]);
            const size_t size = gfb_element_size(served);
            gfb_field_close(served);
            if (!size || (m && f % 2 != m % 2)) continue;
            /* Long arrays reach the vector back ends' other kernels, which the scalar one lacks. */
            const size_t count = strcmp(backend, "scalar") == 0 || m ? 200
                                 : size <= 2                         ? 4500
                                 : size <= 8                         ? 1400
                                                                     : 200;
            const workload load =
                workload_open(kernel_fields[f], methods[m], size > 32 ? 30 : count);
            check(&load);
            workload_close(load);
        }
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
