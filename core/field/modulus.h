/* Reads a modulus. */
#ifndef GFB_FIELD_MODULUS_H
#define GFB_FIELD_MODULUS_H

#include "algebra/ring.h"
#include "support/text.h"

/* A monic polynomial in any one letter, over the field with the modulus `base`. Its coefficients
 * are numbers, or polynomials in a. Stops at whatever cannot continue it. */
gfb_status gfb_read_polynomial(gfb_scanner *text, gfb_ring *ring, uint32_t base);

/* Digits with no prefix, whose bits are a binary polynomial. */
gfb_status gfb_read_integer_modulus(gfb_scanner *text, gfb_ring *ring, unsigned radix);

/* The exponents of a binary polynomial's terms, such as 163,7,6,3,0, perhaps in brackets. */
gfb_status gfb_read_exponents(gfb_scanner *text, gfb_ring *ring);

/* Refuse a field of `bits` > GFB_MAX_DEGREE. */
gfb_status gfb_refuse_degree(gfb_scanner *text);

/* Whether the word that joins a tower to its base comes next. */
bool gfb_at_over(gfb_scanner text);

#endif
