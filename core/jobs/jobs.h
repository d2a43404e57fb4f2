/* Whole jobs, built on a field's routines and its matrix product. Each is an entry of the table of
 * operations. It works on copies, and writes its output last, so that a failure leaves that alone.
 */
#ifndef GFB_JOBS_JOBS_H
#define GFB_JOBS_JOBS_H

#include "field/field.h"

/* elimination.c */
gfb_status gfb_reduce_rows(const gfb_field *field, size_t *rank, gfb_view a, size_t rows,
                           size_t cols, size_t pivot_cols);
gfb_status gfb_solve_system(const gfb_field *field, gfb_view x, gfb_view a, const gfb_view *b,
                            size_t n, size_t cols);

/* poly_mul.c */
gfb_status gfb_multiply_polynomials(const gfb_field *field, uint8_t *z, const uint8_t *x,
                                    size_t x_terms, const uint8_t *y, size_t y_terms);

/* poly_eval.c */
gfb_status gfb_evaluate_polynomial(const gfb_field *field, uint8_t *z, const uint8_t *coefficients,
                                   size_t terms, const uint8_t *points, size_t count);

/* lagrange.c */
gfb_status gfb_lagrange_matrix(const gfb_field *field, gfb_view a, const uint8_t *targets,
                               size_t rows, const uint8_t *points, size_t cols);

/* The stack that a job's own helpers take, below the frame that asks. */
enum { GFB_JOB_STACK = 1024 };

#endif
