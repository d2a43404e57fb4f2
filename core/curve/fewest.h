/* The algorithm with the fewest products that we can find: over all subfields, the line and our
 * good curves, the cheapest recipe that works. */
#ifndef GFB_CURVE_FEWEST_H
#define GFB_CURVE_FEWEST_H

#include "curve/follow.h"

/* The ring is a field over `base`. `curve` may be "line", an equation over the base, or NULL. */
gfb_status gfb_fewest(const gfb_construction **construction, const gfb_ring *ring,
                      const gfb_gfq *base, const char *curve, uint64_t seed);

#endif
