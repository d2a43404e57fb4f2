#include "arrays/values.h"

#include "arrays/copy.h"
#include "arrays/maps.h"
#include "curve/tensor.h"

enum { CHUNK_BYTES = 4096 }; /* of products that wait to be added */

/* Room for a block of elements or of one place's values, and for the planes on both sides. */
static size_t map_scratch(const gfb_stages *stages, const gfb_map *map) {
    return (gfb_max(stages->size, 4) + stages->size + stages->info.value_size) * GFB_BLOCK +
           gfb_apply_scratch(map);
}

size_t gfb_stages_scratch(const gfb_stages *stages) {
    return gfb_max(map_scratch(stages, &stages->decode), map_scratch(stages, &stages->encode[0]));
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
    if (p && gfb_ring_equal(&source->residue, &source[-1].residue))
        place->residue_field = place[-1].residue_field;
    else
        GFB_NEED(place->residue_field = gfb_ring_text(arena, &source->residue));
    return GFB_OK;
}

static gfb_status compile(gfb_arena *arena, const gfb_stages *stages, gfb_map *map,
                          gfb_routine *each, const gfb_linear *linear) {
    const gfb_backend *backend = stages->backend;
    gfb_map shape = gfb_map_shape(backend->family, linear->inputs, linear->outputs, backend->panel);
    if (map_scratch(stages, &shape) > GFB_MAX_SCRATCH)
        return GFB_FAIL(GFB_ERR_LIMIT,
                        "The plan's stages need %zu bytes of stack; the limit is %d.",
                        map_scratch(stages, &shape), GFB_MAX_SCRATCH);
    GFB_TRY(gfb_bit_map_new(arena, each, backend, linear));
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
    GFB_TRY(compile(arena, stages, &stages->decode, &stages->decode_each, &plan->decode));
    GFB_TRY(compile(arena, stages, &stages->encode[0], &stages->encode_each[0], &plan->encode[0]));
    return compile(arena, stages, &stages->encode[1], &stages->encode_each[1], &plan->encode[1]);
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

/* One element's values, end to end, take this many bytes as a map reads or writes them. */
static size_t packed_size(const gfb_stages *stages) {
    return gfb_size_for(8 * stages->info.value_size);
}

static gfb_floor evaluate_each(const gfb_stage_call *call, size_t first, size_t count) {
    const gfb_stages *stages = call->stages;
    const size_t each = packed_size(stages), places = stages->info.place_count,
                 stride = call->stride;
    GFB_SCRATCH(packed, count * each);
    const gfb_floor floor = gfb_run(&stages->encode_each[call->side], packed,
                                    call->in + first * stages->size, NULL, count, NULL);
    for (const gfb_place_info *next = stages->places, *end = next + places; next < end; next++) {
        const gfb_place_info place = *next;
        uint8_t *row = call->out + value_at(&place, stride, first);
        for (size_t i = 0; i < count; i++)
            gfb_store_short(row + i * place.size,
                            gfb_load_short(packed + i * each + place.offset, place.size),
                            place.size);
    }
    return floor;
}

static gfb_floor interpolate_each(const gfb_stage_call *call, size_t first, size_t count) {
    const gfb_stages *stages = call->stages;
    const size_t each = packed_size(stages), places = stages->info.place_count,
                 stride = call->stride;
    GFB_SCRATCH(packed, count * each);
    memset(packed, 0, count * each);
    for (const gfb_place_info *next = stages->places, *end = next + places; next < end; next++) {
        const gfb_place_info place = *next;
        const uint8_t *row = call->in + value_at(&place, stride, first);
        for (size_t i = 0; i < count; i++)
            gfb_store_short(packed + i * each + place.offset,
                            gfb_load_short(row + i * place.size, place.size), place.size);
    }
    return gfb_run(&stages->decode_each, call->out + first * stages->size, packed, NULL, count,
                   NULL);
}

static gfb_floor evaluate_blocks(const gfb_stage_call *call, size_t first, size_t total) {
    const gfb_stages *stages = call->stages;
    const gfb_backend *backend = stages->backend;
    const gfb_map *encode = &stages->encode[call->side];
    const size_t size = stages->size, end = first + total;
    GFB_SCRATCH(in, map_scratch(stages, encode));
    uint8_t *out = in + size * GFB_BLOCK, *spare = out + stages->info.value_size * GFB_BLOCK;
    uint8_t *rest = spare + gfb_max(size, 4) * GFB_BLOCK;
    for (size_t i = first; i < end; i += GFB_BLOCK) {
        const size_t count = gfb_min(GFB_BLOCK, end - i);
        split_some(backend, in, call->in + i * size, size, count, spare);
        backend->apply(encode, out, in, rest);
        for (size_t p = 0; p < stages->info.place_count; p++) {
            const gfb_place_info *place = &stages->places[p];
            uint8_t *row = call->out + value_at(place, call->stride, i);
            prefetch_next_block(row, place->size);
            join_some(backend, row, out + place->offset * GFB_BLOCK, place->size, count, spare);
        }
    }
    return gfb_floor_here(GFB_BLOCK_FRAMES);
}

static gfb_floor interpolate_blocks(const gfb_stage_call *call, size_t first, size_t total) {
    const gfb_stages *stages = call->stages;
    const gfb_backend *backend = stages->backend;
    const size_t size = stages->size, end = first + total, used = stages->decode.outputs;
    GFB_SCRATCH(out, map_scratch(stages, &stages->decode));
    uint8_t *in = out + size * GFB_BLOCK, *spare = in + stages->info.value_size * GFB_BLOCK;
    uint8_t *rest = spare + gfb_max(size, 4) * GFB_BLOCK;
    memset(out + used * GFB_BLOCK, 0, (size - used) * GFB_BLOCK);
    for (size_t i = first; i < end; i += GFB_BLOCK) {
        const size_t count = gfb_min(GFB_BLOCK, end - i);
        for (size_t p = 0; p < stages->info.place_count; p++) {
            const gfb_place_info *place = &stages->places[p];
            const uint8_t *row = call->in + value_at(place, call->stride, i);
            prefetch_next_block(row, place->size);
            split_some(backend, in + place->offset * GFB_BLOCK, row, place->size, count, spare);
        }
        backend->apply(&stages->decode, out, in, rest);
        join_some(backend, call->out + i * size, out, size, count, spare);
    }
    return gfb_floor_here(GFB_BLOCK_FRAMES);
}

typedef gfb_floor some_elements(const gfb_stage_call *call, size_t first, size_t count);

static gfb_floor in_blocks_then_each(const gfb_stage_call *call, some_elements *blocks,
                                     some_elements *each) {
    const size_t least = call->stages->least, rest = call->count % GFB_BLOCK;
    const size_t many = least > GFB_BLOCK ? 0 : call->count - (rest < least ? rest : 0);
    gfb_floor floor = many ? blocks(call, call->first, many) : GFB_NOTHING_TO_WIPE;
    for (size_t done = many; done < call->count; done += GFB_BLOCK / 2)
        gfb_lower(&floor,
                  each(call, call->first + done, gfb_min(call->count - done, GFB_BLOCK / 2)));
    return floor;
}

gfb_floor gfb_stages_evaluate(const gfb_stage_call *call) {
    return in_blocks_then_each(call, evaluate_blocks, evaluate_each);
}

gfb_floor gfb_stages_interpolate(const gfb_stage_call *call) {
    return in_blocks_then_each(call, interpolate_blocks, interpolate_each);
}

gfb_floor gfb_stages_multiply(const gfb_stage_call *call) {
    const gfb_stages *stages = call->stages;
    GFB_SCRATCH(chunk, call->adding ? gfb_min(CHUNK_BYTES, 4 * call->count) : 0);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t p = call->first_place; p < call->first_place + call->place_count; p++) {
        const gfb_routine *mul = stages->multipliers[p];
        const size_t most =
            call->adding ? (size_t)CHUNK_BYTES >> __builtin_ctzll(mul->size) : call->count;
        size_t at = value_at(&stages->places[p], call->stride, call->first);
        for (size_t left = call->count, run = 0; left; left -= run, at += run * mul->size) {
            uint8_t *products = call->adding ? chunk : call->out + at;
            run = gfb_min(most, left);
            gfb_lower(&floor, gfb_run(mul, products, call->in + at, call->right + at, run, NULL));
            if (call->adding)
                gfb_lower(&floor, gfb_add_elements(stages->backend, call->out + at, call->out + at,
                                                   chunk, stages->residue_bits[p], run));
        }
    }
    return floor;
}
