#include "choose/lazy_tables.h"

#include "choose/routines.h"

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
