/* Layers of the additive FFT on planes. See transpose.h and kernels/layers.h.
 *
 * The data lies in groups of one, two or four vectors, each vector one byte of the same elements.
 * A twiddle in a subfield acts on each smaller group alone. */
#ifndef GFB_KERNELS_PLANES_PLANE_LAYERS_H
#define GFB_KERNELS_PLANES_PLANE_LAYERS_H

#include "kernels/planes/byte_fields.h"

#define TWIDDLE_VECS(planes) (((planes) * (planes)*DIGITS * CELL_SIZE + VEC_BYTES - 1) / VEC_BYTES)

GFB_INLINE void load_vecs(vec *values, const uint8_t *bytes, const size_t count) {
    GFB_UNROLL
    for (size_t i = 0; i < count; i++) values[i] = vec_load_once(bytes + i * VEC_BYTES);
}

GFB_INLINE void store_vecs(uint8_t *bytes, const vec *values, const size_t count) {
    GFB_UNROLL
    for (size_t i = 0; i < count; i++) vec_store(bytes + i * VEC_BYTES, values[i]);
}

GFB_INLINE void add_vecs(vec *z, const vec *x, const uint8_t *y, const size_t count) {
    GFB_UNROLL
    for (size_t i = 0; i < count; i++) z[i] = x[i] ^ vec_load(y + i * VEC_BYTES);
}

GFB_INLINE void add_group(vec *z, const vec *x, const size_t count) {
    GFB_UNROLL
    for (size_t i = 0; i < count; i++) z[i] ^= x[i];
}

/* The cells of a twiddle of one plane stay in registers. */
typedef struct plane_twiddle {
    const uint8_t *cells;
    vec loaded[DIGITS];
} plane_twiddle;

GFB_INLINE plane_twiddle twiddle_at(const vec *cells) {
    plane_twiddle twiddle = {.cells = (const uint8_t *)cells};
    GFB_UNROLL
    for (size_t d = 0; d < DIGITS; d++)
        twiddle.loaded[d] = cell_load(twiddle.cells + d * CELL_SIZE);
    return twiddle;
}

GFB_INLINE void plane_butterfly(vec *u, vec *v, const plane_twiddle *twiddle, const bool inverse,
                                const size_t planes) {
    const uint8_t *cells = twiddle->cells;
    if (planes > 1) __asm__ volatile("" : "+r"(cells)); /* too many to keep: load each anew */
    if (inverse) add_group(v, u, planes);
    GFB_UNROLL
    for (size_t i = 0; i < planes; i++) {
        vec digits[DIGITS];
        to_digits(digits, v[i]);
        GFB_UNROLL
        for (size_t o = 0; o < planes; o++) {
            vec terms[2] = {vec_zero(), vec_zero()};
            GFB_UNROLL
            for (size_t d = 0; d < DIGITS; d++) {
                const uint8_t *cell = cells + (gfb_pairs_before(o, i) * DIGITS + d) * CELL_SIZE;
                terms[d] = cell_apply(planes > 1 ? cell_load(cell) : twiddle->loaded[d], digits[d]);
            }
            if (DIGITS > 1) u[o] = vec_xor3(u[o], terms[0], terms[1]);
            if (DIGITS == 1) u[o] ^= terms[0];
        }
    }
    if (!inverse) add_group(v, u, planes);
}

GFB_INLINE gfb_floor one_plane_layer(const void *context, const gfb_layer *layer,
                                     const bool inverse, const size_t planes) {
    const size_t half = layer->half, bytes = layer->bytes;
    vec cells[TWIDDLE_VECS(GFB_MOST_TWIDDLE_PLANES)];
    (void)context;
    load_vecs(cells, layer->twiddle, TWIDDLE_VECS(planes));
    for (size_t block = 0; block < layer->blocks; block++) {
        if (block) add_vecs(cells, cells, gfb_step_to(layer, block), TWIDDLE_VECS(planes));
        const plane_twiddle twiddle = twiddle_at(cells);
        uint8_t *x = layer->x + 2 * half * block;
        for (const uint8_t *end = x + bytes; x < end; x += planes * VEC_BYTES) {
            vec u[GFB_MOST_TWIDDLE_PLANES], v[GFB_MOST_TWIDDLE_PLANES];
            load_vecs(u, x, planes), load_vecs(v, x + half, planes);
            plane_butterfly(u, v, &twiddle, inverse, planes);
            store_vecs(x, u, planes), store_vecs(x + half, v, planes);
        }
    }
    return gfb_floor_here(0);
}

