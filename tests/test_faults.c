/* Each allocation and each thread creation fails in turn, and counts pass 2^32. */
#include <errno.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/harness.h"

static long countdown, live, threads_asked; /* the request that brings `countdown` to 0 fails */

static bool fails(void) {
    return countdown > 0 && --countdown == 0;
}

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);
int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument);

void *__wrap_malloc(size_t size) {
    return fails() ? NULL : (live++, __real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size) {
    return fails() ? NULL : (live++, __real_calloc(count, size));
}

void __wrap_free(void *memory) {
    live -= memory != NULL;
    __real_free(memory);
}

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument) {
    threads_asked++;
    return fails() ? EAGAIN : __real_pthread_create(thread, attributes, run, argument);
}

enum { SIDE = 200, BYTES = SIDE * SIDE * 8, UNTOUCHED = 0xee };

static uint8_t operands[BYTES], results[BYTES], expected[BYTES];

typedef struct held {
    gfb_field *field, *other;
    gfb_converter *converter;
    gfb_prepared *prepared;
    gfb_hasher *hasher;
    gfb_domain *domain;
    const gfb_construction *construction;
} held;

typedef gfb_status scenario(held *things);

#define THEN(call) (status = status ? status : (call))

static gfb_status open_with(gfb_field **field, const char *spec, const char *method,
                            unsigned threads) {
    return gfb_field_open(field, spec, &(gfb_options){0, backend, method, threads});
}

static gfb_status stages_of_the_papers_plan(held *things) {
    gfb_status status = open_with(&things->field, "paper-4-5", "chudnovsky", 1);
    return THEN(gfb_evaluate(things->field, results, 50, operands, 50, GFB_RIGHT));
}

static gfb_status conversion_from_a_normal_basis(held *things) {
    gfb_status status =
        open_with(&things->field, "normal(x^4 + (a+1)*x^2 + a^2*x + a over a^2+a+1)", "auto", 1);
    THEN(open_with(&things->other, "tower8", "direct", 1));
    THEN(gfb_converter_open(&things->converter, things->other, things->field));
    return THEN(gfb_convert(things->converter, results, operands, 50));
}

static gfb_status a_constructed_plan(held *things) {
    gfb_status status =
        gfb_construct(&things->construction, &(gfb_request){.q = 4, .n = 4, .curve = "y^2+y=x^3"});
    THEN(gfb_field_open_plan(&things->field, &things->construction->plan, NULL));
    return THEN(gfb_square(things->field, results, operands, 50));
}

static gfb_status the_fewest_products(held *things) {
    return gfb_construct(&things->construction,
                         &(gfb_request){sizeof(gfb_request), 2, 17, .fewest = 1});
}

static gfb_status a_prepared_matrix(held *things) {
    gfb_status status = open_with(&things->field, "cmac64", "chudnovsky", 1);
    THEN(gfb_prepare(things->field, &things->prepared, operands, 20, 20, 20));
    return THEN(
        gfb_matmul_prepared(things->prepared, results, SIDE, operands, SIDE, SIDE, GFB_OVERWRITE));
}

static gfb_status many_listed_rows(held *things) {
    enum { ROWS = 70 };
    void *c[ROWS];
    const void *b[] = {operands, operands + SIDE};
    for (size_t i = 0; i < ROWS; i++) c[i] = results + i * SIDE;
    gfb_status status = open_with(&things->field, "rs", "auto", 1);
    THEN(gfb_prepare(things->field, &things->prepared, operands, 2, ROWS, 2));
    return THEN(gfb_matmul_rows(things->prepared, c, b, SIDE, GFB_OVERWRITE));
}

static gfb_status a_kept_key(held *things) {
    gfb_status status = open_with(&things->field, "ghash", "auto", 1);
    THEN(gfb_hasher_open(&things->hasher, things->field, operands));
    return THEN(gfb_hash(things->hasher, results, operands, 50));
}

static gfb_status square_roots(held *things) {
    gfb_status status = open_with(&things->field, "leopard8", "auto", 1);
    return THEN(gfb_sqrt(things->field, results, operands, 50));
}

