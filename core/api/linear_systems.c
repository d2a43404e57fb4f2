/* The public calls for elimination. */
#include "api/checks.h"

static gfb_status check_height(size_t rows) {
    if (rows <= GFB_MAX_ELIMINATION_ROWS) return GFB_OK;
    return GFB_FAIL(GFB_ERR_LIMIT, "The matrix has %zu rows, and the limit for elimination is %d.",
                    rows, GFB_MAX_ELIMINATION_ROWS);
}

gfb_status gfb_row_reduce(const gfb_field *field, size_t *rank, void *a, size_t lda, size_t rows,
                          size_t cols, size_t pivot_cols) {
    GFB_REQUIRE(field);
    const gfb_grid grid = GFB_MATRIX(field, a, lda, rows, cols);
    GFB_TRY(gfb_check_grid(grid));
    if (pivot_cols > cols)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "pivot_cols is %zu, but the matrix has only %zu columns.",
                        pivot_cols, cols);
    GFB_TRY(check_height(rows));
    GFB_REQUIRE_OPERATION(field, row_reduce);
    size_t found = 0;
    if (rows && cols)
        GFB_TRY(field->operations->row_reduce(field, &found, gfb_view_of(grid), rows, cols,
                                              pivot_cols));
    if (rank) *rank = found;
    return GFB_OK;
}

gfb_status gfb_solve(const gfb_field *field, void *x, size_t ldx, const void *a, size_t lda,
                     const void *b, size_t ldb, size_t n, size_t cols) {
    GFB_REQUIRE(field);
    if (!b && cols && cols != n)
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "With b NULL, X is the inverse, so cols must be n = %zu, not %zu.", n,
                        cols);
    const gfb_grid result = GFB_MATRIX(field, x, ldx, n, cols),
                   left = GFB_MATRIX(field, a, lda, n, n),
                   right = GFB_MATRIX(field, b, ldb, n, cols);
    GFB_TRY(gfb_check_grids_same_or_apart(result, left));
    if (b) GFB_TRY(gfb_check_grids_same_or_apart(result, right));
    GFB_TRY(check_height(n));
    GFB_REQUIRE_OPERATION(field, solve);
    if (!n) return GFB_OK;
    const gfb_view given = gfb_view_of(right);
    return field->operations->solve(field, gfb_view_of(result), gfb_view_of(left),
                                    b || !cols ? &given : NULL, n, cols);
}
