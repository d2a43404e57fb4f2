/* Linear maps on byte planes. See transpose.h. */
#ifndef GFB_KERNELS_PLANES_APPLY_CELLS_H
#define GFB_KERNELS_PLANES_APPLY_CELLS_H

#include "kernels/planes/transpose.h"

/* The digits of `count` planes. A plane's second digit follows its first. */
GFB_INLINE void planes_to_digits(vec *digits, const vec *planes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        GFB_UNROLL
        for (size_t v = 0; v < PLANE_VECS; v++) {
            vec parts[DIGITS];
            to_digits(parts, planes[i * PLANE_VECS + v]);
            GFB_UNROLL
            for (size_t d = 0; d < DIGITS; d++)
                digits[(i * DIGITS + d) * PLANE_VECS + v] = parts[d];
        }
    }
}

static void swap_nibbles(const gfb_planes out[2], const gfb_planes in[2], size_t count) {
    const gfb_planes low = out[0], high = out[1], first = in[0], second = in[1];
    for (size_t i = 0; i < count; i++) {
        GFB_UNROLL
        for (size_t at = 0; at < GFB_BLOCK; at += VEC_BYTES) {
            vec u = vec_load(gfb_plane(first, i) + at), v;
            if (second.start) {
                v = vec_load(gfb_plane(second, i) + at);
                const vec moved = (vec_shift_down(u) ^ v) & vec_splat(15);
                u ^= vec_shift_up(moved);
                v ^= moved;
            } else {
                v = vec_shift_down(u) & vec_splat(15);
                u &= vec_splat(15);
            }
            vec_store(gfb_plane(low, i) + at, u);
            vec_store(gfb_plane(high, i) + at, v);
        }
    }
}

/* sums += `step` inputs, through a panel of cells. Two at a time suit three-input XORs. */
GFB_INLINE void add_inputs(vec *sums, const uint8_t *cells, gfb_planes digits, const size_t width,
                           const size_t step) {
    vec in[2][PLANE_VECS];
    GFB_UNROLL
    for (size_t i = 0; i < step * PLANE_VECS; i++)
        in[i / PLANE_VECS][i % PLANE_VECS] =
            vec_load_once(gfb_plane(digits, i / PLANE_VECS) + i % PLANE_VECS * VEC_BYTES);
    GFB_UNROLL
    for (size_t o = 0; o < width; o++) {
        const vec first = cell_load(cells + o * CELL_SIZE);
        const vec second = cell_load(cells + ((step - 1) * width + o) * CELL_SIZE);
        GFB_UNROLL
        for (size_t v = 0; v < PLANE_VECS; v++) {
            vec *sum = &sums[o * PLANE_VECS + v];
            vec term = cell_apply(first, in[0][v]);
            if (step == 2)
                *sum = vec_xor3(*sum, term, cell_apply(second, in[1][v]));
            else
                *sum ^= term;
        }
    }
}

GFB_INLINE void map_tile(gfb_planes out, const uint8_t *cells, gfb_planes digits, size_t inputs,
                         bool adding, const size_t width) {
    vec sums[PANEL * PLANE_VECS];
    GFB_UNROLL
    for (size_t i = 0; i < width * PLANE_VECS; i++) sums[i] = vec_zero();
    add_inputs(sums, cells, digits, width, 1);
    cells += width * CELL_SIZE;
    digits.start += digits.pitch;
    for (; inputs > TILE_STEP; inputs -= TILE_STEP) {
        add_inputs(sums, cells, digits, width, TILE_STEP);
        cells += TILE_STEP * width * CELL_SIZE;
        digits.start += TILE_STEP * digits.pitch;
    }
    if (TILE_STEP > 1 && inputs > 1) add_inputs(sums, cells, digits, width, 1);
    GFB_UNROLL
    for (size_t i = 0; i < width * PLANE_VECS; i++) {
        uint8_t *target = gfb_plane(out, i / PLANE_VECS) + i % PLANE_VECS * VEC_BYTES;
        if (adding) sums[i] ^= vec_load(target);
        vec_store(target, sums[i]);
    }
}

/* The panel of outputs that starts at `first`. Returns its width. */
GFB_INLINE size_t map_panel_at(gfb_planes out, const gfb_map *map, size_t first, gfb_planes digits,
                               bool adding) {
    const size_t width = gfb_min(PANEL, map->outputs - first);
    const uint8_t *cells = map->cells + first * map->inputs * CELL_SIZE;
    GFB_UNROLL
    for (size_t constant = PANEL; constant > 0; constant--)
        if (width == constant) map_tile(out, cells, digits, map->inputs, adding, constant);
    return width;
}

static void map_planes(const gfb_map *map, gfb_planes out, gfb_planes digits, bool adding) {
    const gfb_map copy = *map; /* which stores to the planes cannot change */
    for (size_t first = 0; first < copy.outputs; first += PANEL, out.start += PANEL * out.pitch)
        map_panel_at(out, &copy, first, digits, adding);
}

/* The same, between consecutive planes. */
static size_t map_panel(vec *out, const gfb_map *map, size_t first, const vec *digits) {
    return map_panel_at((gfb_planes){(uint8_t *)out, GFB_BLOCK}, map, first,
                        (gfb_planes){(uint8_t *)digits, GFB_BLOCK}, false);
}

