/* A field as its users see it: a ring, and the layout of its elements. */
#ifndef GFB_ALGEBRA_DEFINITION_H
#define GFB_ALGEBRA_DEFINITION_H

#include "algebra/flat.h"

/* Layouts that kernels can undo in registers. They are undone in this order. */
enum {
    GFB_REVERSE_BYTES = 1,
    GFB_REVERSE_BITS = 2, /* within each byte */
    GFB_TIMES_X = 4       /* the stored value, times x, is the element */
};

typedef struct gfb_definition {
    gfb_ring ring;
    gfb_linear into_ring, from_ring; /* the layout, an isomorphism; optional */
    unsigned bit_order;              /* the same layout as GFB_REVERSE_BYTES etc., or 0 */
    gfb_flat flat;                   /* of the ring */
} gfb_definition;

/* The plain layout. GFB_ERR_SPEC if the ring is not a field. */
gfb_status gfb_define(gfb_arena *arena, gfb_definition *definition, const gfb_ring *ring,
                      bool known_field);

/* Replace the layout. */
gfb_status gfb_define_bit_order(gfb_arena *arena, gfb_definition *definition, unsigned bit_order);
gfb_status gfb_define_normal_basis(gfb_arena *arena, gfb_definition *definition);

/* The flat form, with maps to and from the users' layout. */
gfb_status gfb_definition_flat(gfb_arena *arena, gfb_flat *flat, const gfb_definition *definition);

/* The reference product, in constant time, and its identity. */
gfb_bits gfb_definition_mul(const gfb_definition *definition, const gfb_bits *x, const gfb_bits *y);
gfb_bits gfb_definition_one(const gfb_definition *definition);

#endif
