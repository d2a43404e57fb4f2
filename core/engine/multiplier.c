#include "engine/multiplier.h"

#include "engine/chudnovsky.h"
#include "engine/direct.h"
#include "plan/line.h"

gfb_status gfb_fastest_multiplier(gfb_arena *arena, gfb_routine *routine, gfb_method *method,
                                  const gfb_backend *backend, const gfb_definition *definition) {
    /* Past this degree a plan never wins by much, and is slow to build. */
    enum { LARGEST_PLANNED = 128 };
    const unsigned degree = definition->ring.m;
    GFB_TRY(gfb_direct_new(arena, routine, backend, definition));
    bool by_plan = degree <= LARGEST_PLANNED && gfb_line_cycles(backend, degree) < routine->cycles;
    if (method) *method = by_plan ? GFB_CHUDNOVSKY : GFB_DIRECT;
    if (!by_plan) return GFB_OK;
    gfb_arena work = {0};
    gfb_bitplan plan;
    gfb_status status = gfb_line_plan(&work, &plan, definition);
    if (status == GFB_OK) status = gfb_chudnovsky_new(arena, routine, backend, &plan);
    gfb_arena_free(&work);
    return status;
}
