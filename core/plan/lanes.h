/* A plan lowered to byte lanes, the only products that vector kernels know.
 *
 * A full lane is one product in GF(256), and a paired lane two products in GF(16). Places of 1, 2
 * or 4 bits take half a lane; any other residue field is multiplied by its own line plan. */
#ifndef GFB_PLAN_LANES_H
#define GFB_PLAN_LANES_H

#include "plan/bitplan.h"

/* How a back end multiplies a lane. Below, GF(256) = GF(16)[β], with β^2 = β + a^3. */
typedef enum gfb_family {
    GFB_SLICED,  /* full: the AES field. Paired: a value to each nibble. */
    GFB_SHUFFLE, /* full: u0 + u1·β, with u0 in the low nibble. Paired: a value to each nibble. */
    GFB_AFFINE   /* full: the AES field. Paired: u0 + u1·β there; the product is p0 + p1·β^2. */
} gfb_family;

enum { GFB_GF16_MODULUS = 0x13, GFB_BETA_NORM = 8 };

typedef struct gfb_lane_plan {
    size_t full, paired; /* the full lanes come first */
    gfb_linear encode[2], decode;
} gfb_lane_plan;

/* Without `pairing`, every place takes a full lane. */
gfb_status gfb_lower_to_lanes(gfb_arena *arena, gfb_lane_plan *lanes, const gfb_bitplan *plan,
                              gfb_family family, bool pairing);

/* The AES-field byte u0 + u1·β, for the nibbles (u0, u1) of `pair`. */
typedef struct gfb_beta_basis {
    uint8_t of_pair[256], pair_of[256];
} gfb_beta_basis;

gfb_beta_basis gfb_beta_basis_new(void);

#endif
