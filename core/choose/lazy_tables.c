#include "choose/lazy_tables.h"

#include "algebra/roots.h"
#include "arrays/trace.h"
#include "choose/by_length.h"
#include "choose/routines.h"

static gfb_status build_square_root(gfb_arena *arena, const void **contents,
                                    const gfb_field *field) {
    gfb_routine *map = NULL;
    gfb_linear roots;
    GFB_NEW(arena, map, 1);
    *contents = map;
    GFB_TRY(gfb_square_root_map(arena, &roots, &field->spec.definition));
    return gfb_choose_map(arena, map, field->arithmetic.costs, &roots, 0);
}

gfb_status gfb_field_square_root(const gfb_routine **map, const gfb_field *field) {
    const void *contents = NULL;
    GFB_TRY(gfb_field_part(&contents, field, GFB_PART_SQUARE_ROOT, build_square_root));
    *map = contents;
    return GFB_OK;
}

/* Cells suit short elements, which fill a vector. Long ones have too many of them. */
static gfb_status build_trace(gfb_arena *arena, const void **contents, const gfb_field *field) {
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    gfb_routine *map = NULL;
    gfb_trace_form *form = NULL;
    gfb_quadratic quadratic;
    GFB_NEW(arena, map, 1);
    GFB_NEW(arena, form, 1);
    *contents = map;
    GFB_TRY(gfb_quadratic_new(arena, &quadratic, &field->spec.definition));
    *form = (gfb_trace_form){quadratic.solve.words,
                             .one = gfb_load_element(arithmetic->one, arithmetic->degree)};
    for (size_t i = 0; i < arithmetic->degree; i++) {
        uint64_t *image = gfb_image(&quadratic.solve, i);
        const uint64_t trace = gfb_bit(image, quadratic.bit);
        form->counted.word[i / 64] |= trace << i % 64;
        image[0] = trace * form->one.word[0];
    }
    if (arithmetic->size < 8)
        return gfb_choose_map(arena, map, arithmetic->costs, &quadratic.solve, 0);
    *map = gfb_costing(
        gfb_routine_of(arithmetic->backend, gfb_trace_by_parity, form, arithmetic->size, 1), 0,
        4 + 2 * (double)form->words);
    return GFB_OK;
}

gfb_status gfb_field_trace(const gfb_routine **map, const gfb_field *field) {
    const void *contents = NULL;
    GFB_TRY(gfb_field_part(&contents, field, GFB_PART_TRACE, build_trace));
    *map = contents;
    return GFB_OK;
}

gfb_status gfb_list_cantor_basis(gfb_arena *arena, const uint8_t **basis,
                                 const gfb_definition *definition) {
    const size_t degree = definition->ring.m, size = gfb_size_for(degree);
    uint8_t *elements = NULL;
    GFB_NEW(arena, elements, gfb_cantor_length(degree) * size);
    *basis = elements;
    gfb_arena work = {0};
    gfb_linear found;
    const gfb_status status = gfb_cantor_map(&work, &found, definition);
    for (size_t j = 0; status == GFB_OK && j < found.inputs; j++)
        gfb_store_element(elements + j * size, gfb_image(&found, j), degree);
    gfb_arena_free(&work);
    return status;
}

static gfb_status build_cantor_basis(gfb_arena *arena, const void **contents,
                                     const gfb_field *field) {
    const uint8_t *basis = NULL;
    GFB_TRY(gfb_list_cantor_basis(arena, &basis, &field->spec.definition));
    *contents = basis;
    return GFB_OK;
}

gfb_status gfb_field_cantor_basis(const uint8_t **basis, const gfb_field *field) {
    const void *contents = NULL;
    GFB_TRY(gfb_field_part(&contents, field, GFB_PART_CANTOR_BASIS, build_cantor_basis));
    *basis = contents;
    return GFB_OK;
}

static gfb_status build_stages(gfb_arena *arena, const void **contents, const gfb_field *field) {
    gfb_stages *stages = NULL;
    GFB_NEW(arena, stages, 1);
    *contents = stages;
    gfb_arena work = {0};
    gfb_bitplan plan;
    gfb_status status = gfb_field_plan(&work, &plan, field);
    if (status == GFB_OK) status = gfb_stages_new(arena, stages, &field->settings.backend, &plan);
    if (status == GFB_OK)
        status = gfb_choose_for_stages(arena, stages, field->arithmetic.costs, &plan);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_field_stages(const gfb_stages **stages, const gfb_field *field) {
    const void *contents = NULL;
    GFB_TRY(gfb_field_part(&contents, field, GFB_PART_STAGES, build_stages));
    *stages = contents;
    return GFB_OK;
}

/* Over GF(16), the paper's curve has more points than the line, so "auto" takes it too. */
static bool uses_own_plan(const gfb_field *field, gfb_lane_field lane_field) {
    if (!gfb_has_own_plan(field)) return false;
    return field->settings.method == GFB_CHUDNOVSKY ||
           (lane_field == GFB_IN_GF16 && field->info.base_degree == 4);
}

static gfb_status build(gfb_arena *arena, const void **contents, const gfb_field *field,
                        gfb_lane_field lane_field) {
    const gfb_definition *definition = &field->spec.definition;
    const bool own = uses_own_plan(field, lane_field),
               planned = own || !field->line_shapes[lane_field].identity;
    gfb_matrix_plan *self = NULL;
    GFB_NEW(arena, self, 1);
    *contents = self;
    gfb_arena work = {0};
    gfb_bitplan plan;
    gfb_status status = GFB_OK;
    if (planned)
        status = own ? gfb_field_plan(&work, &plan, field)
                     : gfb_line_plan(&work, &plan, definition, lane_field);
    if (status == GFB_OK)
        status = gfb_matrix_plan_new(arena, self, &field->settings.backend, definition,
                                     planned ? &plan : NULL, lane_field);
    gfb_arena_free(&work);
    return status;
}

static gfb_status build_for_bytes(gfb_arena *arena, const void **contents, const gfb_field *field) {
    return build(arena, contents, field, GFB_IN_GF256);
}

static gfb_status build_for_nibbles(gfb_arena *arena, const void **contents,
                                    const gfb_field *field) {
    return build(arena, contents, field, GFB_IN_GF16);
}

gfb_status gfb_field_matrix_plan(const gfb_matrix_plan **self, const gfb_field *field,
                                 gfb_lane_field lane_field) {
    const void *contents = NULL;
    GFB_TRY(lane_field == GFB_IN_GF256
                ? gfb_field_part(&contents, field, GFB_PART_BYTE_PLAN, build_for_bytes)
                : gfb_field_part(&contents, field, GFB_PART_NIBBLE_PLAN, build_for_nibbles));
    *self = contents;
    return GFB_OK;
}

gfb_status gfb_field_matrix_plan_shape(const gfb_matrix_plan **self, const gfb_field *field,
                                       gfb_lane_field lane_field) {
    *self = &field->line_shapes[lane_field];
    return uses_own_plan(field, lane_field) ? gfb_field_matrix_plan(self, field, lane_field)
                                            : GFB_OK;
}
