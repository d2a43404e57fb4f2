/* Fields of one byte, whose elements are planes as they stand. See transpose.h. */
#ifndef GFB_KERNELS_PLANES_BYTE_FIELDS_H
#define GFB_KERNELS_PLANES_BYTE_FIELDS_H

#include "kernels/planes/transpose.h"

GFB_INLINE vec times_cells(const vec *cells, vec bytes) {
    vec digits[DIGITS], product = vec_zero();
    to_digits(digits, bytes);
    GFB_UNROLL
    for (size_t d = 0; d < DIGITS; d++) product ^= cell_apply(cells[d], digits[d]);
    return product;
}

GFB_INLINE void scale_bytes_loop(const vec *cells, gfb_operands arrays, vec mask) {
    const uint8_t *x = arrays.x, *y = arrays.y;
    size_t at = 0;
    for (; at + 4 * VEC_BYTES <= arrays.count; at += 4 * VEC_BYTES) {
        vec z[4];
        GFB_UNROLL
        for (size_t i = 0; i < 4; i++) {
            z[i] = times_cells(cells, vec_load_once(x + at + i * VEC_BYTES));
            if (y) z[i] ^= vec_load(y + at + i * VEC_BYTES) & mask;
        }
        GFB_UNROLL
        for (size_t i = 0; i < 4; i++) vec_store(arrays.z + at + i * VEC_BYTES, z[i]);
    }
    for (; at + VEC_BYTES <= arrays.count; at += VEC_BYTES) {
        vec z = times_cells(cells, vec_load(x + at));
        if (y) z ^= vec_load(y + at) & mask;
        vec_store(arrays.z + at, z);
    }
    if (at == arrays.count) return;
    vec z = times_cells(cells, vec_load_part(x + at, arrays.count - at));
    if (y) z ^= vec_load_part(y + at, arrays.count - at) & mask;
    vec_store_part(arrays.z + at, z, arrays.count - at);
}

/* The factor's cells are made in registers, and never stored. */
static gfb_floor scale_bytes(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                             size_t count, const uint8_t *factor) {
    const gfb_byte_field *field = context;
    vec cells[DIGITS];
    cells_for_factor(cells, field->basis, *factor);
    if (!y)
        scale_bytes_loop(cells, (gfb_operands){z, x, NULL, count, NULL}, vec_zero());
    else if (TILE_STEP == 1 && field->mask == 0xff) /* three-input logic masks for nothing */
        scale_bytes_loop(cells, (gfb_operands){z, x, y, count, NULL}, ~vec_zero());
    else
        scale_bytes_loop(cells, (gfb_operands){z, x, y, count, NULL}, vec_splat(field->mask));
    return gfb_floor_here(0);
}

#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
/* Half a lane, from a field of up to 4 bits: the encoders fold into the logarithms. Such fields
 * are what the bilinear step multiplies in. */
static gfb_floor mul_half_lane(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                               size_t count, const uint8_t *factor) {
    const gfb_lanes *lanes = context;
    (void)factor;
    if (!y) y = x;
    const vec nibble = vec_splat(15), decode = cell_load(lanes->decode.cells);
    const vec of_x = vec_lookup(logarithm_table(), cell_load(lanes->encode[0].cells));
    const vec of_y = vec_lookup(logarithm_table(), cell_load(lanes->encode[1].cells));
    size_t at = 0;
    for (; at + VEC_BYTES <= count; at += VEC_BYTES) {
        vec u = vec_lookup(of_x, vec_load(x + at) & nibble);
        vec v = vec_lookup(of_y, vec_load(y + at) & nibble);
        vec_store(z + at, vec_lookup(decode, add_logarithms(u, v)));
    }
    if (at < count) {
        vec u = vec_lookup(of_x, vec_load_part(x + at, count - at) & nibble);
        vec v = vec_lookup(of_y, vec_load_part(y + at, count - at) & nibble);
        vec_store_part(z + at, vec_lookup(decode, add_logarithms(u, v)), count - at);
    }
    return gfb_floor_here(0);
}

/* For elements of one byte, the sum of x·y is that of s_j·2^j, where s_j sums the x whose y has bit
 * j. That takes no look-ups, and leaves eight vectors each of s and of powers. */
GFB_INLINE void sum_by_bits(vec *sums, vec *powers, const uint8_t *x, const uint8_t *y,
                            size_t count) {
    vec own[8] = {{0}};
    for (size_t at = 0; at < count; at += VEC_BYTES) {
        gfb_prefetch_ahead(x + at, VEC_BYTES);
        gfb_prefetch_ahead(y + at, VEC_BYTES);
        const vec left = vec_load_once(x + at);
        vec right = vec_load(y + at);
        GFB_UNROLL
        for (size_t j = 8; j--; right = vec_add(right, right)) own[j] ^= vec_where_top(left, right);
    }
    GFB_UNROLL
    for (size_t j = 0; j < 8; j++) sums[j] = own[j], powers[j] = vec_splat((uint8_t)(1 << j));
}
#endif

#endif
