#include "scalar/slices.h"

GFB_INLINE void split_sized(uint8_t *restrict planes, const uint8_t *restrict elements,
                            const size_t size) {
    for (size_t i = 0; i < GFB_BLOCK; i++)
        for (size_t byte = 0; byte < size; byte++)
            planes[byte * GFB_BLOCK + i] = elements[i * size + byte];
}

static void split(uint8_t *planes, const uint8_t *elements, size_t size) {
    switch (size) {
    case 1: split_sized(planes, elements, 1); break;
    case 2: split_sized(planes, elements, 2); break;
    case 4: split_sized(planes, elements, 4); break;
    case 8: split_sized(planes, elements, 8); break;
    default: split_sized(planes, elements, size);
    }
}

GFB_INLINE void join_sized(uint8_t *restrict elements, const uint8_t *restrict planes,
                           const size_t size, const bool adding) {
    for (size_t i = 0; i < GFB_BLOCK; i++)
        for (size_t byte = 0; byte < size; byte++)
            elements[i * size + byte] =
                planes[byte * GFB_BLOCK + i] ^ (adding ? elements[i * size + byte] : 0);
}

GFB_INLINE void join_any(uint8_t *elements, const uint8_t *planes, size_t size, const bool adding) {
    switch (size) {
    case 1: join_sized(elements, planes, 1, adding); break;
    case 2: join_sized(elements, planes, 2, adding); break;
    case 4: join_sized(elements, planes, 4, adding); break;
    case 8: join_sized(elements, planes, 8, adding); break;
    default: join_sized(elements, planes, size, adding);
    }
}

static void join(uint8_t *elements, const uint8_t *planes, size_t size, const uint8_t *addend) {
    if (!addend) {
        join_any(elements, planes, size, false);
        return;
    }
    if (addend != elements) memcpy(elements, addend, GFB_BLOCK * size);
    join_any(elements, planes, size, true);
}

/* The method of the four Russians: list all sums of four input slices, and let the cells, which
 * are public, pick from the list. `sums` has room for 32 slices. */
static void map_slices(const gfb_map *map, slice *restrict out, const slice *restrict in,
                       slice *restrict sums) {
    const uint8_t *cell = map->cells;
    memset(out, 0, map->outputs * GFB_BLOCK);
    for (size_t input = 0; input < map->inputs; input++, in += 8) {
        sums[0] = sums[16] = (slice){0};
        GFB_UNROLL
        for (unsigned i = 1; i < 16; i++) {
            sums[i] = sums[i & (i - 1)] ^ in[__builtin_ctz(i)];
            sums[16 + i] = sums[16 + (i & (i - 1))] ^ in[4 + __builtin_ctz(i)];
        }
        for (slice *byte = out; byte < out + 8 * map->outputs; byte += 8, cell += 8) {
            GFB_UNROLL
            for (size_t i = 0; i < 8; i++)
                byte[7 - i] ^= sums[cell[i] & 15] ^ sums[16 + (cell[i] >> 4)];
        }
    }
}

static void apply(const gfb_map *map, uint8_t *out, const uint8_t *in, uint8_t *scratch) {
    turn_planes(scratch, in, map->inputs);
    map_slices(map, (slice *)out, (slice *)scratch, (slice *)scratch + 8 * map->inputs);
    turn_planes(out, out, map->outputs);
}

static void expand(const gfb_map *map, uint8_t *cells, const uint8_t *values) {
    slice planes[8 * 8], scratch[8 * (2 + 4)];
    apply(map, (uint8_t *)planes, values, (uint8_t *)scratch);
    join(cells, (const uint8_t *)planes, 8, NULL);
}

static gfb_floor mul_by_plan(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                             size_t count, const uint8_t *factor) {
    const gfb_lanes *lanes = context;
    (void)factor;
    GFB_SCRATCH(scratch, gfb_lanes_scratch(lanes));
    const size_t size = lanes->size, bytes = lanes->decode.outputs;
    const size_t lane_count = lanes->full + lanes->paired;
    slice *element = (slice *)scratch, *u = element + 8 * size, *v = u + 8 * lane_count;
    slice *sums = v + 8 * lane_count;
    for (size_t at = 0; at < count * size; at += GFB_BLOCK * size) {
        for (size_t side = 0; side < 2; side++) {
            split(scratch, (side && y ? y : x) + at, size);
            turn_planes(scratch, scratch, bytes);
            map_slices(&lanes->encode[side], side ? v : u, element, sums);
        }
        for (size_t i = 0; i < 8 * lanes->full; i += 8)
            multiply_slices(u + i, u + i, v + i, 8, GFB_AES_MODULUS);
        for (size_t i = 8 * lanes->full; i < 8 * lane_count; i += 4)
            multiply_slices(u + i, u + i, v + i, 4, GFB_GF16_MODULUS);
        map_slices(&lanes->decode, element, u, sums);
        turn_planes(scratch, scratch, bytes);
        memset(scratch + bytes * GFB_BLOCK, 0, (size - bytes) * GFB_BLOCK);
        join(z + at, scratch, size, NULL);
    }
    return gfb_floor_here(GFB_BLOCK_FRAMES);
}

static void bind_plan(gfb_routine *product, const gfb_lanes *lanes) {
    (void)lanes;
    product->kernel = mul_by_plan;
    product->grain = GFB_BLOCK;
}

static gfb_floor run_padded(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                            size_t count, const uint8_t *factor) {
    const gfb_routine *routine = context;
    const size_t bytes = count * routine->size, room = routine->grain * routine->size;
    GFB_SCRATCH(left, 2 * room);
    memcpy(memset(left, 0, 2 * room), x, bytes);
    if (y) memcpy(left + room, y, bytes);
    const gfb_floor floor = routine->kernel(routine->context, routine->summing ? z : left, left,
                                            y ? left + room : NULL, routine->grain, factor);
    if (!routine->summing) memcpy(z, left, bytes);
    return floor;
}

void gfb_install_planes_scalar(gfb_backend *table) {
    table->vector = GFB_BLOCK;
    table->panel = (size_t)4 * GFB_MAX_PLAN_ROWS; /* so that every map is one panel */
    table->split = split;
    table->join = join;
    table->apply = apply;
    table->expand = expand;
    table->bind_plan = bind_plan;
    table->padded = run_padded;
}
