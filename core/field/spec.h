/* Reads a field spec. gfb_field_open() lists the forms. */
#ifndef GFB_FIELD_SPEC_H
#define GFB_FIELD_SPEC_H

#include "algebra/definition.h"
#include "curve/instance.h"

typedef struct gfb_spec {
    gfb_definition definition;
    const gfb_instance *instance; /* of a "paper-*" field; otherwise NULL */
    const char *name, *modulus, *layout;
} gfb_spec;

gfb_status gfb_spec_read(gfb_arena *arena, gfb_spec *spec, const char *text);

/* A ring that is known to be a field, in the plain layout. */
gfb_status gfb_spec_of_field(gfb_arena *arena, gfb_spec *spec, const gfb_ring *ring);

#endif
