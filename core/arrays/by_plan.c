#include "arrays/by_plan.h"

#include "arrays/copy.h"
#include "arrays/maps.h"
#include "plan/line.h"

typedef struct program {
    const gfb_backend *backend;
    gfb_lanes lanes;
    gfb_linear decode; /* for one sum */
} program;

static void run(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y, size_t count,
                uint8_t *scratch) {
    const program *self = context;
    self->backend->mul_lanes(&self->lanes, z, x, y, count, scratch);
}

static void sum(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y, size_t count,
                uint8_t *scratch) {
    const program *self = context;
    const size_t words = gfb_words_for(self->decode.inputs), size = self->lanes.size;
    uint8_t *sums = scratch + gfb_lanes_scratch(&self->lanes);
    uint64_t *in = (uint64_t *)scratch, *out = in + words;
    self->backend->sum_lanes(&self->lanes, sums, x, y, count, scratch);
    for (size_t i = 0; i < words; i++) in[i] = gfb_load_word(sums + 8 * i, 8);
    gfb_linear_apply(&self->decode, out, in);
    gfb_store_element(sums, out, self->lanes.degree);
    gfb_add_bytes(z, z, sums, size);
}

/* For a back end that cannot sum its lanes. */
static void sum_products(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                         size_t count, uint8_t *scratch) {
    const program *self = context;
    const size_t size = self->lanes.size, block = GFB_BLOCK * size;
    uint8_t *totals = scratch + gfb_lanes_scratch(&self->lanes), *products = totals + block;
    memset(totals, 0, block);
    for (size_t at = 0; at < count * size; at += block) {
        self->backend->mul_lanes(&self->lanes, products, x + at, y + at, GFB_BLOCK, scratch);
        self->backend->add(totals, totals, products, block, UINT64_MAX);
    }
    gfb_fold(self->backend, z, totals, size, GFB_BLOCK);
}

static double cycles(const gfb_backend *backend, size_t degree, size_t lanes, bool summing) {
    gfb_map encode = gfb_map_shape(backend->family, degree, 8 * lanes, 1);
    gfb_map decode = gfb_map_shape(backend->family, 8 * lanes, degree, 1);
    const bool decoding = !summing || !backend->sum_lanes;
    size_t cells = 2 * encode.inputs * encode.outputs + decoding * decode.inputs * decode.outputs;
    return backend->costs.cell * (double)cells + backend->costs.lane * (double)lanes +
           (2 + decoding) * gfb_transpose_cycles(backend, gfb_size_for(degree));
}

double gfb_line_cycles(const gfb_backend *backend, unsigned degree, bool summing) {
    const gfb_line_places places = gfb_line_choose(degree, GFB_IN_GF256);
    size_t halves = 0;
    for (size_t p = 0; p < places.count; p++) halves += places.bits[p] == 8 ? 2 : 1;
    return cycles(backend, degree, gfb_divide_up(halves, 2), summing);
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

static gfb_status compile(gfb_arena *arena, gfb_arena *work, program *self,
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
    return gfb_linear_compose(arena, &self->decode, &lowered.decode, &(gfb_linear){0});
}

gfb_status gfb_chudnovsky_new(gfb_arena *arena, gfb_multiplier *multiplier,
                              const gfb_backend *backend, const gfb_bitplan *plan) {
    program *self = NULL;
    GFB_NEW(arena, self, 1);
    self->backend = backend;
    gfb_arena work = {0};
    gfb_status status = compile(arena, &work, self, plan);
    gfb_arena_free(&work);
    GFB_TRY(status);
    const gfb_lanes *lanes = &self->lanes;
    const size_t lane_count = lanes->full + lanes->paired;
    gfb_routine *mul = &multiplier->mul, *total = &multiplier->sum;
    *total = *mul = (gfb_routine){
        .kernel = run,
        .context = self,
        .size = lanes->size,
        .grain = GFB_BLOCK,
        .scratch_size = in_registers(backend, lanes->degree) ? 0 : gfb_lanes_scratch(lanes),
        .cycles = cycles(backend, lanes->degree, lane_count, false),
    };
    total->kernel = backend->sum_lanes ? sum : sum_products;
    total->scratch_size = gfb_lanes_scratch(lanes) +
                          (backend->sum_lanes ? gfb_round_up(lane_count + lanes->size + 8, 64)
                                              : 2 * GFB_BLOCK * lanes->size);
    total->cycles = cycles(backend, lanes->degree, lane_count, true);
    total->overhead = 120 + 50 * (double)(lane_count * self->decode.words);
    if (gfb_routine_scratch(total) > GFB_MAX_SCRATCH)
        return GFB_FAIL(GFB_ERR_LIMIT, "The plan needs %zu bytes of stack; the limit is %d.",
                        gfb_routine_scratch(total), GFB_MAX_SCRATCH);
    return GFB_OK;
}
