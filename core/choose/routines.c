#include "choose/routines.h"

#include "arrays/by_plan.h"
#include "arrays/copy.h"
#include "arrays/maps.h"
#include "arrays/powers.h"
#include "choose/by_length.h"
#include "choose/direct.h"
#include "plan/line.h"

enum {
    /* Past this degree, neither a plan nor a map wins by much, and both are slow to build. */
    LARGEST_TABULATED = 128,
    KEY_TABLE_BYTES = 4096 /* of a hash key's powers, which share the first cache with the data */
};

/* The line plan, unless `plan` is given. */
static gfb_status compile_plan(gfb_arena *arena, gfb_compiled_plan **compiled,
                               const gfb_costs *costs, const gfb_definition *definition,
                               const gfb_bitplan *plan) {
    gfb_arena work = {0};
    gfb_bitplan line;
    gfb_status status = plan ? GFB_OK : gfb_line_plan(&work, &line, definition, GFB_IN_GF256);
    if (status == GFB_OK)
        status = gfb_plan_compile(arena, compiled, costs->backend, plan ? plan : &line);
    gfb_arena_free(&work);
    GFB_TRY(status);
    gfb_compiled_plan *self = *compiled;
    const size_t degree = self->lanes.degree, lanes = self->lanes.full + self->lanes.paired;
    const double starting = self->mul.grain == GFB_BLOCK
                                ? gfb_block_overhead(gfb_lanes_scratch(&self->lanes))
                                : GFB_CALL_CYCLES;
    const double finishing = 2 * GFB_PADDING_CYCLES + GFB_CALL_CYCLES * (double)lanes +
                             gfb_bit_map_cycles(costs, 8 * lanes, degree);
    self->mul = gfb_costing(self->mul, starting, gfb_plan_cycles(costs, degree, lanes, false));
    self->sum =
        gfb_costing(self->sum, starting + finishing, gfb_plan_cycles(costs, degree, lanes, true));
    return GFB_OK;
}

static gfb_status use_plan_alone(gfb_arena *arena, gfb_arithmetic *self,
                                 const gfb_definition *definition, const gfb_bitplan *own_plan) {
    gfb_compiled_plan *plan = NULL;
    GFB_TRY(compile_plan(arena, &plan, self->costs, definition, own_plan));
    self->mul = self->square = plan->mul;
    self->sum = plan->sum;
    if (!plan->sum.kernel) GFB_TRY(gfb_sum_from_product(arena, &self->sum, self));
    return gfb_scale_from_product(arena, &self->scale, self);
}

static gfb_status offer_line_plan(gfb_arena *arena, gfb_arithmetic *self,
                                  const gfb_definition *definition) {
    const size_t lanes = gfb_line_lanes(self->degree);
    if (gfb_plan_cycles(self->costs, self->degree, lanes, false) >= self->mul.cycles &&
        gfb_plan_cycles(self->costs, self->degree, lanes, true) >= self->sum.cycles)
        return GFB_OK;
    gfb_arithmetic planned = *self;
    GFB_TRY(use_plan_alone(arena, &planned, definition, NULL));
    GFB_TRY(gfb_offer(arena, &self->mul, planned.mul));
    GFB_TRY(gfb_offer(arena, &self->square, planned.square));
    GFB_TRY(gfb_offer(arena, &self->scale, planned.scale));
    return gfb_offer(arena, &self->sum, planned.sum);
}

/* Squaring is linear. */
static gfb_status offer_square_map(gfb_arena *arena, gfb_arithmetic *self) {
    const gfb_transform shape = gfb_transform_shape(self->backend, self->degree, self->degree);
    if (gfb_transform_cycles(self->costs, &shape) >= self->square.cycles) return GFB_OK;
    uint8_t squares[LARGEST_TABULATED * LARGEST_TABULATED / 8] = {0};
    uint64_t words[sizeof squares / 8];
    gfb_list_units(squares, self->degree);
    gfb_run(&self->square, squares, squares, NULL, self->degree, NULL);
    const gfb_linear frobenius = gfb_linear_of_products(self->degree, words, squares);
    const gfb_transform *transform = NULL;
    GFB_TRY(gfb_transform_new(arena, &transform, self->backend, &frobenius));
    return gfb_offer(arena, &self->square, gfb_costed_transform(self->costs, transform));
}

