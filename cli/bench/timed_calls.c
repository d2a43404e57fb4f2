#include "bench/timed_calls.h"

#include <stdlib.h>
#include <string.h>

#include "io/format.h"
#include "progress.h"

enum { SPOT_CHECKED = 16 };

/* Add x[i]·y[i] into `sums`, which wraps round after `sum_count`. With no x, each is `factor`. */
static bool add_products(const workload *load, const gfb_field *field, uint8_t *sums,
                         size_t sum_count, const uint8_t *x, const uint8_t *factor,
                         const uint8_t *y) {
    const size_t size = gfb_element_size(field), count = load->length, wrap = sum_count * size;
    uint8_t spot[SPOT_CHECKED * LARGEST_ELEMENT];
    for (size_t i = 0; !x && i < count; i++) memcpy(load->z + i * size, factor, size);
    x = x ? x : load->z;
    /* A few products of the first run are compared with the schoolbook's. */
    const size_t spotted = sums == load->expected ? least(count, SPOT_CHECKED) : 0;
    TRY(ok(gfb_mul_reference(field, spot, x, y, spotted)) &&
        ok(gfb_mul(field, load->z, x, y, count)));
    if (memcmp(spot, load->z, spotted * size) != 0)
        return FAIL("A product differs from the reference.");
    for (size_t at = 0; at < count * size; at += wrap)
        for (size_t i = 0; i < wrap; i++) sums[i] ^= load->z[at + i];
    return true;
}

bool workload_new(workload *load, const gfb_field *field, operation kind, size_t length) {
    const bool square = kind == BENCH_MATMUL, encoding = kind == BENCH_ENCODE;
    const size_t size = gfb_element_size(field), row = length * size,
                 rows = square     ? length
                        : encoding ? PARITY_SHARDS
                                   : 1,
                 inner = encoding ? DATA_SHARDS : rows,
                 count = inner * (length > rows ? length : rows);
    *load = (workload){kind,
                       length,
                       rows,
                       inner,
                       .bytes = count * size,
                       .result_bytes = kind == BENCH_DOT ? size : rows * row,
                       .items = (double)(rows * length) * (double)inner};
    TRY((load->x = allocate(load->bytes, 1)) && (load->y = allocate(load->bytes, 1)) &&
        (load->z = allocate(load->bytes, 1)) && (load->expected = allocate(load->result_bytes, 1)));
    TRY(ok(gfb_random(field, load->x, 1, 0, count)) && ok(gfb_random(field, load->y, 2, 0, count)));
    if (kind == BENCH_AXPY)
        return add_products(load, field, load->expected, length, NULL, load->y, load->x);
    if (kind < BENCH_MATMUL)
        return add_products(load, field, load->expected, load->result_bytes / size, load->x, NULL,
                            load->y);
    for (size_t i = 0; i < rows * inner; i++)
        TRY(add_products(load, field, load->expected + i / inner * row, length, NULL,
                         load->x + i * size, load->y + i % inner * row));
    return true;
}

void workload_free(workload *load) {
    free(load->x), free(load->y), free(load->z), free(load->expected);
}

typedef struct arrays {
    void *z, *x, *y;
} arrays;

static bool call(const workload *load, const gfb_field *field, arrays at) {
    const size_t n = load->length;
    switch (load->kind) {
    case BENCH_MUL: return ok(gfb_mul(field, at.z, at.x, at.y, n));
    case BENCH_AXPY: return ok(gfb_axpy(field, at.z, at.x, at.y, n));
    case BENCH_DOT: return ok(gfb_dot(field, at.z, at.x, at.y, n));
    default:
        return ok(
            gfb_matmul(field, at.z, n, at.x, load->inner, at.y, n, load->rows, load->inner, n));
    }
}

/* Calls come in pairs, which leaves the sums of axpy as the first call made them. */
static bool time_calls(const workload *load, const gfb_field *field, arrays at, bool on_device,
                       double *seconds) {
    const double end = now() + 0.03;
    *seconds = 1e9;
    for (size_t calls = 2, rounds = 0; rounds < 2 || now() < end; rounds++) {
        const double start = now();
        for (size_t i = 0; i < calls; i++) TRY(call(load, field, at));
        if (on_device) TRY(ok(gfb_device_wait(field)));
        const double taken = now() - start;
        if (taken / (double)calls < *seconds) *seconds = taken / (double)calls;
        if (taken < 2e-4) calls *= 2;
    }
    return true;
}

static bool run_at(const workload *load, const gfb_field *field, arrays at, bool on_device,
                   double *seconds) {
    return call(load, field, at) && (!seconds || time_calls(load, field, at, on_device, seconds));
}

static bool run_on_device(const workload *load, const gfb_field *view, arrays *at,
                          double *seconds) {
    void **each[] = {&at->z, &at->x, &at->y};
    const uint8_t *const contents[] = {load->z, load->x, load->y};
    for (size_t i = 0; i < COUNT(each); i++)
        TRY(ok(gfb_device_alloc(view, each[i], load->bytes)) &&
            ok(gfb_device_upload(view, *each[i], contents[i], load->bytes)));
    return run_at(load, view, *at, true, seconds) &&
           ok(gfb_device_download(view, load->z, at->z, load->result_bytes));
}

bool workload_run(const workload *load, const gfb_field *field, bool on_device, double *seconds) {
    memset(load->z, 0, load->bytes);
    if (on_device) {
        gfb_field *view = NULL;
        arrays at = {0};
        TRY(ok(gfb_device_view(&view, field, NULL)));
        const bool ran = run_on_device(load, view, &at, seconds);
        gfb_device_free(view, at.z), gfb_device_free(view, at.x), gfb_device_free(view, at.y);
        gfb_field_close(view);
        TRY(ran);
    } else {
        TRY(run_at(load, field, (arrays){load->z, load->x, load->y}, false, seconds));
    }
    const gfb_field_info *info = gfb_field_describe(field);
    return memcmp(load->z, load->expected, load->result_bytes) == 0 ||
           FAIL("A result is wrong on %s, by the %s method.", info->backend, info->method);
}