GFB_INLINE void map_digits(vec *out, const gfb_map *map, const vec *digits) {
    for (size_t first = 0; first < map->outputs; first += PANEL)
        map_panel(out + first * PLANE_VECS, map, first, digits);
}

static void apply(const gfb_map *map, uint8_t *out, const uint8_t *in, uint8_t *scratch) {
    const vec *digits = (const vec *)in;
    if (DIGITS > 1 || in == out) {
        planes_to_digits((vec *)scratch, digits, gfb_divide_up(map->inputs, DIGITS));
        digits = (const vec *)scratch;
    }
    map_digits((vec *)out, map, digits);
}

/* sums[o] += cell (d, o) applied to digit d, for all `count` digits in registers. */
GFB_INLINE void add_digits(vec *sums, const size_t outputs, const uint8_t *cells, const vec *digits,
                           const size_t count) {
    GFB_UNROLL
    for (size_t d = 0; d < count; d += 2) {
        GFB_UNROLL
        for (size_t o = 0; o < outputs; o++) {
            const uint8_t *cell = cells + (d * outputs + o) * CELL_SIZE;
            vec term = cell_apply(cell_load(cell), digits[d]);
            if (d + 1 == count)
                sums[o] ^= term;
            else
                sums[o] =
                    vec_xor3(sums[o], term,
                             cell_apply(cell_load(cell + outputs * CELL_SIZE), digits[d + 1]));
        }
    }
}

GFB_INLINE void load_digits(vec *digits, const uint8_t *elements, const size_t size,
                            const size_t bytes) {
    vec planes[8];
    load_planes(planes, elements, ANY_ORDER, size);
    GFB_UNROLL
    for (size_t b = 0; b < bytes; b++) to_digits(digits + b * DIGITS, planes[b]);
}

GFB_INLINE void transform_loop(const gfb_transform *transform, gfb_operands arrays,
                               const uint8_t *cells, const size_t bytes, const bool masking) {
    const size_t size = gfb_size_for(8 * bytes), last = (bytes - 1) * DIGITS;
    const bool square = bytes <= 2 || transform->map.inputs > last;
    const vec mask = vec_repeat(masking ? transform->mask : UINT64_MAX);
    const size_t kept = bytes <= 2 ? bytes * bytes * DIGITS : 0;
    vec few[4 * DIGITS]; /* stores to z cannot change these, so they stay in registers */
    for (size_t i = 0; i < kept; i++) few[i] = cell_load(cells + i * CELL_SIZE);
    for (size_t at = 0; at < arrays.count * size; at += VEC_BYTES * size) {
        vec digits[8 * DIGITS], sums[8] = {{0}};
        load_digits(digits, arrays.x + at, size, bytes);
        GFB_UNROLL
        for (size_t i = 0; i < kept; i++) sums[i % bytes] ^= cell_apply(few[i], digits[i / bytes]);
        if (bytes > 2) add_digits(sums, bytes, cells, digits, last);
        if (bytes > 2 && square)
            add_digits(sums, bytes, cells + last * bytes * CELL_SIZE, digits + last, DIGITS);
        zip_rounds(sums, size, __builtin_ctzll(size));
        GFB_UNROLL
        for (size_t i = 0; i < size; i++) {
            const size_t place = at + i * VEC_BYTES;
            if (arrays.y) sums[i] ^= vec_load(arrays.y + place) & mask;
            vec_store(arrays.z + place, sums[i]);
        }
    }
}

/* The input has as many bytes as the output, or above two bytes perhaps one fewer. */
GFB_INLINE gfb_floor transform_in_registers(const gfb_transform *transform, gfb_operands arrays,
                                            const size_t bytes) {
    const uint8_t *cells = arrays.factor ? arrays.factor : transform->map.cells;
    if ((bytes == 2 || bytes == 4) && transform->mask == UINT64_MAX)
        transform_loop(transform, arrays, cells, bytes, false);
    else
        transform_loop(transform, arrays, cells, bytes, true);
    return gfb_floor_here(0);
}

GFB_DEFINE_KERNEL(transform_1, transform_in_registers, 1)
GFB_DEFINE_KERNEL(transform_2, transform_in_registers, 2)
GFB_DEFINE_KERNEL(transform_3, transform_in_registers, 3)
GFB_DEFINE_KERNEL(transform_4, transform_in_registers, 4)
GFB_DEFINE_KERNEL(transform_5, transform_in_registers, 5)
GFB_DEFINE_KERNEL(transform_6, transform_in_registers, 6)
GFB_DEFINE_KERNEL(transform_7, transform_in_registers, 7)
GFB_DEFINE_KERNEL(transform_8, transform_in_registers, 8)

static void bind_transform(gfb_routine *map, const gfb_transform *transform) {
    static gfb_kernel *const kernels[GFB_REGISTER_TRANSFORM] = {
        transform_1, transform_2, transform_3, transform_4,
        transform_5, transform_6, transform_7, transform_8};
    map->kernel = kernels[transform->map.outputs - 1];
    map->grain = VEC_BYTES;
}

#endif
