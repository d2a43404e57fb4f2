#include "arrays/by_plan.h"

#include "arrays/maps.h"

/* Interpolation is linear, so a sum of products needs it only once. */
static gfb_floor sum_by_plan(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                             size_t count, const uint8_t *factor) {
    const gfb_compiled_plan *self = context;
    const size_t room = gfb_round_up(self->lanes.full + self->lanes.paired, 8);
    GFB_SCRATCH(sums, room);
    gfb_floor floor = self->backend->sum_lanes(&self->lanes, memset(sums, 0, room), x, y, count);
    gfb_lower(&floor, gfb_run(&self->decode_one, z, sums, z, 1, factor));
    return floor;
}

/* Index the decoder's tables for the paired lanes by logarithm, which saves a look-up for each. */
static void take_logarithms(const gfb_lanes *lanes) {
    const gfb_map *map = &lanes->decode;
    uint8_t powers[15] = {1};
    for (size_t i = 1; i < 15; i++)
        powers[i] = (uint8_t)gfb_small_mul(powers[i - 1], 2, GFB_GF16_MODULUS);
    for (size_t start = 0; start < map->outputs; start += map->panel) {
        const size_t width = gfb_min(map->panel, map->outputs - start);
        for (size_t at = 2 * lanes->full * width; at < map->inputs * width; at++) {
            uint8_t *table = map->cells + 16 * (start * map->inputs + at), by_logarithm[16] = {0};
            for (size_t i = 0; i < 15; i++) by_logarithm[i] = table[powers[i]];
            memcpy(table, by_logarithm, 16);
        }
    }
}

static void find_pairing_cells(gfb_lanes *lanes) {
    const gfb_beta_basis basis = gfb_beta_basis_new();
    uint64_t conjugate = 0, cross = 0;
    for (unsigned bit = 0; bit < 8; bit++) {
        unsigned pair = basis.pair_of[1 << bit];
        conjugate |= (uint64_t)basis.of_pair[pair ^ pair >> 4] << 8 * bit;
        cross |= (uint64_t)basis.of_pair[pair & 0xf0] << 8 * bit;
    }
    lanes->conjugate = gfb_byte_cell(conjugate);
    lanes->cross = gfb_byte_cell(cross);
}

static bool in_registers(const gfb_backend *backend, size_t degree) {
    return degree <= 8 * backend->register_bytes;
}

static gfb_status compile(gfb_arena *arena, gfb_arena *work, gfb_compiled_plan *self,
                          const gfb_bitplan *plan) {
    const gfb_backend *backend = self->backend;
    gfb_lanes *lanes = &self->lanes;
    const gfb_family family = backend->family;
    const size_t degree = plan->decode.outputs;
    gfb_lane_plan lowered;
    GFB_TRY(gfb_lower_to_lanes(work, &lowered, plan, family, true));
    *lanes = (gfb_lanes){.size = gfb_size_for(degree),
                         .degree = degree,
                         .full = lowered.full,
                         .paired = lowered.paired};
    const size_t lane_bits = lanes->lane_bits = lowered.decode.inputs;
    gfb_map encode = gfb_map_shape(family, degree, lane_bits, backend->panel);
    gfb_map decode = gfb_map_shape(family, lane_bits, degree, backend->panel);
    if (in_registers(backend, degree)) {
        encode = gfb_map_shape(family, gfb_round_up(degree, 8), lane_bits, 1);
        decode = gfb_map_shape(family, gfb_round_up(lane_bits, 8), degree, lanes->size);
    }
    for (size_t side = 0; side < 2; side++)
        GFB_TRY(
            gfb_map_compile(arena, family, &lanes->encode[side], encode, &lowered.encode[side]));
    GFB_TRY(gfb_map_compile(arena, family, &lanes->decode, decode, &lowered.decode));
    if (family == GFB_SHUFFLE) take_logarithms(lanes);
    if (family == GFB_AFFINE) find_pairing_cells(lanes);
    return gfb_bit_map_new(arena, &self->decode_one, backend, &lowered.decode);
}

gfb_status gfb_plan_compile(gfb_arena *arena, gfb_compiled_plan **compiled,
                            const gfb_backend *backend, const gfb_bitplan *plan) {
    gfb_compiled_plan *self = NULL;
    GFB_NEW(arena, self, 1);
    *compiled = self;
    self->backend = backend;
    gfb_arena work = {0};
    const gfb_status status = compile(arena, &work, self, plan);
    gfb_arena_free(&work);
    GFB_TRY(status);
    const gfb_lanes *lanes = &self->lanes;
    self->mul = gfb_routine_of(backend, NULL, lanes, lanes->size, 0);
    self->mul.by_plan = true;
    backend->bind_plan(&self->mul, lanes);
    self->sum = self->mul;
    self->sum.kernel = backend->sum_lanes ? sum_by_plan : NULL;
    self->sum.grain = gfb_max(self->mul.grain, backend->vector);
    self->sum.context = self;
    self->sum.summing = true;
    /* A call may also pad both operands, and hold a block of products and one of totals. */
    const size_t stack =
        gfb_lanes_scratch(lanes) + (backend->sum_lanes ? 2 : 4) * GFB_BLOCK * lanes->size;
    if (stack <= GFB_MAX_SCRATCH) return GFB_OK;
    return GFB_FAIL(
        GFB_ERR_LIMIT,
        "The plan needs %zu bytes of stack; the limit is %d. The method \"direct\" needs less.",
        stack, GFB_MAX_SCRATCH);
}
