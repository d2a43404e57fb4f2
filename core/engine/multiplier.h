/* Chooses how a field multiplies. */
#ifndef GFB_ENGINE_MULTIPLIER_H
#define GFB_ENGINE_MULTIPLIER_H

#include "engine/backend.h"
#include "engine/routine.h"

typedef enum gfb_method { GFB_AUTO, GFB_CHUDNOVSKY, GFB_DIRECT } gfb_method;

/* The faster of the direct method and the line plan. *method, unless NULL, says which. */
gfb_status gfb_fastest_multiplier(gfb_arena *arena, gfb_routine *routine, gfb_method *method,
                                  const gfb_backend *backend, const gfb_definition *definition);

#endif
