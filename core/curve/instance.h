/* The paper's instances: a curve and its places, from which everything else is computed. */
#ifndef GFB_CURVE_INSTANCE_H
#define GFB_CURVE_INSTANCE_H

#include "gfbatch.h"

/* Polynomials are written one hexadecimal digit to a coefficient, from degree 0 upward. */
typedef struct gfb_listed_place {
    const char *name;
    const char *poly; /* empty at infinity */
    const char *y;    /* tells the two places over a split polynomial apart */
} gfb_listed_place;

typedef struct gfb_instance {
    uint32_t base;
    const char *curve;
    gfb_listed_place q, d1, d2;
    const gfb_listed_place *places;
    size_t place_count;
} gfb_instance;

/* In data/paper_instances.c. */
extern const gfb_instance gfb_paper_16_13, gfb_paper_4_4, gfb_paper_4_5, gfb_paper_2_5;

gfb_status gfb_instance_set_up(const gfb_construction **construction, const gfb_instance *instance);

/* Q's polynomial, in `storage`, which has room for GFB_MAX_PLAN_N + 1 coefficients. */
gfb_polynomial gfb_instance_modulus(uint8_t *storage, const gfb_instance *instance);

#endif
