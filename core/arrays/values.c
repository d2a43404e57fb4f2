#include "arrays/values.h"

#include "arrays/maps.h"
#include "choose/routines.h"
#include "curve/tensor.h"

enum { CHUNK_BYTES = 4096 }; /* of products that wait to be added */

/* Room for a block of elements or of one place's values, and for the planes on both sides. */
static size_t map_scratch(const gfb_stages *stages, const gfb_map *map) {
    return (gfb_max(stages->size, 4) + stages->size + stages->info.value_size) * GFB_BLOCK +
           gfb_apply_scratch(map);
}

/* Places with one residue field share its multiplier and its spec. */
static gfb_status add_residue_field(gfb_arena *arena, gfb_stages *stages, const gfb_bitplan *plan,
                                    size_t p) {
    const gfb_ring *residue = &plan->places[p].residue;
    for (size_t earlier = 0; earlier < p; earlier++) {
        if (!gfb_ring_equal(residue, &plan->places[earlier].residue)) continue;
        stages->multipliers[p] = stages->multipliers[earlier];
        stages->places[p].residue_field = stages->places[earlier].residue_field;
        return GFB_OK;
    }
    gfb_definition definition;
    const gfb_direct *direct = NULL;
    gfb_multiplier *multiplier = NULL;
    GFB_NEW(arena, multiplier, 1);
    GFB_TRY(gfb_define(arena, &definition, residue, true));
    GFB_TRY(gfb_direct_new(arena, &direct, stages->backend, &definition));
    GFB_TRY(gfb_fastest_multiplier(arena, multiplier, direct, &definition));
    stages->multipliers[p] = &multiplier->mul;
    stages->bilinear_scratch =
        gfb_max(stages->bilinear_scratch, gfb_routine_scratch(&multiplier->mul));
    GFB_NEED(stages->places[p].residue_field = gfb_ring_text(arena, residue));
    return GFB_OK;
}

static gfb_status add_place(gfb_arena *arena, gfb_stages *stages, const gfb_bitplan *plan,
                            size_t p) {
    const gfb_bitplace *source = &plan->places[p];
    const unsigned degree = source->degree, cost = gfb_place_cost(plan->k, degree);
    gfb_place_info *place = &stages->places[p];
    *place = (gfb_place_info){.offset = source->offset,
                              .size = gfb_size_for(source->residue.m),
                              .degree = degree,
                              .bilinear = cost ? cost : degree * (degree + 1) / 2};
    stages->residue_bits[p] = source->residue.m;
    stages->info.bilinear += place->bilinear;
    GFB_NEED(place->name = source->name ? gfb_arena_format(arena, "%s", source->name)
                                        : gfb_arena_format(arena, "P%zu", p + 1));
    return add_residue_field(arena, stages, plan, p);
}

static gfb_status compile(gfb_arena *arena, const gfb_stages *stages, gfb_map *map,
                          const gfb_linear *linear) {
    const gfb_backend *backend = stages->backend;
    gfb_map shape = gfb_map_shape(backend->family, linear->inputs, linear->outputs, backend->panel);
    if (map_scratch(stages, &shape) > GFB_MAX_SCRATCH)
        return GFB_FAIL(GFB_ERR_LIMIT,
                        "The plan's stages need %zu bytes of stack; the limit is %d.",
                        map_scratch(stages, &shape), GFB_MAX_SCRATCH);
    return gfb_map_compile(arena, backend->family, map, shape, linear);
}

gfb_status gfb_stages_new(gfb_arena *arena, gfb_stages *stages, const gfb_backend *backend,
                          const gfb_bitplan *plan) {
    *stages = (gfb_stages){.backend = backend,
                           .size = gfb_size_for(plan->decode.outputs),
                           .info = {NULL, plan->place_count, plan->value_size, 1U << plan->k, 0}};
    GFB_NEED(stages->info.curve = gfb_arena_format(arena, "%s", plan->curve));
    GFB_NEW(arena, stages->places, plan->place_count);
    GFB_NEW(arena, stages->residue_bits, plan->place_count);
    GFB_NEW(arena, stages->multipliers, plan->place_count);
    for (size_t p = 0; p < plan->place_count; p++) GFB_TRY(add_place(arena, stages, plan, p));
    GFB_TRY(compile(arena, stages, &stages->decode, &plan->decode));
    GFB_TRY(compile(arena, stages, &stages->encode[0], &plan->encode[0]));
    return compile(arena, stages, &stages->encode[1], &plan->encode[1]);
}

/* `count` <= GFB_BLOCK items of `size` bytes, to planes. A short block is padded in `spare`. */
static void split_some(const gfb_backend *backend, uint8_t *planes, const uint8_t *items,
                       size_t size, size_t count, uint8_t *spare) {
    if (count < GFB_BLOCK) {
        memset(spare + count * size, 0, (GFB_BLOCK - count) * size);
        items = memcpy(spare, items, count * size);
    }
    backend->split(planes, items, size);
}