static gfb_status traces(held *things) {
    gfb_status status = open_with(&things->field, "par2", "auto", 1);
    return THEN(gfb_trace(things->field, results, operands, 50));
}

static gfb_status an_inverse(held *things) {
    gfb_status status = open_with(&things->field, "gf(2^32)", "auto", 1);
    return THEN(gfb_solve(things->field, results, 150, operands, 150, NULL, 0, 150, 150));
}

static gfb_status a_row_reduction(held *things) {
    gfb_status status = open_with(&things->field, "par2", "auto", 1);
    return THEN(gfb_row_reduce(things->field, NULL, results, 300, 200, 300, 300));
}

static gfb_status a_transform_on_threads(held *things) {
    uint8_t basis[16 * 16];
    gfb_status status = open_with(&things->field, "xts", "auto", 2);
    THEN(gfb_cantor_basis(things->field, basis, 16));
    THEN(gfb_domain_open(&things->domain, things->field, basis, 16));
    return THEN(gfb_fft(things->domain, results, 1, operands, 1, 14, 1, operands));
}

static gfb_status a_recovery(held *things) {
    static const uint8_t lost[64] = {1, 0, 1, 1, [40] = 1, 1};
    gfb_status status = open_with(&things->field, "aes", "auto", 1);
    THEN(gfb_domain_open(&things->domain, things->field, NULL, 6));
    return THEN(gfb_recover(things->domain, results, 100, 6, 100, lost));
}

static gfb_status a_product_of_polynomials(held *things) {
    gfb_status status = open_with(&things->field, "paper-16-13", "auto", 1);
    return THEN(gfb_poly_mul(things->field, results, operands, 9000, operands, 700));
}

static gfb_status values_of_a_polynomial(held *things) {
    gfb_status status = open_with(&things->field, "par2", "auto", 1);
    return THEN(gfb_poly_eval(things->field, results, operands, 2000, operands, 5000));
}

static gfb_status a_lagrange_matrix(held *things) {
    gfb_status status = open_with(&things->field, "ghash", "auto", 1);
    return THEN(gfb_lagrange(things->field, results, 9, operands, 20, operands, 9));
}

static gfb_status work_on_threads(held *things) {
    gfb_status status = open_with(&things->field, "gf(2^61)", "direct", 4);
    THEN(
        gfb_matmul(things->field, results, SIDE, operands, SIDE, operands, SIDE, SIDE, SIDE, SIDE));
    return THEN(gfb_pow(things->field, results, results, "\xff\xff", 2, (size_t)SIDE * SIDE));
}

static gfb_status attempt(scenario *run) {
    held things = {0};
    memset(results, UNTOUCHED, BYTES);
    const gfb_status status = run(&things);
    gfb_prepared_free(things.prepared), gfb_converter_close(things.converter),
        gfb_construction_free(things.construction);
    gfb_hasher_close(things.hasher), gfb_domain_close(things.domain);
    gfb_field_close(things.field), gfb_field_close(things.other);
    return status;
}

TEST(an_error_or_the_right_result_and_no_leak) {
    scenario *const scenarios[] = {stages_of_the_papers_plan,
                                   conversion_from_a_normal_basis,
                                   a_constructed_plan,
                                   the_fewest_products,
                                   a_prepared_matrix,
                                   many_listed_rows,
                                   a_kept_key,
                                   square_roots,
                                   traces,
                                   an_inverse,
                                   a_row_reduction,
                                   a_transform_on_threads,
                                   a_recovery,
                                   a_product_of_polynomials,
                                   values_of_a_polynomial,
                                   a_lagrange_matrix,
                                   work_on_threads};
    for (size_t i = 0; i < BYTES; i++) operands[i] = (uint8_t)random_word();
    for (size_t s = 0; s < COUNT(scenarios); s++) {
        assert_ok(attempt(scenarios[s]));
        memcpy(expected, results, BYTES);
        const long before = live;
        long failing = 0;
        do {
            countdown = ++failing;
            const gfb_status status = attempt(scenarios[s]);
            if (status == GFB_OK) assert_memory_equal(results, expected, BYTES);
            if (status != GFB_OK) assert_refused(status, GFB_ERR_MEMORY, "memory");
            if (status != GFB_OK)
                assert_true(results[0] == UNTOUCHED &&
                            memcmp(results, results + 1, BYTES - 1) == 0);
            if (live != before) FAIL("scenario %zu leaks when request %ld fails", s, failing);
        } while (!countdown);
        countdown = 0;
        assert_true(failing > 5);
    }
    assert_true(threads_asked > 6);
}

