/* A plan on the projective line, for any field that has enough places there.
 *
 * With k = gcd(m, 8), the field is GF(2^k)[x]/Q, and a product is a polynomial of degree at most
 * 2m/k - 2 before it is reduced. The places are points of GF(256), each with its conjugates over
 * GF(2^k), so every residue field is gf(2^1), gf(2^2), gf(2^4) or gf(2^8). Their degrees sum to
 * 256. Stored evaluations depend on every choice made for GFB_IN_GF256. */
#ifndef GFB_PLAN_LINE_H
#define GFB_PLAN_LINE_H

#include "plan/bitplan.h"

/* A plan is chosen to need few products in GF(256), or few in GF(16), with k = gcd(m, 4). */
typedef enum gfb_lane_field { GFB_IN_GF256, GFB_IN_GF16 } gfb_lane_field;

typedef struct gfb_line_places {
    size_t count; /* 0: the line has too few */
    unsigned k;
    uint8_t point[256];
    uint8_t bits[256]; /* of the residue field */
} gfb_line_places;

gfb_line_places gfb_line_choose(unsigned degree, gfb_lane_field lane_field);

/* GFB_ERR_UNSUPPORTED if the line has too few places. */
gfb_status gfb_line_plan(gfb_arena *arena, gfb_bitplan *plan, const gfb_definition *definition,
                         gfb_lane_field lane_field);

#endif
