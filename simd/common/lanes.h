/* The three stages of a product, fused. See common/transpose.h. */
#ifndef GFB_SIMD_LANES_H
#define GFB_SIMD_LANES_H

#include "common/linear.h"

/* Ask for the operands that lie a little way ahead. */
GFB_INLINE void prefetch_operands(const uint8_t *z, const uint8_t *x, const uint8_t *y,
                                  size_t first, size_t bytes) {
    for (size_t at = first + 2048; at < first + 2048 + bytes; at += 64) {
        __builtin_prefetch((const void *)((uintptr_t)x + at));
        __builtin_prefetch((const void *)((uintptr_t)y + at));
        __builtin_prefetch((const void *)((uintptr_t)z + at));
    }
}

/* Evaluate at `step` lanes from `lane`, multiply there, and add their share of the product. */
GFB_INLINE void add_lanes(vec *sums, const gfb_lanes *lanes, size_t lane, const vec *x,
                          const vec *y, const size_t bytes, const bool paired, const size_t step) {
    const size_t row = bytes * DIGITS * CELL_SIZE;
    vec products[2 * DIGITS];
    GFB_UNROLL
    for (size_t i = 0; i < step; i++) {
        vec u = vec_zero(), v = vec_zero();
        add_digits(&u, 1, lanes->encode[0].cells + (lane + i) * row, x, bytes * DIGITS);
        add_digits(&v, 1, lanes->encode[1].cells + (lane + i) * row, y, bytes * DIGITS);
        lane_product(products + i * DIGITS, lanes, u, v, paired);
    }
    add_digits(sums, bytes, lanes->decode.cells + lane * row, products, step * DIGITS);
}

GFB_INLINE void add_lane_range(vec *sums, const gfb_lanes *lanes, size_t lane, size_t end,
                               const vec *x, const vec *y, const size_t bytes, const bool paired) {
    const size_t step = 2 / DIGITS;
    for (; lane + step <= end; lane += step)
        add_lanes(sums, lanes, lane, x, y, bytes, paired, step);
    if (lane < end) add_lanes(sums, lanes, lane, x, y, bytes, paired, 1);
}

GFB_INLINE void mul_in_registers(const gfb_lanes *program, uint8_t *z, const uint8_t *x,
                                 const uint8_t *y, size_t count, const size_t bytes,
                                 const size_t full, const size_t paired) {
    const gfb_lanes lanes = *program; /* a copy that stores to z cannot change */
    const size_t size = gfb_size_for(8 * bytes);
    for (size_t at = 0; at < count * size; at += VEC_BYTES * size) {
        vec left[8 * DIGITS], right[8 * DIGITS], sums[8] = {{0}};
        load_digits(left, x + at, size, bytes);
        load_digits(right, y + at, size, bytes);
        if (size >= 4) prefetch_operands(z, x, y, at, VEC_BYTES * size);
        add_lane_range(sums, &lanes, 0, full, left, right, bytes, false);
        add_lane_range(sums, &lanes, full, full + paired, left, right, bytes, true);
        store_planes(z + at, 16, sums, size, NULL);
    }
}

GFB_INLINE void multiply_planes(vec *digits, const gfb_lanes *lanes, const vec *u, const vec *v,
                                const bool paired) {
    GFB_UNROLL
    for (size_t i = 0; i < PLANE_VECS; i++) {
        vec product[DIGITS];
        lane_product(product, lanes, u[i], v[i], paired);
        GFB_UNROLL
        for (size_t d = 0; d < DIGITS; d++) digits[d * PLANE_VECS + i] = product[d];
    }
}

/* Each stage is a matrix product, tiled through the scratch. The lanes of a panel are multiplied
 * as soon as they are evaluated, which mixes their logic with the next panel's look-ups. */
static void mul_in_tiles(const gfb_lanes *lanes, uint8_t *z, const uint8_t *x, const uint8_t *y,
                         size_t count, uint8_t *scratch) {
    const size_t size = lanes->size, bytes = lanes->decode.outputs;
    const size_t lane_count = lanes->full + lanes->paired, operand = bytes * DIGITS * PLANE_VECS;
    const size_t ahead = gfb_round_up(gfb_divide_up(GFB_BLOCK * size, lane_count), 64);
    vec *planes = (vec *)scratch, *left = planes + size * PLANE_VECS, *right = left + operand;
    vec *u = right + operand, *v = u + PANEL * PLANE_VECS, *products = v + PANEL * PLANE_VECS;
    for (size_t at = 0; at < count * size; at += GFB_BLOCK * size) {
        split(scratch, x + at, size);
        planes_to_digits(left, planes, bytes);
        split(scratch, y + at, size);
        planes_to_digits(right, planes, bytes);
        for (size_t lane = 0; lane < lane_count;) {
            const size_t width = map_panel(u, &lanes->encode[0], lane, left);
            map_panel(v, &lanes->encode[1], lane, right);
            for (size_t i = 0; i < width * PLANE_VECS; i += PLANE_VECS, lane++) {
                vec *product = products + lane * DIGITS * PLANE_VECS;
                prefetch_operands(z, x, y, at + lane * ahead, ahead);
                if (lane < lanes->full)
                    multiply_planes(product, lanes, u + i, v + i, false);
                else
                    multiply_planes(product, lanes, u + i, v + i, true);
            }
        }
        map_digits(planes, &lanes->decode, products);
        for (size_t i = bytes * PLANE_VECS; i < size * PLANE_VECS; i++) planes[i] = vec_zero();
        join(z + at, scratch, size, NULL);
    }
}

static void mul_lanes(const gfb_lanes *lanes, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch) {
    if (lanes->decode.outputs > REGISTER_BYTES) {
        mul_in_tiles(lanes, z, x, y, count, scratch);
        return;
    }
#ifdef GFB_SIMD_SHUFFLE_H
    if (mul_half_lane(lanes, z, x, y, count)) return;
#endif
    /* The line plans of one and two bytes are so short that a loop over lanes would show. */
    if (lanes->lane_bits == 8 && lanes->full == 1) {
        mul_in_registers(lanes, z, x, y, count, 1, 1, 0);
    } else if (lanes->lane_bits == 24 && lanes->full == 3 && lanes->size == 2) {
        mul_in_registers(lanes, z, x, y, count, 2, 3, 0);
    } else {
        GFB_UNROLL
        for (size_t bytes = 1; bytes <= REGISTER_BYTES; bytes++)
            if (lanes->decode.outputs == bytes)
                mul_in_registers(lanes, z, x, y, count, bytes, lanes->full, lanes->paired);
    }
}

static inline void install_plane_kernels(gfb_backend *table) {
    table->family = FAMILY;
    table->panel = PANEL;
    table->register_bytes = REGISTER_BYTES;
    table->add = add;
    table->split = split;
    table->join = join;
    table->apply = apply;
    table->transform_small = transform_small;
    table->mul_lanes = mul_lanes;
}

#endif
