/* Argument checks that the operations share. */
#ifndef GFB_API_CHECKS_H
#define GFB_API_CHECKS_H

#include "field/field.h"
#include "support/validate.h"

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

/* For what has no GPU kernel. */
static inline gfb_status gfb_check_on_cpu(const gfb_field *field, const char *function) {
    if (!field->device) return GFB_OK;
    return GFB_FAIL(
        GFB_ERR_UNSUPPORTED,
        "%s() does not run on the cuda back end. Open the field on a CPU back end for it.",
        function);
}

/* For what runs on the host, whatever the back end. */
static inline gfb_status gfb_check_on_host(const gfb_field *field, const char *function) {
    if (!field->queue) return GFB_OK;
    return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                    "%s() takes host arrays, so it does not run on a device view.", function);
}

/* An operation on three arrays of elements, of which a dot product's z and a scaling's y have one.
 */
static inline gfb_status gfb_run_on_device(const gfb_field *field, gfb_device_operation operation,
                                           void *z, const void *x, const void *y, size_t count,
                                           bool adding) {
    return gfb_device_run(
        field, (gfb_device_call){.operation = operation,
                                 .z = gfb_elements_at(z, operation == GFB_DEVICE_DOT ? 1 : count),
                                 .x = gfb_elements_at(x, count),
                                 .y = gfb_elements_at(y, operation == GFB_DEVICE_SCALE ? 1 : count),
                                 .adding = adding});
}

#endif
