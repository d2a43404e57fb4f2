#include "choose/routines.h"

#include "arrays/by_plan.h"
#include "plan/line.h"

gfb_status gfb_fastest_multiplier(gfb_arena *arena, gfb_multiplier *fastest,
                                  const gfb_direct *direct, const gfb_definition *definition) {
    /* Past this degree a plan never wins by much, and is slow to build. */
    enum { LARGEST_PLANNED = 128 };
    const gfb_backend *backend = direct->backend;
    *fastest = direct->multiplier;
    if (direct->degree > LARGEST_PLANNED) return GFB_OK;
    const bool for_products = gfb_line_cycles(backend, direct->degree, false) < fastest->mul.cycles;
    const bool for_sums = gfb_line_cycles(backend, direct->degree, true) < fastest->sum.cycles;
    if (!for_products && !for_sums) return GFB_OK;
    gfb_arena work = {0};
    gfb_bitplan plan;
    gfb_multiplier planned;
    gfb_status status = gfb_line_plan(&work, &plan, definition, GFB_IN_GF256);
    if (status == GFB_OK) status = gfb_chudnovsky_new(arena, &planned, backend, &plan);
    gfb_arena_free(&work);
    GFB_TRY(status);
    if (for_products) fastest->mul = planned.mul;
    if (for_sums) fastest->sum = planned.sum;
    return GFB_OK;
}