TEST(element_wise_calls_allocate_nothing) {
    gfb_field *field = open_field("paper-16-13", NULL);
    countdown = 1;
    assert_ok(gfb_mul(field, results, operands, operands, 9999) ||
              gfb_square(field, results, operands, 9999) ||
              gfb_axpy(field, results, operands, operands, 9999) ||
              gfb_inv(field, results, operands, 9999) ||
              gfb_pow(field, results, operands, operands, 9, 99) ||
              gfb_dot(field, results, operands, operands, 9999) ||
              gfb_horner(field, results, operands, operands, 9999));
    assert_int_equal(countdown, 1);
    countdown = 0;
    gfb_field_close(field);
}

TEST(stripes_and_packets_allocate_nothing) {
    gfb_field *bytes = open_field("rs", NULL), *blocks = open_field("ghash", NULL);
    gfb_prepared *code = NULL;
    gfb_hasher *hasher = NULL;
    assert_ok(gfb_prepare(bytes, &code, operands, 2, 1, 2));
    assert_ok(gfb_hasher_open(&hasher, blocks, operands));
    countdown = 1;
    assert_ok(gfb_hash(hasher, results, operands, 9999));
    if (gfb_available_backend(1))
        assert_ok(gfb_matmul_rows(code, (void *[]){results},
                                  (const void *[]){operands, operands + 9}, 9999, GFB_OVERWRITE));
    assert_int_equal(countdown, 1);
    countdown = 0;
    gfb_prepared_free(code), gfb_hasher_close(hasher);
    gfb_field_close(bytes), gfb_field_close(blocks);
}

/* The first 4 GiB are one window of memory, mapped again and again. A page of its own follows. */
TEST(counts_above_2_to_the_32) {
    if (sampling || SIZE_MAX >> 31 >> 1 == 0) skip_because("it needs a fast 64-bit build");
    const size_t window = (size_t)16 << 20, whole = window * 256, count = whole + 3;
    const int file = memfd_create("window", 0);
    uint8_t *x = mmap(NULL, count, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0),
            sum = 0, key = 2;
    assert_true(file >= 0 && ftruncate(file, (off_t)window) == 0 && x != MAP_FAILED);
    for (size_t at = 0; at < whole; at += window)
        assert_true(mmap(x + at, window, PROT_READ | PROT_WRITE,
                         MAP_SHARED | MAP_FIXED | MAP_POPULATE, file, 0) == x + at);
    gfb_field *field = open_field("gf(2^4)", NULL);
    x[whole] = 2, x[whole + 2] = 3;
    assert_ok(gfb_square(field, x, x, count));
    assert_memory_equal(x + whole, "\4\0\5", 3);
    assert_ok(gfb_dot(field, &sum, x, x, count));
    assert_int_equal(sum, 3 ^ 2);
    assert_ok(gfb_horner(field, memset(&sum, 0, 1), x, &key, count));
    assert_int_equal(sum, 6 ^ 10);
    size_t first = 0;
    x[whole + 1] = 16;
    assert_refused(gfb_check(field, &first, x, count), GFB_ERR_RANGE, "4294967297");
    gfb_field_close(field);
    munmap(x, count), close(file);
}

RUN_TESTS(CASE(an_error_or_the_right_result_and_no_leak), CASE(element_wise_calls_allocate_nothing),
          CASE(stripes_and_packets_allocate_nothing), CASE(counts_above_2_to_the_32))
