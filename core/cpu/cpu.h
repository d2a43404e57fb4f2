/* The CPU's operations. Each shares its work among threads, runs what choose/ has picked, and
 * wipes the stack. field/operations.h gives their contracts. */
#ifndef GFB_CPU_CPU_H
#define GFB_CPU_CPU_H

#include "choose/route.h"
#include "support/parallel.h"

extern const gfb_operations gfb_cpu_operations;

/* Out of line, so that a short call does not set up for it. */
void gfb_run_shared(const gfb_routine *routine, unsigned threads, gfb_operands arrays);

/* A product or a map, on at most `threads`. */
GFB_INLINE gfb_status gfb_run_on_cpu(const gfb_routine *routine, unsigned threads,
                                     gfb_operands arrays) {
    threads = gfb_useful_threads(threads, arrays.count, routine->cycles);
    if (__builtin_expect(threads > 1, 0))
        gfb_run_shared(routine, threads,
                       (gfb_operands){arrays.z, arrays.x, arrays.y, arrays.count, arrays.factor});
    else
        gfb_wipe_stack(gfb_run(routine, arrays.z, arrays.x, arrays.y, arrays.count, arrays.factor));
    return GFB_OK;
}

/* One given route. All memory is allocated before C is written. */
gfb_status gfb_route_run(const gfb_field *field, const gfb_route *route,
                         const gfb_product *product);

/* ---- The entries of the table, by the file that defines them ---- */

/* each_element.c */
gfb_binary_operation gfb_cpu_mul, gfb_cpu_add, gfb_cpu_scale, gfb_cpu_axpy, gfb_cpu_div;
gfb_unary_operation gfb_cpu_square, gfb_cpu_inv, gfb_cpu_sqrt, gfb_cpu_trace;
gfb_status gfb_cpu_pow(const gfb_field *field, void *z, const void *x, const void *exponent,
                       size_t exponent_size, size_t count);
gfb_stage_operation gfb_cpu_evaluate, gfb_cpu_bilinear, gfb_cpu_interpolate;

/* spare_bits.c */
gfb_status gfb_cpu_find_outside(const gfb_field *field, size_t *first, const void *x, size_t count);

/* reductions.c */
gfb_binary_operation gfb_cpu_dot, gfb_cpu_horner;
gfb_unary_operation gfb_cpu_sum;
gfb_status gfb_cpu_start_hasher(gfb_hasher *hasher);
gfb_status gfb_cpu_hash(const gfb_hasher *hasher, void *state, const void *x, size_t count);

/* batches.c */
gfb_status gfb_cpu_matmul_batch(const gfb_field *field, const gfb_batch *batch);

/* matrix_calls.c */
gfb_status gfb_cpu_matmul(const gfb_field *field, const gfb_product *product,
                          const gfb_prepared *prepared);
gfb_status gfb_cpu_matmul_rows(const gfb_prepared *prepared, void *const *c, const void *const *b,
                               size_t cols, bool adding);
gfb_status gfb_cpu_matmul_method(const gfb_field *field, gfb_method *method, size_t rows,
                                 size_t inner, size_t cols);
gfb_status gfb_cpu_prepare(gfb_prepared *prepared);

#endif
