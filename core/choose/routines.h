/* Chooses, once for each field, the routine that will serve each operation at each length. */
#ifndef GFB_CHOOSE_ROUTINES_H
#define GFB_CHOOSE_ROUTINES_H

#include "arrays/arithmetic.h"
#include "arrays/values.h"
#include "choose/costs.h"

/* GFB_CHUDNOVSKY runs `own_plan`, or the line plan if that is NULL. The result refers to `backend`
 * and to itself. */
gfb_status gfb_arithmetic_new(gfb_arena *arena, gfb_arithmetic *arithmetic,
                              const gfb_backend *backend, const gfb_definition *definition,
                              gfb_method method, const gfb_bitplan *own_plan);

/* Complete what gfb_stages_new() made of this plan. */
gfb_status gfb_choose_for_stages(gfb_arena *arena, gfb_stages *stages, const gfb_costs *costs,
                                 const gfb_bitplan *plan);

#endif
