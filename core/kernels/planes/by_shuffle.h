/* GFB_SHUFFLE: every product is a look-up in a register of 16 bytes. Beyond
 * transpose.h's list, it needs vec_table, vec_lookup (0 where an index has its top
 * bit set), vec_add, vec_add_saturating, vec_subtract and vec_min, all on unsigned bytes;
 * vec_where_top(a, b), which is a where b has its top bit set and otherwise 0; vec_sum_of_tables,
 * which adds those of eight pairs of tables that the bits of a byte select; and vec_deal, which
 * deals the bytes in turn to the 16-byte parts of a vector. */
#ifndef GFB_KERNELS_PLANES_BY_SHUFFLE_H
#define GFB_KERNELS_PLANES_BY_SHUFFLE_H

#include "kernels/backend.h"

#define FAMILY GFB_SHUFFLE
#define DIGITS ((size_t)2) /* in a byte */
#define CELL_SIZE ((size_t)16)

GFB_INLINE vec cell_load(const uint8_t *cell) {
    return vec_table(cell);
}

GFB_INLINE vec cell_apply(vec cell, vec digit) {
    return vec_lookup(cell, digit);
}

GFB_INLINE void to_digits(vec *digits, vec bytes) {
    digits[0] = bytes & vec_splat(15);
    digits[1] = vec_shift_down(bytes) & vec_splat(15);
}

/* The cells that multiply by a secret element: see gfb_byte_field. */
GFB_INLINE void cells_for_factor(vec *cells, const uint8_t *basis, uint8_t factor) {
    vec_sum_of_tables(cells, basis, factor);
}

/* Logarithms to the base a in gf(2^4). Zero's keeps its top bit through logarithm_of_product(). */
GFB_INLINE vec logarithm_table(void) {
    static const uint8_t table[16] = {0xff, 0, 1, 4, 2, 8, 5, 10, 3, 14, 9, 7, 6, 13, 11, 12};
    return vec_table(table);
}

/* Entry i is a^(i + offset), for an offset up to 3. */
GFB_INLINE vec power_table(size_t offset) {
    static const uint8_t table[19] = {1, 2,  4,  8,  3, 6, 12, 11, 5, 10,
                                      7, 14, 15, 13, 9, 1, 2,  4,  8};
    return vec_table(table + offset);
}

/* The sum modulo 15: below 15, subtracting 15 wraps round to something larger. */
GFB_INLINE vec add_logarithms(vec u, vec v) {
    vec sum = vec_add_saturating(u, v);
    return vec_min(sum, vec_subtract(sum, vec_splat(15)));
}

GFB_INLINE vec logarithm_of_product(vec u, vec v) {
    return add_logarithms(vec_lookup(logarithm_table(), u), vec_lookup(logarithm_table(), v));
}

/* The digits that the decoder reads for one lane. A full lane is Karatsuba's rule:
 * (u0 + u1·β)(v0 + v1·β) = u0·v0 + a^3·u1·v1 + ((u0 + u1)(v0 + v1) + u0·v0)·β. */
GFB_INLINE void lane_product(vec *digits, const gfb_lanes *lanes, vec left, vec right,
                             const bool paired) {
    (void)lanes;
    vec u[2], v[2];
    to_digits(u, left);
    to_digits(v, right);
    digits[0] = logarithm_of_product(u[0], v[0]);
    digits[1] = logarithm_of_product(u[1], v[1]);
    if (paired) return;
    vec low = vec_lookup(power_table(0), digits[0]);
    digits[0] = low ^ vec_lookup(power_table(3), digits[1]);
    digits[1] = low ^ vec_lookup(power_table(0), logarithm_of_product(u[0] ^ u[1], v[0] ^ v[1]));
}

/* A digit of a lane's product as a value, which can be summed. */
GFB_INLINE vec digit_value(vec digit, const bool paired) {
    if (paired) return vec_lookup(power_table(0), digit);
    return digit;
}

#endif
