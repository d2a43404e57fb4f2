/* One operation at one size: its operands, its right answer, and how to time it. */
#ifndef GFB_CLI_BENCH_TIMED_CALLS_H
#define GFB_CLI_BENCH_TIMED_CALLS_H

#include "io/failure.h"

typedef enum operation { BENCH_MUL, BENCH_AXPY, BENCH_DOT, BENCH_MATMUL, BENCH_ENCODE } operation;

enum { DATA_SHARDS = 10, PARITY_SHARDS = 4 };

typedef struct workload {
    operation kind;
    size_t length;              /* of an array, a shard, or a side of a square matrix */
    size_t rows, inner;         /* of a left matrix */
    size_t bytes, result_bytes; /* in x and y; in z */
    double items;
    uint8_t *x, *y, *z, *expected;
} workload;

/* Free it even on failure. */
bool workload_new(workload *load, const gfb_field *field, operation kind, size_t length);
void workload_free(workload *load);

/* Check the result, and unless `seconds` is NULL find the best time for a call. */
bool workload_run(const workload *load, const gfb_field *field, bool on_device, double *seconds);

#endif
