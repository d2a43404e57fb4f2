#include "field/field.h"

#include "plan/line.h"

typedef struct gfb_built_part {
    gfb_arena arena;
    const void *contents;
} gfb_built_part;

static gfb_status adopt_construction(gfb_arena *arena, gfb_bitplan *plan,
                                     const gfb_construction *construction) {
    GFB_TRY(gfb_bitplan_from_matrices(arena, plan, &construction->plan));
    GFB_NEED(plan->curve = gfb_arena_format(arena, "%s", construction->equation));
    for (size_t p = 0; p < plan->place_count; p++)
        GFB_NEED(plan->places[p].name =
                     gfb_arena_format(arena, "%s", construction->places[p]->name));
    return GFB_OK;
}

gfb_status gfb_field_plan(gfb_arena *arena, gfb_bitplan *plan, const gfb_field *field) {
    const gfb_definition *definition = &field->spec.definition;
    if (field->given_plan) {
        *plan = *field->given_plan;
        return GFB_OK;
    }
    if (!field->spec.instance) return gfb_line_plan(arena, plan, definition, GFB_IN_GF256);
    const gfb_construction *construction = NULL;
    GFB_TRY(gfb_instance_set_up(&construction, field->spec.instance));
    gfb_status status = adopt_construction(arena, plan, construction);
    gfb_construction_free(construction);
    GFB_TRY(status);
    return gfb_bitplan_change_basis(arena, plan, &definition->into_ring, &definition->from_ring);
}

gfb_status gfb_field_part(const void **contents, const gfb_field *field, gfb_part part,
                          gfb_part_builder *build) {
    _Atomic(gfb_built_part *) *slot = &field->owner->parts[part];
    gfb_built_part *first = atomic_load_explicit(slot, memory_order_acquire), *ours = NULL;
    if (!first) {
        gfb_arena arena = {0};
        GFB_NEW(&arena, ours, 1);
        ours->arena = arena;
        gfb_status status = build(&ours->arena, &ours->contents, field->owner);
        if (status == GFB_OK && atomic_compare_exchange_strong(slot, &first, ours))
            first = ours;
        else
            gfb_arena_free(&ours->arena);
        GFB_TRY(status);
    }
    *contents = first->contents;
    return GFB_OK;
}

void gfb_field_borrow(gfb_field *copy, const gfb_field *field) {
    memcpy(copy, field, offsetof(gfb_field, queue));
    copy->arena = (gfb_arena){0};
}

void gfb_field_free_parts(gfb_field *field) {
    for (size_t part = 0; part < GFB_PART_COUNT; part++) {
        gfb_built_part *built = atomic_load(&field->parts[part]);
        if (built) gfb_arena_free(&built->arena);
    }
}
