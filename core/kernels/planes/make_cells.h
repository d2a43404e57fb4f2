/* Makes cells from a block of values, in registers. See transpose.h. */
#ifndef GFB_KERNELS_PLANES_MAKE_CELLS_H
#define GFB_KERNELS_PLANES_MAKE_CELLS_H

#include "kernels/planes/apply_cells.h"

#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
/* For each value, the four bytes 0, u, v and u + v. */
GFB_INLINE void spans(vec *quads, vec u, vec v) {
    vec even[2], odd[2];
    vec_zip(&even[0], &even[1], vec_zero(), v);
    vec_zip(&odd[0], &odd[1], u, u ^ v);
    vec_zip(&quads[0], &quads[1], even[0], odd[0]);
    vec_zip(&quads[2], &quads[3], even[1], odd[1]);
}

/* Entry i of a table is entry i % 4 of the first two images' span, plus entry i / 4 of the others'.
 */
static void expand(const gfb_map *map, uint8_t *cells, const uint8_t *values) {
    static const uint8_t across[16] = {0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3};
    static const uint8_t down[16] = {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3};
    const uint8_t *own_cells = map->cells;
    for (size_t at = 0; at < GFB_BLOCK; at += VEC_BYTES) {
        vec digits[2], images[4] = {{0}}, low[4], high[4];
        to_digits(digits, vec_deal(vec_load(values + at)));
        add_digits(images, 4, own_cells, digits, 2);
        spans(low, images[0], images[1]);
        spans(high, images[2], images[3]);
        GFB_UNROLL
        for (size_t i = 0; i < 16; i++) {
            const vec first = vec_splat((uint8_t)(i % 4 * 4));
            vec_store(cells + 16 * at + i * VEC_BYTES,
                      vec_lookup(low[i / 4], vec_table(across) | first) ^
                          vec_lookup(high[i / 4], vec_table(down) | first));
        }
    }
}
#else
static void expand(const gfb_map *map, uint8_t *cells, const uint8_t *values) {
    const gfb_map own = *map;
    for (size_t at = 0; at < GFB_BLOCK; at += VEC_BYTES) {
        vec planes[8] = {{0}};
        const vec digits[2] = {vec_load(values + at),
                               vec_load(values + (own.inputs - 1) * GFB_BLOCK + at)};
        if (own.inputs == 2)
            add_digits(planes, 8, own.cells, digits, 2);
        else
            add_digits(planes, 8, own.cells, digits, 1);
        store_planes(cells + 8 * at, 16, planes, 8, NULL);
    }
}
#endif

#endif
