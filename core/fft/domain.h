/* The points of an additive FFT, and the forms in which its rows can be held.
 *
 * Point i is the sum of the basis vectors b_j for the set bits j of i. The polynomial W_j vanishes
 * on the first 2^j points, and is linear. Layer j pairs rows that are 2^j apart, and the block that
 * starts at row s has the twiddle W_j(shift + point s) / W_j(b_j). */
#ifndef GFB_FFT_DOMAIN_H
#define GFB_FFT_DOMAIN_H

#include "arrays/arithmetic.h"

enum { GFB_MOST_LAYERS = 63 };

/* How rows are held from the first layer to the last: as elements, in the form that suits chains of
 * products; or as planes, which multiply by a twiddle with a few cells. */
typedef struct gfb_form {
    const gfb_routine *into, *from; /* a change of basis; optional */
    size_t planes;                  /* in a group, or 0 for elements */
    const uint8_t *shear;           /* cells that make the same change quicker: see regroup() */
    size_t grain;                   /* elements that a kernel takes at a time: a power of two */
    gfb_layer_kernel *kernel;       /* for elements */
    const void *context;

    size_t twiddle_size;
    uint8_t *steps; /* a square: for each layer, the steps of a gfb_layer */

    /* For planes. In a nested basis, the first byte or two of a group are a subfield. */
    bool nested;
    uint8_t *twiddles_of_bits;
    uint8_t *spans; /* like `steps`: the planes that each and the earlier ones need */

    /* For one element to enter or leave, and for a butterfly: of elements, or of 1, 2 or 4 planes.
     */
    double converting, butterfly[GFB_MOST_TWIDDLE_PLANES + 1];
} gfb_form;

struct gfb_domain {
    gfb_arena arena;
    const gfb_field *field;
    const gfb_arithmetic *arithmetic;
    unsigned threads, dimension;
    unsigned layers; /* the dimension, or GFB_MOST_LAYERS if that is less */

    /* For each layer: b_j; W_j(b_j) and its inverse; the derivative of W_j / W_j(b_j). */
    uint8_t *basis, *heights, *inverse_heights, *slopes;
    unsigned unit_slopes; /* so many are the identity from the first, as on a Cantor basis */

    gfb_form elements;
    gfb_form planes; /* unless it has none */
};

/* Add point `index` to an element. */
static inline void gfb_add_point(const gfb_domain *domain, uint8_t *sum, size_t index) {
    const size_t size = domain->arithmetic->size;
    for (; index; index &= index - 1)
        gfb_add_bytes(sum, sum, domain->basis + (size_t)__builtin_ctzll(index) * size, size);
}

#endif
