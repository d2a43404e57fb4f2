#include "field/schemes.h"

/* Over GF(16), the paper's curve has more points than the line, so "auto" takes it too. */
static bool uses_own_plan(const gfb_field *field, gfb_line_aim aim) {
    if (!field->spec.instance && !field->given_plan) return false;
    return field->settings.method == GFB_CHUDNOVSKY ||
           (aim == GFB_FOR_NIBBLES && field->info.base_degree == 4);
}

static gfb_status build(gfb_arena *arena, const void **contents, const gfb_field *field,
                        gfb_line_aim aim) {
    const gfb_definition *definition = &field->spec.definition;
    const bool own = uses_own_plan(field, aim), planned = own || !field->line_schemes[aim].identity;
    gfb_scheme *scheme = NULL;
    GFB_NEW(arena, scheme, 1);
    *contents = scheme;
    gfb_arena work = {0};
    gfb_bitplan plan;
    gfb_status status = GFB_OK;
    if (planned)
        status = own ? gfb_field_plan(&work, &plan, field)
                     : gfb_line_plan(&work, &plan, definition, aim);
    if (status == GFB_OK)
        status = gfb_scheme_new(arena, scheme, &field->settings.backend, definition,
                                planned ? &plan : NULL, aim);
    gfb_arena_free(&work);
    return status;
}

static gfb_status build_for_bytes(gfb_arena *arena, const void **contents, const gfb_field *field) {
    return build(arena, contents, field, GFB_FOR_BYTES);
}

static gfb_status build_for_nibbles(gfb_arena *arena, const void **contents,
                                    const gfb_field *field) {
    return build(arena, contents, field, GFB_FOR_NIBBLES);
}

gfb_status gfb_field_scheme(const gfb_scheme **scheme, const gfb_field *field, gfb_line_aim aim) {
    const void *contents = NULL;
    GFB_TRY(aim == GFB_FOR_BYTES
                ? gfb_field_part(&contents, field, GFB_PART_BYTE_SCHEME, build_for_bytes)
                : gfb_field_part(&contents, field, GFB_PART_NIBBLE_SCHEME, build_for_nibbles));
    *scheme = contents;
    return GFB_OK;
}

gfb_status gfb_field_scheme_shape(const gfb_scheme **scheme, const gfb_field *field,
                                  gfb_line_aim aim) {
    *scheme = &field->line_schemes[aim];
    return uses_own_plan(field, aim) ? gfb_field_scheme(scheme, field, aim) : GFB_OK;
}
