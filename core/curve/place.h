/* Places: the points of a curve over extensions of GF(q), each taken with its conjugates. */
#ifndef GFB_CURVE_PLACE_H
#define GFB_CURVE_PLACE_H

#include "curve/curve.h"

typedef enum gfb_place_kind {
    GFB_PLACE_FINITE, /* on the line */
    GFB_PLACE_SPLIT,
    GFB_PLACE_INERT,
    GFB_PLACE_RAMIFIED
} gfb_place_kind;

typedef struct gfb_place {
    const char *name;
    gfb_place_kind kind;
    gfb_poly poly;    /* under the place; zero at infinity */
    gfb_poly modulus; /* of the residue field, in t */
    gfb_poly x, y, w; /* values in t. At infinity, w stands for w/x^(genus+1). */
} gfb_place;

typedef struct gfb_fibre {
    size_t count;
    gfb_place places[2];
} gfb_fibre;

static inline size_t gfb_place_degree(const gfb_place *place) {
    return place->modulus.length - 1;
}

/* The places over a monic irreducible polynomial, or over infinity if it is zero. An inert place
 * that is too large to evaluate at gets only its kind and degree, as its products would not fit. */
gfb_status gfb_places_over(gfb_fibre *fibre, const gfb_curve *curve, gfb_poly poly);

/* The place with a multiplicity: its modulus is raised to that power, and its x and w then hold
 * their derivatives as well as their values. */
void gfb_place_thicken(gfb_place *thick, const gfb_curve *curve, const gfb_place *place,
                       size_t multiplicity);

/* Modulo that `power` of the place's modulus: what has this value there, and a derivative that is
 * not zero. */
gfb_poly gfb_local_parameter(const gfb_gfq *field, const gfb_place *place, const gfb_poly *power,
                             gfb_poly value);

/* Copy to the public form, in the arena. */
gfb_status gfb_place_publish(gfb_arena *arena, const gfb_curve_place **copy, const gfb_curve *curve,
                             const gfb_place *place);

/* Copy `length` coefficients, padded with zeros, to the arena. */
gfb_status gfb_poly_publish(gfb_arena *arena, gfb_polynomial *copy, gfb_poly poly, size_t length);

#endif
