#include "choose/direct.h"

#include "arrays/maps.h"
#include "choose/by_length.h"

static gfb_status build_on_product(gfb_arena *arena, gfb_routine *routine, gfb_kernel *kernel,
                                   const gfb_arithmetic *self) {
    const gfb_products products = {self->backend, self->degree, self->mul};
    const void *context = NULL;
    GFB_NEED(context = gfb_arena_copy(arena, &products, sizeof products));
    *routine = gfb_costing(gfb_routine_of(self->backend, kernel, context, self->size, 1),
                           3 * GFB_PADDING_CYCLES + gfb_call_cycles(&self->mul, 1),
                           self->mul.cycles + GFB_STREAMING_CYCLES / 4 * (double)self->size);
    routine->by_plan = self->mul.by_plan;
    return GFB_OK;
}

gfb_status gfb_sum_from_product(gfb_arena *arena, gfb_routine *sum,
                                const gfb_arithmetic *arithmetic) {
    GFB_TRY(build_on_product(arena, sum, gfb_sum_of_products, arithmetic));
    sum->summing = true;
    return GFB_OK;
}

gfb_status gfb_scale_from_product(gfb_arena *arena, gfb_routine *scale,
                                  const gfb_arithmetic *arithmetic) {
    GFB_TRY(build_on_product(arena, scale, gfb_scale_by_copies, arithmetic));
    scale->overhead +=
        arithmetic->mul.overhead + arithmetic->mul.cycles * (double)arithmetic->mul.grain;
    return GFB_OK;
}

/* `flat`, with `maps` passes to or from its form for each element. There is a routine for each of
 * the map's own, since they differ in grain and cost. */
static gfb_status through_maps(gfb_arena *arena, gfb_routine *routine, const gfb_direct *direct,
                               gfb_routine flat, double maps) {
    const gfb_routine *by_length[] = {gfb_routine_for(&direct->into, 1), &direct->into};
    for (size_t i = 0; i < 2; i++) {
        const gfb_routine *map = by_length[i];
        gfb_routine mapped = flat;
        mapped.kernel = flat.summing ? gfb_sum_mapped : gfb_mul_mapped;
        mapped.context = direct;
        mapped.grain = map->grain;
        mapped = gfb_costing(mapped, flat.overhead + GFB_PADDING_CYCLES + 3 * map->overhead,
                             flat.cycles + maps * map->cycles);
        if (i == 0) *routine = mapped;
        GFB_TRY(gfb_offer(arena, routine, mapped));
    }
    /* A map that is never padded, for the stack's sake, must not be padded here either. */
    if (routine->shorter && direct->into.least >= GFB_BLOCK)
        routine->least = gfb_max(routine->least, GFB_BLOCK);
    return GFB_OK;
}

static bool suits_nibbles(const gfb_definition *definition) {
    const gfb_ring *ring = &definition->ring;
    return ring->base == GFB_GF16_MODULUS && ring->m > 32 && ring->m <= 64 &&
           !definition->into_ring.images;
}

static gfb_status use_nibbles(gfb_arena *arena, gfb_arena *work, gfb_arithmetic *self,
                              gfb_direct *direct, const gfb_ring *ring) {
    const double convolving = gfb_convolution_cycles(self->costs);
    gfb_linear times_tail;
    GFB_TRY(gfb_linear_new(work, &times_tail, ring->m - 4, ring->m));
    for (size_t i = 0; i < times_tail.inputs; i++) {
        const gfb_bits unit = gfb_unit_bits(i);
        *gfb_image(&times_tail, i) = gfb_ring_mul_var(ring, &ring->tail, &unit).word[0];
    }
    const gfb_transform *reduce = NULL;
    GFB_TRY(gfb_transform_new(arena, &reduce, self->backend, &times_tail));
    direct->reduce_upper = gfb_costed_transform(self->costs, reduce);
    direct->tower = gfb_nibble_modulus_new(ring);

    self->mul =
        gfb_costing(gfb_routine_of(self->backend, NULL, &direct->tower, 8, 0), 0, 3 * convolving);
    self->backend->bind_nibbles(&self->mul);
    self->scale = self->mul;
    GFB_TRY(gfb_sum_from_product(arena, &self->sum, self));

    const double reducing = gfb_call_cycles(&direct->reduce_upper, GFB_BLOCK);
    gfb_routine blocks = gfb_routine_of(self->backend, gfb_mul_nibble_blocks, direct, 8, GFB_BLOCK),
                scale;
    GFB_TRY(
        gfb_offer(arena, &self->mul,
                  gfb_costing(blocks, 4 * GFB_PADDING_CYCLES, convolving + reducing / GFB_BLOCK)));
    blocks.kernel = gfb_sum_nibble_blocks;
    blocks.summing = true;
    GFB_TRY(gfb_offer(arena, &self->sum,
                      gfb_costing(blocks, reducing + gfb_block_overhead(0), convolving)));
    self->square = self->mul;
    GFB_TRY(gfb_scale_from_product(arena, &scale, self));
    return gfb_offer(arena, &self->scale, scale);
}

static gfb_status use_maps(gfb_arena *arena, gfb_arena *work, gfb_arithmetic *self,
                           gfb_direct *direct, const gfb_definition *definition) {
    enum { HELD = 3 }; /* both operands of a sum, and a hash key's powers */
    gfb_flat flat;
    GFB_TRY(gfb_definition_flat(work, &flat, definition));
    GFB_TRY(gfb_choose_map(arena, &direct->into, self->costs, &flat.into, HELD));
    GFB_TRY(gfb_choose_map(arena, &direct->from, self->costs, &flat.from, HELD));
    direct->mapped = true;
    if (suits_nibbles(definition)) return use_nibbles(arena, work, self, direct, &definition->ring);
    GFB_TRY(through_maps(arena, &self->mul, direct, direct->flat, 3));
    GFB_TRY(through_maps(arena, &self->scale, direct, direct->flat, 2));
    GFB_TRY(through_maps(arena, &self->square, direct, self->square, 2));
    return through_maps(arena, &self->sum, direct, direct->flat_sum, 2);
}

gfb_status gfb_choose_direct(gfb_arena *arena, gfb_arithmetic *self,
                             const gfb_definition *definition) {
    const gfb_backend *backend = self->backend;
    const gfb_costs *costs = self->costs;
    const bool binary = gfb_ring_is_binary(&definition->ring);
    gfb_direct *direct = NULL;
    GFB_NEW(arena, direct, 1);
    self->direct = direct;
    direct->backend = backend;
    direct->modulus =
        gfb_modulus_new(&definition->flat.modulus, binary ? gfb_kernel_bit_order(definition) : 0);
    const gfb_modulus *modulus = &direct->modulus;

    direct->flat =
        gfb_costing(gfb_modulus_product(backend, modulus), 0, gfb_product_cycles(costs, modulus));
    direct->flat_sum = gfb_costing(direct->flat, GFB_PADDING_CYCLES + 4 * direct->flat.cycles,
                                   gfb_term_cycles(costs, modulus) + costs->word / 4);
    direct->flat_sum.summing = true;
    backend->bind_word_sum(&direct->flat_sum, modulus);
    self->mul = self->scale = direct->flat;
    self->square = gfb_costing(direct->flat, 0, gfb_square_cycles(costs, modulus));
    self->sum = direct->flat_sum;
    if (binary && (modulus->bit_order || !definition->into_ring.images)) return GFB_OK;

    gfb_arena work = {0};
    const gfb_status status = use_maps(arena, &work, self, direct, definition);
    gfb_arena_free(&work);
    return status;
}