/* The four quarters of a block pass through both layers in registers. */
GFB_INLINE gfb_floor two_plane_layers(const void *context, const gfb_layer *layers,
                                      const bool inverse, const size_t wide_planes,
                                      const size_t planes) {
    const size_t quarter = layers[1].half, bytes = layers[1].bytes, vecs = TWIDDLE_VECS(planes);
    vec cells[3][TWIDDLE_VECS(2)];
    (void)context;
    load_vecs(cells[0], layers[0].twiddle, TWIDDLE_VECS(wide_planes));
    load_vecs(cells[1], layers[1].twiddle, vecs);
    for (size_t block = 0; block < layers->blocks; block++) {
        if (block) {
            add_vecs(cells[0], cells[0], gfb_step_to(layers, block), TWIDDLE_VECS(wide_planes));
            add_vecs(cells[1], cells[2], gfb_step_to(layers + 1, 2 * block), vecs);
        }
        add_vecs(cells[2], cells[1], layers[1].steps, vecs);
        const plane_twiddle whole = twiddle_at(cells[0]), lower = twiddle_at(cells[1]),
                            upper = twiddle_at(cells[2]);
        uint8_t *x = layers->x + 4 * quarter * block;
        for (const uint8_t *end = x + bytes; x < end; x += planes * VEC_BYTES) {
            vec part[4][2];
            GFB_UNROLL
            for (size_t i = 0; i < 4; i++) load_vecs(part[i], x + i * quarter, planes);
            if (inverse) {
                plane_butterfly(part[0], part[1], &lower, true, planes);
                plane_butterfly(part[2], part[3], &upper, true, planes);
            }
            GFB_UNROLL
            for (size_t i = 0; i < 2 * planes; i += wide_planes)
                plane_butterfly(&part[i / planes][i % planes], &part[2 + i / planes][i % planes],
                                &whole, inverse, wide_planes);
            if (!inverse) {
                plane_butterfly(part[0], part[1], &lower, false, planes);
                plane_butterfly(part[2], part[3], &upper, false, planes);
            }
            GFB_UNROLL
            for (size_t i = 0; i < 4; i++) store_vecs(x + i * quarter, part[i], planes);
        }
    }
    return gfb_floor_here(0);
}

GFB_DEFINE_LAYER_KERNEL(layer_of_1, one_plane_layer, 1)
GFB_DEFINE_LAYER_KERNEL(layer_of_2, one_plane_layer, 2)
GFB_DEFINE_LAYER_KERNEL(layer_of_4, one_plane_layer, 4)
GFB_DEFINE_LAYER_KERNEL(layers_of_1_1, two_plane_layers, 1, 1)
GFB_DEFINE_LAYER_KERNEL(layers_of_1_2, two_plane_layers, 1, 2)
GFB_DEFINE_LAYER_KERNEL(layers_of_2_2, two_plane_layers, 2, 2)

static gfb_layer_kernel *plane_layers(size_t planes, size_t next_planes) {
    if (!next_planes) return planes == 1 ? layer_of_1 : planes == 2 ? layer_of_2 : layer_of_4;
    if (planes > 2 || next_planes > 2) return NULL;
    return planes == 2 ? layers_of_2_2 : next_planes == 2 ? layers_of_1_2 : layers_of_1_1;
}

GFB_INLINE void regroup_loop(uint8_t *z, const uint8_t *x, size_t bytes, const uint8_t *shear,
                             const bool back, const size_t planes) {
    vec cells[DIGITS];
    for (size_t d = 0; d < DIGITS; d++)
        cells[d] = shear ? cell_load(shear + d * CELL_SIZE) : vec_zero();
    for (size_t at = 0; at < bytes; at += planes * VEC_BYTES) {
        vec group[GFB_MOST_TWIDDLE_PLANES];
        if (!back) gfb_prefetch_ahead(x + at, planes * VEC_BYTES);
        if (back)
            load_vecs(group, x + at, planes);
        else
            load_planes(group, x + at, ANY_ORDER, planes);
        if (shear) group[0] ^= times_cells(cells, group[1]);
        if (back)
            store_planes(z + at, ANY_ORDER, group, planes, NULL);
        else
            store_vecs(z + at, group, planes);
    }
}

GFB_INLINE void regroup_one_way(uint8_t *z, const uint8_t *x, size_t bytes, size_t planes,
                                const uint8_t *shear, const bool back) {
    if (planes == 4)
        regroup_loop(z, x, bytes, NULL, back, 4);
    else if (shear)
        regroup_loop(z, x, bytes, shear, back, 2);
    else
        regroup_loop(z, x, bytes, NULL, back, 2);
}

static gfb_floor regroup(uint8_t *z, const uint8_t *x, size_t bytes, size_t planes,
                         const uint8_t *shear, bool back) {
    if (back)
        regroup_one_way(z, x, bytes, planes, shear, true);
    else
        regroup_one_way(z, x, bytes, planes, shear, false);
    return gfb_floor_here(0);
}

#endif
