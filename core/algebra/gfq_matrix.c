#include "algebra/gfq_matrix.h"

gfb_status gfb_mat_new(gfb_arena *arena, gfb_mat *zero, size_t rows, size_t cols) {
    *zero = (gfb_mat){rows, cols, NULL};
    GFB_NEW(arena, zero->entries, rows * cols);
    return GFB_OK;
}

gfb_status gfb_mat_transpose(gfb_arena *arena, gfb_mat *transpose, gfb_mat matrix) {
    GFB_TRY(gfb_mat_new(arena, transpose, matrix.cols, matrix.rows));
    for (size_t i = 0; i < matrix.rows; i++)
        for (size_t j = 0; j < matrix.cols; j++) gfb_row(*transpose, j)[i] = gfb_row(matrix, i)[j];
    return GFB_OK;
}

void gfb_mat_add_product(const gfb_gfq *field, gfb_mat product, gfb_matrix a, gfb_matrix b) {
    for (size_t i = 0; i < a.rows; i++)
        for (size_t j = 0; j < a.cols; j++)
            gfb_gfq_axpy(field, gfb_row(product, i), a.entries[i * a.cols + j],
                         b.entries + j * b.cols, b.cols);
}

gfb_status gfb_mat_mul(gfb_arena *arena, const gfb_gfq *field, gfb_mat *product, gfb_mat a,
                       gfb_mat b) {
    GFB_TRY(gfb_mat_new(arena, product, a.rows, b.cols));
    gfb_mat_add_product(field, *product, gfb_mat_publish(a), gfb_mat_publish(b));
    return GFB_OK;
}

size_t gfb_mat_reduce(const gfb_gfq *field, gfb_mat matrix) {
    size_t rank = 0;
    for (size_t column = 0; column < matrix.cols && rank < matrix.rows; column++) {
        size_t found = rank, rest = matrix.cols - column;
        while (found < matrix.rows && !gfb_row(matrix, found)[column]) found++;
        if (found == matrix.rows) continue;
        uint8_t *pivot = gfb_row(matrix, rank) + column;
        if (found != rank) gfb_gfq_axpy(field, pivot, 1, gfb_row(matrix, found) + column, rest);
        uint8_t normaliser = field->inverse[*pivot];
        for (size_t j = 0; j < rest; j++) pivot[j] = gfb_gfq_mul(field, normaliser, pivot[j]);
        for (size_t i = 0; i < matrix.rows; i++) {
            uint8_t *other = gfb_row(matrix, i) + column;
            if (i != rank) gfb_gfq_axpy(field, other, *other, pivot, rest);
        }
        rank++;
    }
    return rank;
}

size_t gfb_mat_pivot(gfb_mat matrix, size_t row) {
    size_t column = 0;
    while (column < matrix.cols && !gfb_row(matrix, row)[column]) column++;
    return column;
}

gfb_status gfb_mat_kernel(gfb_arena *arena, const gfb_gfq *field, gfb_mat *kernel, gfb_mat matrix) {
    size_t rank = gfb_mat_reduce(field, matrix), *pivots = NULL, seen = 0;
    GFB_NEW(arena, pivots, rank);
    GFB_TRY(gfb_mat_new(arena, kernel, matrix.cols - rank, matrix.cols));
    for (size_t column = 0; column < matrix.cols; column++) {
        if (seen < rank && gfb_row(matrix, seen)[column]) {
            pivots[seen++] = column;
            continue;
        }
        uint8_t *vector = gfb_row(*kernel, column - seen);
        vector[column] = 1;
        for (size_t i = 0; i < seen; i++) vector[pivots[i]] = gfb_row(matrix, i)[column];
    }
    return GFB_OK;
}

gfb_status gfb_mat_solve(gfb_arena *arena, const gfb_gfq *field, gfb_mat *x, gfb_mat a, gfb_mat b) {
    gfb_mat both;
    GFB_TRY(gfb_mat_new(arena, &both, a.rows, a.cols + b.cols));
    GFB_TRY(gfb_mat_new(arena, x, a.cols, b.cols));
    for (size_t i = 0; i < a.rows; i++) {
        memcpy(gfb_row(both, i), gfb_row(a, i), a.cols);
        memcpy(gfb_row(both, i) + a.cols, gfb_row(b, i), b.cols);
    }
    for (size_t i = gfb_mat_reduce(field, both); i--;) {
        size_t pivot = gfb_mat_pivot(both, i);
        if (pivot >= a.cols) return GFB_FAIL(GFB_ERR_PLAN, "A linear system has no solution.");
        memcpy(gfb_row(*x, pivot), gfb_row(both, i) + a.cols, b.cols);
    }
    return GFB_OK;
}

gfb_status gfb_mat_invert(gfb_arena *arena, const gfb_gfq *field, gfb_mat *inverse, gfb_mat square,
                          const char *name) {
    gfb_mat identity;
    GFB_TRY(gfb_mat_new(arena, &identity, square.rows, square.rows));
    for (size_t i = 0; i < square.rows; i++) gfb_row(identity, i)[i] = 1;
    gfb_status status = gfb_mat_solve(arena, field, inverse, square, identity);
    return status == GFB_ERR_PLAN ? GFB_FAIL(status, "%s is singular.", name) : status;
}
