/* A plan as three GF(2)-linear maps: x·y = decode(encode[0](x) ⊙ encode[1](y)).
 * It knows nothing of curves, and every back end starts from it. */
#ifndef GFB_PLAN_BITPLAN_H
#define GFB_PLAN_BITPLAN_H

#include "algebra/definition.h"

typedef struct gfb_bitplace {
    gfb_ring residue;
    size_t offset;    /* its value starts at this byte of the encoders' output */
    const char *name; /* NULL: known by its index */
    unsigned degree;  /* over GF(q) */
} gfb_bitplace;

typedef struct gfb_bitplan {
    const char *curve;
    unsigned k; /* q = 2^k */
    size_t place_count, value_size;
    gfb_bitplace *places;
    gfb_linear encode[2], decode;
} gfb_bitplan;

/* Append a place, in room that has been allocated. */
void gfb_bitplan_add_place(gfb_bitplan *plan, const gfb_ring *residue, unsigned degree);

/* From matrices over GF(q) that pass gfb_plan_verify(). */
gfb_status gfb_bitplan_from_matrices(gfb_arena *arena, gfb_bitplan *plan, const gfb_plan *matrices);

/* Make the plan take its operands through `into`, and give its product through `from`. */
gfb_status gfb_bitplan_change_basis(gfb_arena *arena, gfb_bitplan *plan, const gfb_linear *into,
                                    const gfb_linear *from);

#endif
