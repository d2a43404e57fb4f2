/* The public calls for polynomials. */
#include "api/checks.h"

gfb_status gfb_poly_mul(const gfb_field *field, void *z, const void *x, size_t x_terms,
                        const void *y, size_t y_terms) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, x, x_terms)));
    GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, y, y_terms)));
    const size_t terms = x_terms && y_terms ? x_terms + y_terms - 1 : 0;
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, terms), GFB_ELEMENTS(field, x, x_terms)));
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, terms), GFB_ELEMENTS(field, y, y_terms)));
    GFB_REQUIRE_OPERATION(field, poly_mul);
    return terms ? field->operations->poly_mul(field, z, x, x_terms, y, y_terms) : GFB_OK;
}

gfb_status gfb_poly_eval(const gfb_field *field, void *z, const void *coefficients, size_t terms,
                         const void *points, size_t count) {
    GFB_REQUIRE(field);
    GFB_TRY(
        gfb_check_same_or_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, points, count)));
    GFB_TRY(
        gfb_check_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, coefficients, terms)));
    GFB_REQUIRE_OPERATION(field, poly_eval);
    return count ? field->operations->poly_eval(field, z, coefficients, terms, points, count)
                 : GFB_OK;
}

gfb_status gfb_lagrange(const gfb_field *field, void *a, size_t lda, const void *targets,
                        size_t rows, const void *points, size_t cols) {
    GFB_REQUIRE(field);
    const gfb_grid grid = GFB_MATRIX(field, a, lda, rows, cols);
    GFB_TRY(gfb_check_grids_apart(grid, gfb_row_of(GFB_ELEMENTS(field, targets, rows))));
    GFB_TRY(gfb_check_grids_apart(grid, gfb_row_of(GFB_ELEMENTS(field, points, cols))));
    GFB_REQUIRE_OPERATION(field, lagrange);
    if (!rows || !cols) return GFB_OK;
    return field->operations->lagrange(field, gfb_view_of(grid), targets, rows, points, cols);
}
