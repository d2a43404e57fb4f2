/* Argument checks that the operations share. */
#ifndef GFB_OPS_CHECKS_H
#define GFB_OPS_CHECKS_H

#include "field/field.h"
#include "support/arguments.h"

/* `count` elements at the argument `pointer`. */
#define GFB_ELEMENTS(field, pointer, count)                                                        \
    ((gfb_array){#pointer, pointer, count, (field)->info.element_size})

/* For z[i] = f(x[i]). */
static inline gfb_status gfb_check_unary(const gfb_field *field, const void *z, const void *x,
                                         size_t count) {
    GFB_REQUIRE(field);
    return gfb_check_same_or_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, x, count));
}

/* For z[i] = f(x[i], y[i]). */
static inline gfb_status gfb_check_binary(const gfb_field *field, const void *z, const void *x,
                                          const void *y, size_t count) {
    GFB_TRY(gfb_check_unary(field, z, x, count));
    return gfb_check_same_or_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, y, count));
}

static inline gfb_status gfb_check_mode(gfb_mode mode) {
    if (mode == GFB_OVERWRITE || mode == GFB_ACCUMULATE) return GFB_OK;
    return GFB_FAIL(GFB_ERR_ARGUMENT, "The mode must be GFB_OVERWRITE or GFB_ACCUMULATE.");
}

#endif
