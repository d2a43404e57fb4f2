/* Short cuts for fields of one byte, under GFB_SHUFFLE. See kernels/planes/by_shuffle.h. */
#ifndef GFB_KERNELS_PLANES_BYTE_FIELDS_H
#define GFB_KERNELS_PLANES_BYTE_FIELDS_H

#include "kernels/planes/transpose.h"

/* Vectors of each row: as many sums as a panel has, if a block is that wide. */
#define ROW_VECS (PANEL < GFB_ROW_PANEL ? PLANE_VECS * PANEL / GFB_ROW_PANEL : PLANE_VECS)

/* Half a lane, from a field of up to 4 bits: the encoders fold into the logarithms. Such fields
 * are what the bilinear step multiplies in. Returns whether the plan is one of those. */
GFB_INLINE bool mul_half_lane(const gfb_lanes *lanes, uint8_t *z, const uint8_t *x,
                              const uint8_t *y, size_t count) {
    if (lanes->lane_bits != 4) return false;
    const vec nibble = vec_splat(15), decode = cell_load(lanes->decode.cells);
    const vec of_x = vec_lookup(logarithm_table(), cell_load(lanes->encode[0].cells));
    const vec of_y = vec_lookup(logarithm_table(), cell_load(lanes->encode[1].cells));
    for (size_t at = 0; at < count; at += VEC_BYTES) {
        vec u = vec_lookup(of_x, vec_load(x + at) & nibble);
        vec v = vec_lookup(of_y, vec_load(y + at) & nibble);
        vec_store(z + at, vec_lookup(decode, add_logarithms(u, v)));
    }
    return true;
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

/* The digits never leave the registers. */
GFB_INLINE void map_row_panel(gfb_planes out, const uint8_t *panel, gfb_planes in, size_t inputs,
                              size_t count, bool adding, const size_t width) {
    for (size_t at = 0; at < count; at += ROW_VECS * VEC_BYTES) {
        vec sums[GFB_ROW_PANEL * ROW_VECS] = {{0}};
        const uint8_t *cells = panel, *row = in.start + at;
        for (size_t left = inputs; left; left -= DIGITS, row += in.pitch) {
            vec digits[ROW_VECS][DIGITS];
            GFB_UNROLL
            for (size_t v = 0; v < ROW_VECS; v++)
                to_digits(digits[v], vec_load_once(row + v * VEC_BYTES));
            GFB_UNROLL
            for (size_t i = 0; i < DIGITS * width; i++, cells += CELL_SIZE) {
                const vec cell = cell_load(cells);
                GFB_UNROLL
                for (size_t v = 0; v < ROW_VECS; v++) {
                    vec *sum = &sums[i % width * ROW_VECS + v];
                    *sum = vec_xor3(*sum, cell_apply(cell, digits[v][i / width]), vec_zero());
                }
            }
        }
        GFB_UNROLL
        for (size_t i = 0; i < width * ROW_VECS; i++) {
            uint8_t *target = gfb_plane(out, i / ROW_VECS) + at + i % ROW_VECS * VEC_BYTES;
            if (adding) sums[i] ^= vec_load(target);
            vec_store(target, sums[i]);
        }
    }
}

static void map_rows(const gfb_map *map, gfb_planes out, gfb_planes in, size_t count, bool adding) {
    GFB_UNROLL
    for (size_t width = 1; width <= GFB_ROW_PANEL; width++)
        if (map->outputs == width)
            map_row_panel(out, map->cells, in, map->inputs, count, adding, width);
}

#endif
