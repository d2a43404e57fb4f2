/* Small subfields of a large field. All here is public. */
#ifndef GFB_ALGEBRA_SUBFIELD_H
#define GFB_ALGEBRA_SUBFIELD_H

#include "algebra/gfq.h"
#include "algebra/linear.h"
#include "algebra/ring.h"
#include "support/random.h"

/* `units` are the images in `ring` of 1, a, a², ..., for a field whose degree divides the ring's.
 */
typedef struct gfb_subfield {
    const gfb_ring *ring;
    const gfb_gfq *field;
    gfb_bits units[8];
} gfb_subfield;

void gfb_subfield_find(gfb_subfield *self, const gfb_ring *ring, const gfb_gfq *field);

gfb_bits gfb_subfield_element(const gfb_subfield *self, unsigned value);

gfb_bits gfb_draw_element(gfb_rng *rng, unsigned degree);

/* Some field of degree n over `base`, as a tower. */
gfb_status gfb_draw_tower(gfb_arena *work, gfb_ring *tower, gfb_rng *rng, const gfb_gfq *base,
                          unsigned n);

#endif
