/* The public calls that open, describe and close a field. */
#include "choose/routines.h"
#include "cpu/cpu.h"
#include "support/validate.h"

static gfb_status prepare_arithmetic(gfb_field *field) {
    const gfb_settings *settings = &field->settings;
    const gfb_definition *definition = &field->spec.definition;
    for (gfb_lane_field lane_field = GFB_IN_GF256; lane_field <= GFB_IN_GF16; lane_field++)
        field->line_shapes[lane_field] =
            gfb_matrix_plan_shape(&settings->backend, definition->ring.m, lane_field);
    gfb_arena work = {0};
    gfb_bitplan plan;
    const bool own = settings->method == GFB_CHUDNOVSKY && gfb_has_own_plan(field);
    gfb_status status = own ? gfb_field_plan(&work, &plan, field) : GFB_OK;
    if (status == GFB_OK)
        status = gfb_arithmetic_new(&field->arena, &field->arithmetic, &settings->backend,
                                    definition, settings->method, own ? &plan : NULL);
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
    const gfb_method method = arithmetic->mul.by_plan ? GFB_CHUDNOVSKY : GFB_DIRECT;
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
    return field->settings.on_device ? gfb_cuda_open(field) : GFB_OK;
}

static gfb_status open_field(gfb_field **field, const char *spec, const gfb_plan *plan,
                             const gfb_options *options) {
    gfb_arena arena = {0};
    gfb_field *opened = NULL;
    GFB_NEW(&arena, opened, 1);
    opened->arena = arena;
    opened->owner = opened;
    opened->operations = &gfb_cpu_operations;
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
    if (field->operations->close) field->operations->close(field);
    gfb_field_free_parts(field);
    gfb_arena_free(&field->arena);
}

size_t gfb_element_size(const gfb_field *field) {
    return field ? field->info.element_size : 0;
}

const gfb_field_info *gfb_field_describe(const gfb_field *field) {
    return field ? &field->info : NULL;
}
