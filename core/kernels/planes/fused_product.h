/* The three stages of a product, fused. See kernels/planes/transpose.h.
 *
 * Each kernel either decodes its lanes to z, or, `summing`, adds their digits to `totals`. */
#ifndef GFB_KERNELS_PLANES_FUSED_PRODUCT_H
#define GFB_KERNELS_PLANES_FUSED_PRODUCT_H

#include "kernels/planes/make_cells.h"
#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
#include "kernels/planes/byte_fields.h"
#endif

typedef struct operands {
    uint8_t *z;
    const uint8_t *x, *y;
    size_t count;
} operands;

GFB_INLINE void prefetch_operands(operands arrays, size_t first, size_t bytes, const bool summing) {
    gfb_prefetch_ahead(arrays.x + first, bytes);
    gfb_prefetch_ahead(arrays.y + first, bytes);
    if (!summing) gfb_prefetch_ahead(arrays.z + first, bytes);
}

/* Evaluate at `step` lanes from `lane`, multiply there, and add their share to `sums`. */
GFB_INLINE void add_lanes(vec *sums, const gfb_lanes *lanes, size_t lane, const vec *x,
                          const vec *y, const size_t bytes, const bool paired, const size_t step,
                          const bool summing) {
    const size_t row = bytes * DIGITS * CELL_SIZE;
    vec products[2 * DIGITS];
    GFB_UNROLL
    for (size_t i = 0; i < step; i++) {
        vec u = vec_zero(), v = vec_zero();
        add_digits(&u, 1, lanes->encode[0].cells + (lane + i) * row, x, bytes * DIGITS);
        add_digits(&v, 1, lanes->encode[1].cells + (lane + i) * row, y, bytes * DIGITS);
        lane_product(products + i * DIGITS, lanes, u, v, paired);
    }
    if (!summing) {
        add_digits(sums, bytes, lanes->decode.cells + lane * row, products, step * DIGITS);
        return;
    }
    GFB_UNROLL
    for (size_t d = 0; d < step * DIGITS; d++)
        sums[lane * DIGITS + d] ^= digit_value(products[d], paired);
}

GFB_INLINE void add_lane_range(vec *sums, const gfb_lanes *lanes, size_t lane, size_t end,
                               const vec *x, const vec *y, const size_t bytes, const bool paired,
                               const bool summing) {
    const size_t step = 2 / DIGITS;
    for (; lane + step <= end; lane += step)
        add_lanes(sums, lanes, lane, x, y, bytes, paired, step, summing);
    if (step > 1 && lane < end) add_lanes(sums, lanes, lane, x, y, bytes, paired, 1, summing);
}

GFB_INLINE void run_in_registers(const gfb_lanes *program, operands arrays, vec *restrict totals,
                                 const size_t bytes, const size_t full, const size_t paired,
                                 const bool summing) {
    const gfb_lanes lanes = *program; /* a copy that stores to z cannot change */
    const size_t size = gfb_size_for(8 * bytes);
    for (size_t at = 0; at < arrays.count * size; at += VEC_BYTES * size) {
        vec left[8 * DIGITS], right[8 * DIGITS], planes[8] = {{0}};
        vec *sums = summing ? totals : planes;
        load_digits(left, arrays.x + at, size, bytes);
        load_digits(right, arrays.y + at, size, bytes);
        /* With one digit a byte (GFNI), the shortest products wait for the cache as it is. */
        if (size >= 4 || DIGITS > 1) prefetch_operands(arrays, at, VEC_BYTES * size, summing);
        add_lane_range(sums, &lanes, 0, full, left, right, bytes, false, summing);
        add_lane_range(sums, &lanes, full, full + paired, left, right, bytes, true, summing);
        if (!summing) store_planes(arrays.z + at, ANY_ORDER, planes, size, NULL);
    }
}

/* The line plans of one and two bytes are so short that their cells and totals fit in registers. */
GFB_INLINE void run_shortest(const gfb_lanes *program, operands arrays, vec *totals,
                             const size_t bytes, const bool summing) {
    const size_t full = 2 * bytes - 1, cell_bytes = full * bytes * DIGITS * CELL_SIZE;
    uint8_t cells[3][6 * DIGITS * CELL_SIZE];
    vec own_totals[3 * DIGITS] = {{0}};
    gfb_lanes lanes = *program;
    lanes.encode[0].cells = memcpy(cells[0], program->encode[0].cells, cell_bytes);
    lanes.encode[1].cells = memcpy(cells[1], program->encode[1].cells, cell_bytes);
    lanes.decode.cells = memcpy(cells[2], program->decode.cells, cell_bytes);
    run_in_registers(&lanes, arrays, own_totals, bytes, full, 0, summing);
    if (!summing) return;
    GFB_UNROLL
    for (size_t d = 0; d < full * DIGITS; d++) totals[d] = own_totals[d];
}

GFB_INLINE void multiply_planes(vec *digits, const gfb_lanes *lanes, const vec *u, const vec *v,
                                const bool paired, const bool summing) {
    GFB_UNROLL
    for (size_t i = 0; i < PLANE_VECS; i++) {
        vec product[DIGITS];
        lane_product(product, lanes, u[i], v[i], paired);
        GFB_UNROLL
        for (size_t d = 0; d < DIGITS; d++)
            if (summing)
                digits[d] ^= digit_value(product[d], paired);
            else
                digits[d * PLANE_VECS + i] = product[d];
    }
}