static gfb_status use_byte_kernels(gfb_arena *arena, gfb_arithmetic *self) {
    gfb_scaling *scaling = NULL;
    GFB_TRY(gfb_scaling_new(arena, &scaling, self->backend, self->degree, &self->scale));
    GFB_TRY(gfb_byte_field_new(arena, &self->bytes, scaling));
    self->scaling = scaling;
    scaling->apply = gfb_costed_transform(self->costs, &scaling->transform);
    self->scale =
        gfb_costing(gfb_routine_of(self->backend, self->backend->scale_bytes, self->bytes, 1, 1),
                    GFB_CALL_CYCLES, scaling->apply.cycles);
    return GFB_OK;
}

/* A product by a factor is linear too, but each call must first make its cells. */
static gfb_status offer_scaling(gfb_arena *arena, gfb_arithmetic *self) {
    enum { TO_FILL_A_CELL = 20 };
    const gfb_costs *costs = self->costs;
    const gfb_transform shape = gfb_transform_shape(self->backend, self->degree, self->degree);
    if (gfb_transform_cycles(costs, &shape) >= self->scale.cycles) return GFB_OK;
    gfb_scaling *scaling = NULL;
    GFB_TRY(gfb_scaling_new(arena, &scaling, self->backend, self->degree, &self->scale));
    self->scaling = scaling;
    gfb_routine by_map = scaling->apply = gfb_costed_transform(costs, &scaling->transform);
    by_map.kernel = gfb_scale_by_map;
    by_map.context = scaling;
    by_map.overhead +=
        GFB_PADDING_CYCLES +
        (scaling->basis
             ? costs->bit * (double)(self->degree * scaling->cell_bytes) / 16
             : gfb_call_cycles(&self->scale, self->degree) +
                   (double)TO_FILL_A_CELL * (double)(shape.map.inputs * shape.map.outputs));
    return gfb_offer(arena, &self->scale, by_map);
}

/* A chain makes at least three products, so it can pay to leave the field's own form once. */
static void choose_chain(gfb_arithmetic *self) {
    static const uint8_t plain_one[GFB_MAX_ELEMENT_SIZE] = {1};
    const gfb_direct *direct = self->direct;
    self->chain = (gfb_chain){&self->mul, &self->square, &self->scale, .one = self->one};
    if (direct && direct->mapped &&
        (self->size > 16 ||
         3 * direct->flat.cycles + 2 * direct->into.cycles < 3 * self->mul.cycles))
        self->chain = (gfb_chain){&direct->flat, &direct->flat, &direct->flat,
                                  plain_one,     &direct->into, &direct->from};
    /* A product's own stack grows with the element, and is several blocks if it goes by planes. */
    const size_t product =
        self->chain.mul->grain == GFB_BLOCK ? 8 * GFB_BLOCK * self->size : 48 * self->size;
    self->chain_scratch = self->method == GFB_AUTO ? GFB_SMALL_STACK - 2048 - product : 256 << 10;
}

static void choose_hash(gfb_arithmetic *self) {
    const gfb_direct *direct = self->direct;
    const double term = self->sum.cycles;
    double run = gfb_call_cycles(&self->mul, 1) + self->sum.overhead, power = self->scale.cycles;
    self->most_powers = gfb_max((size_t)1 << gfb_degree_var(KEY_TABLE_BYTES / self->size),
                                self->size <= 128 ? GFB_BLOCK : GFB_BLOCK / 2);
    if (direct && !direct->mapped && gfb_is_pair_modulus(&direct->modulus)) {
        self->hash = self->backend->hash_kernel(&direct->modulus);
        self->most_powers /= 2; /* each has its half sums too */
        run = 2 * GFB_CALL_CYCLES, power *= 2;
    }
    self->powers_per_run = gfb_min((size_t)(run / power) + 1, 1024);
    self->hash_by_scaling = SIZE_MAX;
    if (!self->scaling || self->scaling->apply.cycles >= 0.9 * term) return;
    /* One row is hashed as usual, after the cells have been made. */
    self->hash_by_scaling = 2 * self->most_powers +
                            (size_t)(self->scale.overhead / (term - self->scaling->apply.cycles));
}

static gfb_status list_inverses(gfb_arena *arena, gfb_arithmetic *self) {
    uint8_t *inverses = NULL;
    GFB_NEW(arena, inverses, 256);
    for (size_t i = 0; i < 256; i++) inverses[i] = (uint8_t)i;
    gfb_invert_run(self, inverses, inverses, 256);
    self->inverses = inverses;
    return GFB_OK;
}

