/* Draws places until the set-up succeeds at the least cost that it can find. */
#ifndef GFB_CURVE_SEARCH_H
#define GFB_CURVE_SEARCH_H

#include "algebra/poly.h"

typedef struct gfb_goal {
    const gfb_gfq *field;
    size_t n;
    const char *curve; /* NULL: the built-in ones */
    gfb_poly modulus;  /* irreducible; zero to draw one */
    uint64_t seed;
} gfb_goal;

gfb_status gfb_search(const gfb_construction **construction, const gfb_goal *goal);

#endif
