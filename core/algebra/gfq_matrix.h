/* Public matrices over GF(q). Results are allocated in the arena. */
#ifndef GFB_ALGEBRA_GFQ_MATRIX_H
#define GFB_ALGEBRA_GFQ_MATRIX_H

#include "algebra/gfq.h"

typedef struct gfb_mat {
    size_t rows, cols;
    uint8_t *entries;
} gfb_mat;

static inline uint8_t *gfb_row(gfb_mat matrix, size_t row) {
    return matrix.entries + row * matrix.cols;
}

/* A view of `count` rows from `first`. */
static inline gfb_mat gfb_mat_rows(gfb_mat matrix, size_t first, size_t count) {
    return (gfb_mat){count, matrix.cols, gfb_row(matrix, first)};
}

static inline gfb_matrix gfb_mat_publish(gfb_mat matrix) {
    return (gfb_matrix){matrix.rows, matrix.cols, matrix.entries};
}

gfb_status gfb_mat_new(gfb_arena *arena, gfb_mat *zero, size_t rows, size_t cols);
gfb_status gfb_mat_transpose(gfb_arena *arena, gfb_mat *transpose, gfb_mat matrix);

/* product += a·b, in a matrix that exists. */
void gfb_mat_add_product(const gfb_gfq *field, gfb_mat product, gfb_matrix a, gfb_matrix b);

gfb_status gfb_mat_mul(gfb_arena *arena, const gfb_gfq *field, gfb_mat *product, gfb_mat a,
                       gfb_mat b);

/* Bring to reduced row echelon form, and return the rank. */
size_t gfb_mat_reduce(const gfb_gfq *field, gfb_mat matrix);

/* The first column in which a row is not zero; `cols` if there is none. */
size_t gfb_mat_pivot(gfb_mat matrix, size_t row);

/* Rows that are a basis of the vectors that `matrix` sends to zero. Reduces `matrix`. */
gfb_status gfb_mat_kernel(gfb_arena *arena, const gfb_gfq *field, gfb_mat *kernel, gfb_mat matrix);

/* A solution of a·x = b, or GFB_ERR_PLAN if there is none. */
gfb_status gfb_mat_solve(gfb_arena *arena, const gfb_gfq *field, gfb_mat *x, gfb_mat a, gfb_mat b);

/* GFB_ERR_PLAN, saying that the matrix `name` is singular, if it is. */
gfb_status gfb_mat_invert(gfb_arena *arena, const gfb_gfq *field, gfb_mat *inverse, gfb_mat square,
                          const char *name);

#endif
