#include "field/field.h"

#include "plan/line.h"
#include "support/validate.h"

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

static gfb_status prepare_arithmetic(gfb_field *field) {
    const gfb_settings *settings = &field->settings;
    const gfb_definition *definition = &field->spec.definition;
    for (gfb_lane_field lane_field = GFB_IN_GF256; lane_field <= GFB_IN_GF16; lane_field++)
        field->line_shapes[lane_field] =
            gfb_matrix_plan_shape(&settings->backend, definition->ring.m, lane_field);
    gfb_arena work = {0};
    gfb_bitplan plan;
    gfb_status status =
        settings->method == GFB_CHUDNOVSKY ? gfb_field_plan(&work, &plan, field) : GFB_OK;
    if (status == GFB_OK)
        status = gfb_arithmetic_new(&field->arena, &field->arithmetic, &settings->backend,
                                    definition, settings->method, &plan);
    gfb_arena_free(&work);
    return status;
}

static gfb_status adopt_plan(gfb_field *field, const gfb_plan *matrices) {
    GFB_TRY(gfb_plan_verify(matrices));
    const gfb_ring ring = gfb_ring_from_polynomial(matrices->base_modulus, matrices->modulus);
    gfb_bitplan *plan = NULL;
    GFB_NEW(&field->arena, plan, 1);
    field->given_plan = plan;
    if (field->settings.method == GFB_AUTO) field->settings.method = GFB_CHUDNOVSKY;
    GFB_TRY(gfb_spec_of_field(&field->arena, &field->spec, &ring));
    return gfb_bitplan_from_matrices(&field->arena, plan, matrices);
}

static gfb_status fill(gfb_field *field, const char *spec, const gfb_plan *plan,
                       const gfb_options *options) {
    GFB_TRY(gfb_settle_options(&field->settings, options));
    GFB_TRY(plan ? adopt_plan(field, plan) : gfb_spec_read(&field->arena, &field->spec, spec));
    GFB_TRY(prepare_arithmetic(field));
    const gfb_ring *ring = &field->spec.definition.ring;
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    const gfb_method method =
        arithmetic->multiplier.mul.context == arithmetic->direct ? GFB_DIRECT : GFB_CHUDNOVSKY;
    field->info = (gfb_field_info){.name = field->spec.name,
                                   .modulus = field->spec.modulus,
                                   .layout = field->spec.layout,
                                   .backend = field->settings.backend.name,
                                   .method = gfb_method_name(method),
                                   .one = arithmetic->one,
                                   .element_size = arithmetic->size,
                                   .degree = ring->m,
                                   .base_degree = ring->k,
                                   .threads = field->settings.threads};
    return field->settings.on_device ? gfb_device_open(field) : GFB_OK;
}

static gfb_status open_field(gfb_field **field, const char *spec, const gfb_plan *plan,
                             const gfb_options *options) {
    gfb_arena arena = {0};
    gfb_field *opened = NULL;
    GFB_NEW(&arena, opened, 1);
    opened->arena = arena;
    opened->owner = opened;
    gfb_status status = fill(opened, spec, plan, options);
    if (status == GFB_OK)
        *field = opened;
    else
        gfb_field_close(opened);
    return status;
}

gfb_status gfb_field_open(gfb_field **field, const char *spec, const gfb_options *options) {
    GFB_REQUIRE(field);
    *field = NULL;
    GFB_REQUIRE(spec);
    return open_field(field, spec, NULL, options);
}

gfb_status gfb_field_open_plan(gfb_field **field, const gfb_plan *plan,
                               const gfb_options *options) {
    GFB_REQUIRE(field);
    *field = NULL;
    GFB_REQUIRE(plan);
    return open_field(field, NULL, plan, options);
}

void gfb_field_close(gfb_field *field) {
    if (!field) return;
    if (field->device) gfb_device_close(field);
    for (size_t part = 0; part < GFB_PART_COUNT; part++) {
        gfb_built_part *built = atomic_load(&field->parts[part]);
        if (built) gfb_arena_free(&built->arena);
    }
    gfb_arena_free(&field->arena);
}

size_t gfb_element_size(const gfb_field *field) {
    return field ? field->info.element_size : 0;
}

const gfb_field_info *gfb_field_describe(const gfb_field *field) {
    return field ? &field->info : NULL;
}
