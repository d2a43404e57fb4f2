/* A curve's places of low degree, and the cheapest way to reach a sum of degrees with them. */
#ifndef GFB_CURVE_CATALOGUE_H
#define GFB_CURVE_CATALOGUE_H

#include "curve/place.h"
#include "curve/tensor.h"

/* The paper's method stops sooner, at GFB_MAX_PLACE_DEGREE. */
enum { GFB_MAX_LISTED_DEGREE = 12 };

/* A number of places for each degree. */
typedef struct gfb_profile {
    size_t of_degree[GFB_MAX_LISTED_DEGREE + 1];
} gfb_profile;

typedef struct gfb_catalogue {
    gfb_profile counts;
    gfb_place *places[GFB_MAX_LISTED_DEGREE + 1];
} gfb_catalogue;

/* The first `most` places of one degree, or all that there are. */
gfb_status gfb_catalogue_list(gfb_arena *arena, gfb_catalogue *catalogue, const gfb_curve *curve,
                              size_t degree, size_t most);

/* Enough places for a sum of `total`, with some to spare, if the curve has them. */
gfb_status gfb_catalogue_new(gfb_arena *arena, gfb_catalogue *catalogue, const gfb_curve *curve,
                             size_t total);

/* The fewest products in GF(2^k) for places whose degrees sum to exactly `total`, and the profile
 * that takes them; 0 if there is none. */
unsigned gfb_cheapest_profile(gfb_profile *chosen, const gfb_profile *available, unsigned k,
                              size_t total);

#endif