static void join_some(const gfb_backend *backend, uint8_t *items, const uint8_t *planes,
                      size_t size, size_t count, uint8_t *spare) {
    backend->join(count < GFB_BLOCK ? spare : items, planes, size, NULL);
    if (count < GFB_BLOCK) memcpy(items, spare, count * size);
}

static size_t value_at(const gfb_place_info *place, size_t stride, size_t index) {
    return place->offset * stride + place->size * index;
}

/* There are too many rows for the hardware's prefetcher to follow. */
static void prefetch_next_block(const uint8_t *row, size_t size) {
    for (size_t at = 2 * GFB_BLOCK * size; at < 3 * GFB_BLOCK * size; at += 64)
        __builtin_prefetch((const void *)((uintptr_t)row + at), 0, 2);
}

void gfb_stages_evaluate(const gfb_stages *stages, uint8_t *values, gfb_columns columns,
                         const uint8_t *x, gfb_side side) {
    const gfb_backend *backend = stages->backend;
    const size_t size = stages->size, end = columns.first + columns.count;
    const size_t scratch_size = map_scratch(stages, &stages->encode[side]);
    GFB_SCRATCH(in, scratch_size);
    uint8_t *out = in + size * GFB_BLOCK, *spare = out + stages->info.value_size * GFB_BLOCK;
    uint8_t *rest = spare + gfb_max(size, 4) * GFB_BLOCK;
    for (size_t i = columns.first; i < end; i += GFB_BLOCK) {
        const size_t count = gfb_min(GFB_BLOCK, end - i);
        split_some(backend, in, x + i * size, size, count, spare);
        backend->apply(&stages->encode[side], out, in, rest);
        for (size_t p = 0; p < stages->info.place_count; p++) {
            const gfb_place_info *place = &stages->places[p];
            uint8_t *row = values + value_at(place, columns.stride, i);
            prefetch_next_block(row, place->size);
            join_some(backend, row, out + place->offset * GFB_BLOCK, place->size, count, spare);
        }
    }
    gfb_release_scratch(in, scratch_size, size);
}

void gfb_stages_interpolate(const gfb_stages *stages, uint8_t *z, const uint8_t *products,
                            gfb_columns columns) {
    const gfb_backend *backend = stages->backend;
    const size_t size = stages->size, end = columns.first + columns.count;
    const size_t scratch_size = map_scratch(stages, &stages->decode), used = stages->decode.outputs;
    GFB_SCRATCH(out, scratch_size);
    uint8_t *in = out + size * GFB_BLOCK, *spare = in + stages->info.value_size * GFB_BLOCK;
    uint8_t *rest = spare + gfb_max(size, 4) * GFB_BLOCK;
    memset(out + used * GFB_BLOCK, 0, (size - used) * GFB_BLOCK);
    for (size_t i = columns.first; i < end; i += GFB_BLOCK) {
        const size_t count = gfb_min(GFB_BLOCK, end - i);
        for (size_t p = 0; p < stages->info.place_count; p++) {
            const gfb_place_info *place = &stages->places[p];
            const uint8_t *row = products + value_at(place, columns.stride, i);
            prefetch_next_block(row, place->size);
            split_some(backend, in + place->offset * GFB_BLOCK, row, place->size, count, spare);
        }
        backend->apply(&stages->decode, out, in, rest);
        join_some(backend, z + i * size, out, size, count, spare);
    }
    gfb_release_scratch(out, scratch_size, size);
}

void gfb_stages_multiply(const gfb_stages *stages, uint8_t *products, const uint8_t *left,
                         const uint8_t *right, gfb_columns columns, size_t first_place,
                         size_t place_count, gfb_mode mode) {
    const size_t chunk_bytes = mode == GFB_ACCUMULATE ? CHUNK_BYTES : 0;
    const size_t scratch_size = chunk_bytes + stages->bilinear_scratch;
    GFB_SCRATCH(chunk, scratch_size);
    uint8_t *rest = chunk + chunk_bytes;
    for (size_t p = first_place; p < first_place + place_count; p++) {
        const gfb_routine *multiplier = stages->multipliers[p];
        const size_t size = multiplier->size;
        size_t at = value_at(&stages->places[p], columns.stride, columns.first);
        if (mode == GFB_OVERWRITE) {
            gfb_routine_run_in(multiplier, products + at, left + at, right + at, columns.count,
                               rest);
            continue;
        }
        for (const size_t end = at + columns.count * size; at < end; at += CHUNK_BYTES) {
            const size_t bytes = gfb_min(CHUNK_BYTES, end - at);
            gfb_routine_run_in(multiplier, chunk, left + at, right + at, bytes / size, rest);
            stages->backend->add(products + at, products + at, chunk, bytes,
                                 gfb_element_mask(stages->residue_bits[p]));
        }
    }
    gfb_release_scratch(chunk, scratch_size, 4);
}
