/* What a field needs for long products of polynomials. */
#ifndef GFB_CHOOSE_CONVOLVER_H
#define GFB_CHOOSE_CONVOLVER_H

#include "field/field.h"

typedef struct gfb_convolver {
    const gfb_routine *into, *from; /* the form that `own` is in; NULL for the field's own */
    gfb_domain own;                 /* on the field's longest Cantor basis */
    /* Where that may be too short, coefficients are cut up into gf(2^64). `own` is then in the flat
     * form, where t^m = tail. */
    gfb_domain words;
    uint8_t tail[GFB_MAX_ELEMENT_SIZE];
} gfb_convolver;

/* The first call builds it. */
gfb_status gfb_field_convolver(const gfb_convolver **convolver, const gfb_field *field);

#endif
