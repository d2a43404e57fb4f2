/* One tile of a field of bytes maps the rows of B to those of C where they stand. That is the
 * shape of an erasure code. */
#ifndef GFB_MATRIX_IN_PLACE_H
#define GFB_MATRIX_IN_PLACE_H

#include "matrix/left.h"

/* Whether it could, given the tile's cells. */
bool gfb_suits_in_place(const gfb_product *product, const gfb_left *left);

/* Takes whole blocks only, and returns how many columns that has done. `digits` is scratch, for one
 * block of all of B's rows. */
size_t gfb_multiply_in_place(const gfb_product *product, const gfb_left *left, uint8_t *digits);

#endif
