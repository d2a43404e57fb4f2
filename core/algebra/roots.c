#include "algebra/roots.h"

static gfb_bits square_of_unit(const gfb_definition *definition, size_t i) {
    gfb_bits value = gfb_unit_bits(i);
    value = gfb_linear_element_var(&definition->into_ring, &value);
    value = gfb_ring_square_var(&definition->ring, &value, 1);
    return gfb_linear_element_var(&definition->from_ring, &value);
}

/* Undo x², or with `bit` < m, x² + x on the elements that have that bit clear. */
static gfb_status undo_squaring(gfb_arena *arena, gfb_linear *map, const gfb_definition *definition,
                                size_t bit) {
    const size_t degree = definition->ring.m;
    gfb_arena work = {0};
    gfb_solver solver;
    GFB_TRY(gfb_solver_new(&work, &solver, degree, degree));
    for (size_t i = 0; i < degree; i++) {
        if (i == bit) continue;
        gfb_bits square = square_of_unit(definition, i);
        if (bit < degree) gfb_flip_bit(square.word, i);
        gfb_solver_add(&solver, square.word, gfb_unit_bits(i).word);
    }
    /* The first unit that has no root has a trace of 1. */
    for (size_t i = 0; solver.rank < degree; i++)
        gfb_solver_add(&solver, gfb_unit_bits(i).word, gfb_unit_bits(bit).word);
    const gfb_status status = gfb_solver_finish(arena, map, &solver);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_square_root_map(gfb_arena *arena, gfb_linear *map,
                               const gfb_definition *definition) {
    return undo_squaring(arena, map, definition, GFB_MAX_DEGREE);
}

gfb_status gfb_quadratic_new(gfb_arena *arena, gfb_quadratic *quadratic,
                             const gfb_definition *definition) {
    const gfb_bits one = gfb_definition_one(definition);
    quadratic->bit = 0;
    while (!gfb_bit(one.word, quadratic->bit)) quadratic->bit++;
    return undo_squaring(arena, &quadratic->solve, definition, quadratic->bit);
}

gfb_status gfb_cantor_map(gfb_arena *arena, gfb_linear *basis, const gfb_definition *definition) {
    const size_t degree = definition->ring.m;
    GFB_TRY(gfb_linear_new(arena, basis, gfb_cantor_length(degree), degree));
    gfb_arena work = {0};
    gfb_quadratic quadratic;
    const gfb_status status = gfb_quadratic_new(&work, &quadratic, definition);
    gfb_bits element = gfb_definition_one(definition);
    for (size_t j = 0; status == GFB_OK && j < basis->inputs; j++) {
        memcpy(gfb_image(basis, j), element.word, 8 * basis->words);
        element = gfb_linear_element_var(&quadratic.solve, &element);
    }
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_define_cantor_basis(gfb_arena *arena, gfb_definition *definition) {
    gfb_linear basis;
    GFB_TRY(gfb_cantor_map(arena, &basis, definition));
    definition->into_ring = basis;
    return gfb_linear_invert(arena, &definition->from_ring, &basis);
}