static gfb_status choose_products(gfb_arena *arena, gfb_arithmetic *self,
                                  const gfb_backend *backend, const gfb_definition *definition,
                                  gfb_method method, const gfb_bitplan *own_plan) {
    const size_t degree = definition->ring.m;
    const gfb_costs costs = gfb_costs_of(backend, method == GFB_AUTO);
    *self = (gfb_arithmetic){
        .backend = backend, .degree = degree, .size = gfb_size_for(degree), .method = method};
    GFB_NEED(self->costs = gfb_arena_copy(arena, &costs, sizeof costs));
    if (method == GFB_CHUDNOVSKY) return use_plan_alone(arena, self, definition, own_plan);
    GFB_TRY(gfb_choose_direct(arena, self, definition));
    return method == GFB_AUTO && degree <= LARGEST_TABULATED
               ? offer_line_plan(arena, self, definition)
               : GFB_OK;
}

gfb_status gfb_arithmetic_new(gfb_arena *arena, gfb_arithmetic *self, const gfb_backend *backend,
                              const gfb_definition *definition, gfb_method method,
                              const gfb_bitplan *own_plan) {
    GFB_TRY(choose_products(arena, self, backend, definition, method, own_plan));
    const gfb_bits identity = gfb_definition_one(definition);
    uint8_t *one = NULL;
    GFB_NEW(arena, one, self->size);
    gfb_store_element(one, identity.word, self->degree);
    self->one = one;
    gfb_addition *addition = NULL;
    GFB_NEW(arena, addition, 1);
    *addition = (gfb_addition){backend, self->degree, self->size, gfb_element_mask(self->degree)};
    self->add = gfb_costing(gfb_routine_of(backend, gfb_add_arrays, addition, self->size, 1), 0,
                            GFB_STREAMING_CYCLES * (double)self->size);

    const bool tabulating = method == GFB_AUTO && self->degree <= LARGEST_TABULATED;
    if (tabulating) GFB_TRY(offer_square_map(arena, self));
    /* A field of one byte is its own line plan. The scalar back end's maps must be public. */
    if (self->size == 1 && backend->scale_bytes && method != GFB_DIRECT && !own_plan)
        GFB_TRY(use_byte_kernels(arena, self));
    else if (tabulating && backend->family != GFB_SLICED)
        GFB_TRY(offer_scaling(arena, self));
    choose_chain(self);
    choose_hash(self);
    return self->size == 1 ? list_inverses(arena, self) : GFB_OK;
}

/* Places with one residue field share its routine. */
static gfb_status choose_multiplier(gfb_arena *arena, gfb_stages *stages, const gfb_bitplan *plan,
                                    size_t p) {
    const gfb_ring *residue = &plan->places[p].residue;
    for (size_t earlier = 0; earlier < p; earlier++) {
        if (!gfb_ring_equal(residue, &plan->places[earlier].residue)) continue;
        stages->multipliers[p] = stages->multipliers[earlier];
        return GFB_OK;
    }
    gfb_definition definition;
    gfb_arithmetic *arithmetic = NULL;
    GFB_NEW(arena, arithmetic, 1);
    GFB_TRY(gfb_define(arena, &definition, residue, true));
    stages->multipliers[p] = &arithmetic->mul;
    return choose_products(arena, arithmetic, stages->backend, &definition, GFB_AUTO, NULL);
}

gfb_status gfb_choose_for_stages(gfb_arena *arena, gfb_stages *stages, const gfb_costs *costs,
                                 const gfb_bitplan *plan) {
    const double places = (double)plan->place_count;
    stages->cycles =
        gfb_map_cycles(costs, &stages->decode) + gfb_transpose_cycles(costs, stages->size);
    const double block = GFB_BLOCK * stages->cycles +
                         gfb_block_overhead(gfb_apply_scratch(&stages->decode)) +
                         GFB_PADDING_CYCLES * places;
    const double each =
        gfb_bit_map_cycles(costs, plan->decode.inputs, plan->decode.outputs) + 2 * places;
    stages->least = gfb_min((size_t)(block / each), GFB_BLOCK / 2);
    if (costs->small_stack && gfb_stages_scratch(stages) > GFB_SMALL_STACK)
        stages->least = SIZE_MAX, stages->cycles = each;
    for (size_t p = 0; p < plan->place_count; p++)
        GFB_TRY(choose_multiplier(arena, stages, plan, p));
    return GFB_OK;
}
