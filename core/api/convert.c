/* The public calls that change representation. */
#include <stdio.h>

#include "api/checks.h"
#include "choose/by_length.h"
#include "cpu/cpu.h"
#include "field/isomorphism.h"

struct gfb_converter {
    gfb_arena arena;
    gfb_settings settings;
    gfb_routine routine;
    gfb_field *on_gpu; /* or NULL. It is the converter's own, which outlives the caller's fields */
};

static gfb_status open_on_gpu(gfb_converter *converter, const gfb_field *to,
                              const gfb_linear *map) {
    char spec[24], backend[24];
    (void)snprintf(spec, sizeof spec, "gf(2^%u)", to->info.degree);
    (void)snprintf(backend, sizeof backend, "cuda:%u", to->settings.device_index);
    converter->routine.size = to->info.element_size;
    GFB_TRY(gfb_field_open(&converter->on_gpu, spec,
                           &(gfb_options){sizeof(gfb_options), backend, "direct", 1}));
    return to->operations->start_converting(converter->on_gpu, to, map);
}

static gfb_status fill(gfb_converter *converter, const gfb_field *to, const gfb_field *from) {
    gfb_arena work = {0};
    gfb_linear map;
    converter->settings = to->settings;
    gfb_status status = gfb_isomorphism(&work, &map, &to->spec.definition, &from->spec.definition);
    const gfb_costs costs =
        gfb_costs_of(&converter->settings.backend, to->settings.method == GFB_AUTO);
    if (status == GFB_OK)
        status = to->device
                     ? open_on_gpu(converter, to, &map)
                     : gfb_choose_map(&converter->arena, &converter->routine, &costs, &map, 0);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_converter_open(gfb_converter **converter, const gfb_field *to,
                              const gfb_field *from) {
    GFB_REQUIRE(converter);
    *converter = NULL;
    GFB_REQUIRE(to);
    GFB_REQUIRE(from);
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
    if (!converter) return;
    gfb_field_close(converter->on_gpu);
    gfb_arena_free(&converter->arena);
}

gfb_status gfb_convert(const gfb_converter *converter, void *z, const void *x, size_t count) {
    GFB_REQUIRE(converter);
    const size_t size = converter->routine.size;
    GFB_TRY(gfb_check_same_or_apart((gfb_array){"z", z, count, size},
                                    (gfb_array){"x", x, count, size}));
    if (!count) return GFB_OK;
    if (converter->on_gpu)
        return converter->on_gpu->operations->convert(converter->on_gpu, z, x, count);
    return gfb_run_on_cpu(&converter->routine, converter->settings.threads,
                          (gfb_operands){z, x, NULL, count, NULL});
}
