/* Chooses how a matrix product is computed, and shares it among threads. */
#ifndef GFB_CHOOSE_ROUTE_H
#define GFB_CHOOSE_ROUTE_H

#include "field/field.h"
#include "matrix/product.h"

typedef struct gfb_route {
    const gfb_matrix_algorithm *algorithm;
    gfb_product product; /* perhaps transposed; its plan may be only a shape */
    gfb_lane_field lane_field;
    double cycles;
} gfb_route;

/* The cheapest route that the field's method allows. With `upright`, A stays on the left. */
gfb_status gfb_route_choose(gfb_route *route, const gfb_field *field, const gfb_product *product,
                            bool upright);

/* All memory is allocated before C is written. */
gfb_status gfb_route_run(const gfb_field *field, gfb_route route);

#endif