/* Each stage is a matrix product, tiled through the scratch, which starts with `products`. The
 * lanes of a panel are multiplied as soon as they are evaluated, which mixes their logic with the
 * next panel's look-ups. */
GFB_INLINE void run_in_tiles(const gfb_lanes *lanes, operands arrays, vec *products,
                             const bool summing) {
    const size_t size = lanes->size, bytes = lanes->decode.outputs;
    const size_t lane_count = lanes->full + lanes->paired, operand = bytes * DIGITS * PLANE_VECS;
    const size_t ahead = gfb_round_up(gfb_divide_up(GFB_BLOCK * size, lane_count), 64);
    vec *planes = products + lane_count * DIGITS * PLANE_VECS, *left = planes + size * PLANE_VECS;
    vec *right = left + operand, *u = right + operand, *v = u + PANEL * PLANE_VECS;
    for (size_t at = 0; at < arrays.count * size; at += GFB_BLOCK * size) {
        split((uint8_t *)planes, arrays.x + at, size);
        planes_to_digits(left, planes, bytes);
        split((uint8_t *)planes, arrays.y + at, size);
        planes_to_digits(right, planes, bytes);
        for (size_t lane = 0; lane < lane_count;) {
            const size_t width = map_panel(u, &lanes->encode[0], lane, left);
            map_panel(v, &lanes->encode[1], lane, right);
            for (size_t i = 0; i < width * PLANE_VECS; i += PLANE_VECS, lane++) {
                vec *product = products + lane * DIGITS * (summing ? 1 : PLANE_VECS);
                prefetch_operands(arrays, at + lane * ahead, ahead, summing);
                if (lane < lanes->full)
                    multiply_planes(product, lanes, u + i, v + i, false, summing);
                else
                    multiply_planes(product, lanes, u + i, v + i, true, summing);
            }
        }
        if (summing) continue;
        map_digits(planes, &lanes->decode, products);
        for (size_t i = bytes * PLANE_VECS; i < size * PLANE_VECS; i++) planes[i] = vec_zero();
        join(arrays.z + at, (uint8_t *)planes, size, NULL);
    }
}

GFB_INLINE void run_lanes(const gfb_lanes *lanes, operands arrays, vec *scratch,
                          const bool summing) {
    if (lanes->decode.outputs > REGISTER_BYTES) {
        run_in_tiles(lanes, arrays, scratch, summing);
    } else if (lanes->lane_bits == 8 && lanes->full == 1) {
        run_shortest(lanes, arrays, scratch, 1, summing);
    } else if (lanes->lane_bits == 24 && lanes->full == 3 && lanes->size == 2) {
        run_shortest(lanes, arrays, scratch, 2, summing);
    } else {
        GFB_UNROLL
        for (size_t bytes = 1; bytes <= REGISTER_BYTES; bytes++)
            if (lanes->decode.outputs == bytes)
                run_in_registers(lanes, arrays, scratch, bytes, lanes->full, lanes->paired,
                                 summing);
    }
}

static void mul_lanes(const gfb_lanes *lanes, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch) {
#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
    if (mul_half_lane(lanes, z, x, y, count)) return;
#endif
    run_lanes(lanes, (operands){z, x, y, count}, (vec *)scratch, false);
}

static void sum_lanes(const gfb_lanes *lanes, uint8_t *sums, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch) {
    const size_t lane_count = lanes->full + lanes->paired;
    memset(scratch, 0, lane_count * DIGITS * VEC_BYTES);
    operands arrays = {NULL, x, y, count};
#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
    if (lanes->size == 1 && count >= 32 * VEC_BYTES) {
        vec *fewer = (vec *)scratch + lane_count * DIGITS;
        sum_by_bits(fewer, fewer + 8, x, y, count);
        arrays = (operands){NULL, (uint8_t *)fewer, (uint8_t *)(fewer + 8), 8 * VEC_BYTES};
    }
#endif
    run_lanes(lanes, arrays, (vec *)scratch, true);
    for (size_t lane = 0; lane < lane_count; lane++) {
        uint64_t folded = 0;
        for (size_t at = 0; at < DIGITS * VEC_BYTES; at += 8, scratch += 8)
            folded ^= gfb_load_word(scratch, 8) << 4 * (at / VEC_BYTES);
        for (unsigned half = 32; half >= 8; half /= 2) folded ^= folded >> half;
        sums[lane] = (uint8_t)folded;
    }
}

static inline void install_plane_kernels(gfb_backend *table) {
    table->family = FAMILY;
    table->panel = PANEL;
    table->register_bytes = REGISTER_BYTES;
    table->split = split;
    table->join = join;
    table->apply = apply;
    table->map = map_planes;
    table->expand = expand;
    table->swap_nibbles = swap_nibbles;
    table->transform_small = transform_small;
    table->mul_lanes = mul_lanes;
    table->sum_lanes = sum_lanes;
#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
    table->map_rows = map_rows;
#endif
}

#endif
