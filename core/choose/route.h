/* Chooses how a matrix product is computed. */
#ifndef GFB_CHOOSE_ROUTE_H
#define GFB_CHOOSE_ROUTE_H

#include "field/field.h"
#include "matrix/product.h"

typedef struct gfb_route {
    const gfb_matrix_algorithm *algorithm;
    gfb_lane_field lane_field; /* of gfb_by_evaluation's plan */
    bool transposed;           /* compute C^T = B^T·A^T */
    double cycles;             /* for each column of the product that it was chosen for */
} gfb_route;

/* The cheapest route that the field's method allows. With `upright`, A stays on the left. */
gfb_status gfb_route_choose(gfb_route *route, const gfb_field *field, const gfb_product *product,
                            bool upright);

/* Whether gfb_by_rows serves this left matrix best, however many columns follow. */
static inline bool gfb_is_erasure_code(const gfb_arithmetic *arithmetic, size_t rows,
                                       size_t inner) {
    return arithmetic->bytes && rows <= 16 && inner <= 32;
}

gfb_method gfb_route_method(const gfb_arithmetic *arithmetic, const gfb_route *route, size_t inner);

#endif
