/* The three stages of a product, fused. See transpose.h.
 *
 * Each kernel either decodes its lanes to z, or, `summing`, adds their digits to `totals`. */
#ifndef GFB_KERNELS_PLANES_FUSED_PRODUCT_H
#define GFB_KERNELS_PLANES_FUSED_PRODUCT_H

#include "kernels/planes/apply_cells.h"
#include "kernels/planes/byte_fields.h"

GFB_INLINE void prefetch_operands(gfb_operands arrays, size_t first, size_t bytes,
                                  const bool summing) {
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

GFB_INLINE void run_in_registers(const gfb_lanes *program, gfb_operands arrays,
                                 vec *restrict totals, const size_t bytes, const size_t full,
                                 const size_t paired, const bool summing) {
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

/* Whether this is the line plan of one or two bytes, whose count of lanes is known. */
GFB_INLINE bool is_shortest(const gfb_lanes *lanes, size_t bytes) {
    return bytes <= 2 && lanes->full == 2 * bytes - 1 && !lanes->paired;
}

/* Those plans are so short that their cells and totals fit in registers. */
GFB_INLINE void run_shortest(const gfb_lanes *program, gfb_operands arrays, vec *totals,
                             const size_t bytes, const bool summing) {
    uint8_t cells[3][6 * DIGITS * CELL_SIZE];
    const size_t full = 2 * bytes - 1,
                 cell_bytes = gfb_min(full * bytes * DIGITS * CELL_SIZE, sizeof cells[0]);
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
GFB_INLINE void run_in_tiles(const gfb_lanes *lanes, gfb_operands arrays, vec *products,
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

enum { IN_TILES = 0 }; /* in place of the bytes that an element uses */

GFB_INLINE gfb_floor run_plan(const gfb_lanes *lanes, gfb_operands arrays, vec *totals,
                              const size_t bytes, const bool shortest, const bool summing) {
    if (bytes == IN_TILES)
        run_in_tiles(lanes, arrays, totals, summing);
    else if (shortest)
        run_shortest(lanes, arrays, totals, bytes, summing);
    else if (bytes <= REGISTER_BYTES)
        run_in_registers(lanes, arrays, totals, bytes, lanes->full, lanes->paired, summing);
    return gfb_floor_here(bytes == IN_TILES ? GFB_BLOCK_FRAMES : 0);
}

/* Less than a vector of elements of one byte. */
GFB_INLINE void mul_few_bytes(const gfb_lanes *lanes, gfb_operands arrays, size_t at,
                              const bool shortest) {
    const size_t count = arrays.count - at, full = shortest ? 1 : lanes->full;
    vec left[DIGITS], right[DIGITS], product = vec_zero();
    to_digits(left, vec_load_part(arrays.x + at, count));
    to_digits(right, vec_load_part(arrays.y + at, count));
    add_lane_range(&product, lanes, 0, full, left, right, 1, false, false);
    if (!shortest)
        add_lane_range(&product, lanes, full, full + lanes->paired, left, right, 1, true, false);
    vec_store_part(arrays.z + at, product, count);
}

GFB_INLINE gfb_floor mul_by_plan(const gfb_lanes *lanes, gfb_operands arrays, const size_t bytes,
                                 const bool shortest) {
    if (!arrays.y) arrays.y = arrays.x;
    if (bytes == 1 && arrays.count % VEC_BYTES) {
        const size_t whole = arrays.count / VEC_BYTES * VEC_BYTES;
        mul_few_bytes(lanes, arrays, whole, shortest);
        if (!whole) return gfb_floor_here(0);
        arrays.count = whole;
    }
    if (bytes != IN_TILES) return run_plan(lanes, arrays, NULL, bytes, shortest, false);
    GFB_SCRATCH(scratch, gfb_lanes_scratch(lanes));
    return run_plan(lanes, arrays, (vec *)scratch, IN_TILES, false, false);
}

GFB_DEFINE_KERNEL(plan_in_tiles, mul_by_plan, IN_TILES, false)
GFB_DEFINE_KERNEL(shortest_plan_1, mul_by_plan, 1, true)
GFB_DEFINE_KERNEL(shortest_plan_2, mul_by_plan, 2, true)
GFB_DEFINE_KERNEL(plan_1, mul_by_plan, 1, false)
GFB_DEFINE_KERNEL(plan_2, mul_by_plan, 2, false)
GFB_DEFINE_KERNEL(plan_3, mul_by_plan, 3, false)
GFB_DEFINE_KERNEL(plan_4, mul_by_plan, 4, false)
GFB_DEFINE_KERNEL(plan_5, mul_by_plan, 5, false)
GFB_DEFINE_KERNEL(plan_6, mul_by_plan, 6, false)
GFB_DEFINE_KERNEL(plan_7, mul_by_plan, 7, false)
GFB_DEFINE_KERNEL(plan_8, mul_by_plan, 8, false)

static void bind_plan(gfb_routine *product, const gfb_lanes *lanes) {
    static gfb_kernel *const in_registers[] = {plan_1, plan_2, plan_3, plan_4,
                                               plan_5, plan_6, plan_7, plan_8};
    const size_t bytes = lanes->decode.outputs;
    product->grain = bytes > REGISTER_BYTES ? GFB_BLOCK : bytes > 1 ? VEC_BYTES : 1;
    if (bytes > REGISTER_BYTES)
        product->kernel = plan_in_tiles;
    else if (is_shortest(lanes, bytes))
        product->kernel = bytes == 1 ? shortest_plan_1 : shortest_plan_2;
    else
        product->kernel = in_registers[bytes - 1];
#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
    if (lanes->lane_bits == 4) product->kernel = mul_half_lane;
#endif
}

GFB_INLINE gfb_floor add_up_lanes(const gfb_lanes *lanes, gfb_operands arrays, vec *totals) {
    const size_t bytes = lanes->decode.outputs;
    if (is_shortest(lanes, bytes))
        return bytes == 1 ? run_plan(lanes, arrays, totals, 1, true, true)
                          : run_plan(lanes, arrays, totals, 2, true, true);
    switch (bytes <= REGISTER_BYTES ? bytes : IN_TILES) {
    case 1: return run_plan(lanes, arrays, totals, 1, false, true);
    case 2: return run_plan(lanes, arrays, totals, 2, false, true);
    case 3: return run_plan(lanes, arrays, totals, 3, false, true);
    case 4: return run_plan(lanes, arrays, totals, 4, false, true);
    case 5: return run_plan(lanes, arrays, totals, 5, false, true);
    case 6: return run_plan(lanes, arrays, totals, 6, false, true);
    case 7: return run_plan(lanes, arrays, totals, 7, false, true);
    case 8: return run_plan(lanes, arrays, totals, 8, false, true);
    default: return run_plan(lanes, arrays, totals, IN_TILES, false, true);
    }
}

static gfb_floor sum_lanes(const gfb_lanes *lanes, uint8_t *sums, const uint8_t *x,
                           const uint8_t *y, size_t count) {
    const size_t lane_count = lanes->full + lanes->paired;
    GFB_SCRATCH(scratch, lanes->decode.outputs > REGISTER_BYTES
                             ? gfb_lanes_scratch(lanes)
                             : (lane_count * DIGITS + (lanes->size == 1 ? 16 : 0)) * VEC_BYTES);
    memset(scratch, 0, lane_count * DIGITS * VEC_BYTES);
    gfb_operands arrays = {.x = x, .y = y, .count = count};
#ifdef GFB_KERNELS_PLANES_BY_SHUFFLE_H
    if (lanes->size == 1 && count >= 32 * VEC_BYTES) {
        vec *fewer = (vec *)scratch + lane_count * DIGITS;
        sum_by_bits(fewer, fewer + 8, x, y, count);
        arrays =
            (gfb_operands){NULL, (uint8_t *)fewer, (uint8_t *)(fewer + 8), 8 * VEC_BYTES, NULL};
    }
#endif
    const gfb_floor floor = add_up_lanes(lanes, arrays, (vec *)scratch);
    const uint8_t *totals = scratch;
    for (size_t lane = 0; lane < lane_count; lane++) {
        uint64_t folded = 0;
        for (size_t at = 0; at < DIGITS * VEC_BYTES; at += 8, totals += 8)
            folded ^= gfb_load_word(totals, 8) << 4 * (at / VEC_BYTES);
        for (unsigned half = 32; half >= 8; half /= 2) folded ^= folded >> half;
        sums[lane] = (uint8_t)folded;
    }
    return floor;
}

#endif
