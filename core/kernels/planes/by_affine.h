/* GFB_AFFINE: GFNI applies a cell, or multiplies a lane, in one instruction. Beyond
 * transpose.h's list, it needs vec_matrix, vec_affine, vec_aes_mul, and vec_sum_of_matrices, which
 * adds those of eight that the bits of a byte select. */
#ifndef GFB_KERNELS_PLANES_BY_AFFINE_H
#define GFB_KERNELS_PLANES_BY_AFFINE_H

#include "kernels/backend.h"

#define FAMILY GFB_AFFINE
#define DIGITS ((size_t)1) /* in a byte */
#define CELL_SIZE ((size_t)8)

GFB_INLINE vec cell_load(const uint8_t *cell) {
    return vec_matrix(gfb_load_word(cell, 8));
}

GFB_INLINE vec cell_apply(vec cell, vec digit) {
    return vec_affine(digit, cell);
}

GFB_INLINE void to_digits(vec *digits, vec bytes) {
    digits[0] = bytes;
}

/* The cells that multiply by a secret element: see gfb_byte_field. */
GFB_INLINE void cells_for_factor(vec *cells, const uint8_t *basis, uint8_t factor) {
    cells[0] = vec_sum_of_matrices(basis, factor);
}

/* For a paired lane, u·v = u0·v0 + u1·v1·β^2 + c·β, where c = u0·v1 + u1·v0 is unwanted. The
 * product of v and u's conjugate has exactly c as its coefficient of β, which cancels it. */
GFB_INLINE void lane_product(vec *digits, const gfb_lanes *lanes, vec u, vec v, const bool paired) {
    digits[0] = vec_aes_mul(u, v);
    if (!paired) return;
    vec twisted = vec_aes_mul(vec_affine(u, vec_matrix(lanes->conjugate)), v);
    digits[0] ^= vec_affine(twisted, vec_matrix(lanes->cross));
}

/* A digit of a lane's product as a value, which can be summed. */
GFB_INLINE vec digit_value(vec digit, const bool paired) {
    (void)paired;
    return digit;
}

#endif
