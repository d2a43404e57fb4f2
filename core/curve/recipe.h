/* A recipe says how many places of each degree and multiplicity an algorithm evaluates at. */
#ifndef GFB_CURVE_RECIPE_H
#define GFB_CURVE_RECIPE_H

#include "curve/catalogue.h"
#include "curve/formulas.h"

typedef struct gfb_recipe {
    unsigned cost; /* products in GF(q); 0 if there is no recipe */
    uint16_t places[GFB_MAX_LISTED_DEGREE + 1][GFB_MAX_MULTIPLICITY + 1];
} gfb_recipe;

/* The cheapest one whose degrees, times their multiplicities, sum to `total` or more, on a curve
 * over GF(2^k). Unless `costs` is NULL, costs[sum] is also that least cost for each sum up to
 * `total`. */
gfb_status gfb_cheapest_recipe(gfb_recipe *recipe, unsigned *costs, const gfb_profile *available,
                               unsigned base_bits, unsigned k, size_t total);

/* Such as "3x1^3, 1x2". NULL if memory runs out. */
char *gfb_recipe_text(gfb_arena *arena, const gfb_recipe *recipe);

/* A curve y² + h·y = g over gf(2^k) that is the best we know for some field. Each pair of hex
 * digits is a coefficient, from degree 0 upward. */
typedef struct gfb_good_curve {
    uint8_t k, genus;
    const char *h, *g;
    gfb_profile places; /* it has at least so many */
} gfb_good_curve;

/* In data/good_curves.c. The last has no k. */
extern const gfb_good_curve gfb_good_curves[];

gfb_curve gfb_curve_of(const gfb_good_curve *listed, const gfb_gfq *field);

#endif
