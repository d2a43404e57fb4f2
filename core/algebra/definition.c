#include "algebra/definition.h"

gfb_status gfb_define(gfb_arena *arena, gfb_definition *definition, const gfb_ring *ring,
                      bool known_field) {
    *definition = (gfb_definition){.ring = *ring};
    return gfb_flatten(arena, &definition->flat, ring, known_field);
}

static void set_image(const gfb_linear *map, size_t input, const gfb_bits *image) {
    memcpy(gfb_image(map, input), image->word, 8 * map->words);
}

gfb_status gfb_define_bit_order(gfb_arena *arena, gfb_definition *definition, unsigned bit_order) {
    const gfb_ring *ring = &definition->ring;
    const gfb_bits x = gfb_ring_generator(ring);
    definition->bit_order = bit_order;
    GFB_TRY(gfb_linear_new(arena, &definition->into_ring, ring->m, ring->m));
    for (size_t i = 0; i < ring->m; i++) {
        size_t byte = bit_order & GFB_REVERSE_BYTES ? (ring->m - 1 - i) / 8 : i / 8;
        size_t bit = bit_order & GFB_REVERSE_BITS ? 7 - i % 8 : i % 8;
        gfb_bits image = gfb_unit_bits(8 * byte + bit);
        if (bit_order & GFB_TIMES_X) image = gfb_ring_mul_var(ring, &image, &x);
        set_image(&definition->into_ring, i, &image);
    }
    return gfb_linear_invert(arena, &definition->from_ring, &definition->into_ring);
}

/* Images j·k to j·k + k - 1 become `element` times 1, a, ..., a^(k-1). */
static void set_coordinate(const gfb_linear *map, const gfb_ring *ring, size_t j,
                           const gfb_bits *element) {
    gfb_bits multiples[GFB_MAX_BASE_DEGREE];
    gfb_ring_base_multiples(ring, multiples, element);
    for (size_t i = 0; i < ring->k; i++) set_image(map, j * ring->k + i, &multiples[i]);
}

/* x -> x^q, which is linear over GF(q) and sends b^j to (b^q)^j. */
static gfb_status frobenius_map(gfb_arena *work, gfb_linear *map, const gfb_ring *ring) {
    GFB_TRY(gfb_linear_new(work, map, ring->m, ring->m));
    const gfb_bits b = gfb_ring_generator(ring), step = gfb_ring_square_var(ring, &b, ring->k);
    gfb_bits image = {{1}};
    for (size_t j = 0; j < ring->n; j++) {
        if (ring->fan_paar) {
            image = gfb_unit_bits(j);
            image = gfb_ring_square_var(ring, &image, 1);
        }
        set_coordinate(map, ring, j, &image);
        image = gfb_ring_mul_var(ring, &image, &step);
    }
    return GFB_OK;
}

/* The basis is e, e^q, e^(q^2), ... for e = b, as in the paper, if that is normal. Otherwise e is
 * the first normal candidate; more than one element in forty is normal. */
static gfb_status find_normal_basis(gfb_arena *arena, gfb_arena *work, gfb_definition *definition) {
    const gfb_ring *ring = &definition->ring;
    gfb_linear frobenius, *basis = &definition->into_ring;
    gfb_solver solver;
    GFB_TRY(frobenius_map(work, &frobenius, ring));
    GFB_TRY(gfb_solver_new(work, &solver, ring->m, ring->m));
    GFB_TRY(gfb_linear_new(arena, basis, ring->m, ring->m));
    for (uint64_t attempt = 0; solver.rank < ring->m; attempt++) {
        gfb_bits conjugate =
            attempt ? gfb_candidate_element(attempt, ring->m) : gfb_ring_generator(ring);
        gfb_solver_reset(&solver);
        for (size_t bit = 0; bit < ring->m && solver.rank == bit; bit++) {
            if (bit % ring->k == 0) {
                set_coordinate(basis, ring, bit / ring->k, &conjugate);
                conjugate = gfb_linear_element_var(&frobenius, &conjugate);
            }
            gfb_bits unit = gfb_unit_bits(bit);
            gfb_solver_add(&solver, gfb_image(basis, bit), unit.word);
        }
    }
    return gfb_solver_finish(arena, &definition->from_ring, &solver);
}

gfb_status gfb_define_normal_basis(gfb_arena *arena, gfb_definition *definition) {
    gfb_arena work = {0};
    definition->bit_order = 0;
    gfb_status status = find_normal_basis(arena, &work, definition);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_definition_flat(gfb_arena *arena, gfb_flat *flat, const gfb_definition *definition) {
    flat->modulus = definition->flat.modulus;
    GFB_TRY(gfb_linear_compose(arena, &flat->into, &definition->into_ring, &definition->flat.into));
    return gfb_linear_compose(arena, &flat->from, &definition->flat.from, &definition->from_ring);
}

gfb_bits gfb_definition_mul(const gfb_definition *definition, const gfb_bits *x,
                            const gfb_bits *y) {
    gfb_bits left = gfb_linear_element(&definition->into_ring, x);
    gfb_bits right = gfb_linear_element(&definition->into_ring, y);
    gfb_bits product = gfb_ring_mul(&definition->ring, &left, &right);
    return gfb_linear_element(&definition->from_ring, &product);
}

gfb_bits gfb_definition_one(const gfb_definition *definition) {
    return gfb_linear_element(&definition->from_ring, &(gfb_bits){{1}});
}
