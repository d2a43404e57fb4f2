#include "api/checks.h"
#include "arrays/maps.h"
#include "field/isomorphism.h"

struct gfb_converter {
    gfb_arena arena;
    gfb_settings settings;
    gfb_routine routine;
};

static gfb_status fill(gfb_converter *converter, const gfb_field *to, const gfb_field *from) {
    gfb_arena work = {0};
    gfb_linear map;
    converter->settings = to->settings;
    gfb_status status = gfb_isomorphism(&work, &map, &to->spec.definition, &from->spec.definition);
    if (status == GFB_OK)
        status = gfb_linear_routine_new(&converter->arena, &converter->routine,
                                        &converter->settings.backend, &map);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_converter_open(gfb_converter **converter, const gfb_field *to,
                              const gfb_field *from) {
    GFB_REQUIRE(converter);
    *converter = NULL;
    GFB_REQUIRE(to);
    GFB_REQUIRE(from);
    GFB_TRY(gfb_check_on_cpu(to, __func__));
    if (to->info.degree != from->info.degree)
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "GF(2^%u) cannot be converted to GF(2^%u): the sizes differ.",
                        from->info.degree, to->info.degree);
    gfb_arena arena = {0};
    gfb_converter *opened = NULL;
    GFB_NEW(&arena, opened, 1);
    opened->arena = arena;
    gfb_status status = fill(opened, to, from);
    if (status == GFB_OK)
        *converter = opened;
    else
        gfb_converter_close(opened);
    return status;
}

void gfb_converter_close(gfb_converter *converter) {
    if (converter) gfb_arena_free(&converter->arena);
}

gfb_status gfb_convert(const gfb_converter *converter, void *z, const void *x, size_t count) {
    GFB_REQUIRE(converter);
    const size_t size = converter->routine.size;
    GFB_TRY(gfb_check_same_or_apart((gfb_array){"z", z, count, size},
                                    (gfb_array){"x", x, count, size}));
    gfb_routine_run(&converter->routine, converter->settings.threads, z, x, NULL, count);
    return GFB_OK;
}
