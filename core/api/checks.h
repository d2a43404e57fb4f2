/* Argument checks that the operations share. */
#ifndef GFB_API_CHECKS_H
#define GFB_API_CHECKS_H

#include "field/field.h"
#include "support/validate.h"

/* A function that explains why a call is not sound. A sound call never sets up for it. */
#define GFB_SLOW_CHECK __attribute__((noinline, cold)) static gfb_status

/* `count` elements at the argument `pointer`. */
#define GFB_ELEMENTS(field, pointer, count)                                                        \
    ((gfb_array){#pointer, pointer, count, (field)->info.element_size})

/* The matrix at the argument `pointer`. */
#define GFB_MATRIX(field, pointer, stride, rows, cols)                                             \
    ((gfb_grid){#pointer, #stride, pointer, rows, cols, stride, (field)->info.element_size})

static inline gfb_view gfb_view_of(gfb_grid grid) {
    return gfb_view_at(grid.start, grid.stride * grid.size, grid.size);
}

/* An array as a matrix of one row. */
static inline gfb_grid gfb_row_of(gfb_array array) {
    return (gfb_grid){array.name,  "its length", array.start, 1,
                      array.count, array.count,  array.size};
}

/* gfb_check_grids_apart(), but the output may also start where the input does, with its stride. */
static inline gfb_status gfb_check_grids_same_or_apart(gfb_grid output, gfb_grid input) {
    if (gfb_grids_far_apart(output, input)) return GFB_OK;
    if (output.start != input.start || (output.stride != input.stride && output.rows > 1))
        return gfb_check_grids_apart(output, input);
    GFB_TRY(gfb_check_grid(output));
    return gfb_check_grid(input);
}

/* Whether this is an element-wise input that may go with the output z, of as many bytes. */
GFB_INLINE bool gfb_goes_with(const void *z, const void *input, size_t bytes) {
    return z == input || (gfb_fits(input, bytes) && gfb_apart(z, bytes, input, bytes));
}

/* Whether z[i] = f(x[i], y[i]) is a sound call, with something to do. */
GFB_INLINE bool gfb_is_sound(const gfb_field *field, const void *z, const void *x, const void *y,
                             size_t count) {
    size_t bytes = 0;
    return field && gfb_measure(&bytes, count, field->info.element_size) && gfb_fits(z, bytes) &&
           gfb_goes_with(z, x, bytes) && gfb_goes_with(z, y, bytes);
}

/* Whether one element, and `count` > 0 more, exist and lie apart. */
GFB_INLINE bool gfb_one_is_apart(const gfb_field *field, const void *one, const void *many,
                                 size_t count) {
    const size_t size = field->info.element_size;
    size_t bytes = 0;
    return gfb_measure(&bytes, count, size) && gfb_fits(one, size) && gfb_fits(many, bytes) &&
           gfb_apart(one, size, many, bytes);
}

static inline gfb_status gfb_check_mode(gfb_mode mode) {
    if (mode == GFB_OVERWRITE || mode == GFB_ACCUMULATE) return GFB_OK;
    return GFB_FAIL(GFB_ERR_ARGUMENT, "The mode must be GFB_OVERWRITE or GFB_ACCUMULATE.");
}

/* For what the field's back end cannot do. */
static inline gfb_status gfb_unsupported(const gfb_field *field, const char *function) {
    return GFB_FAIL(
        GFB_ERR_UNSUPPORTED,
        "%s() does not run on the %s back end. Open the field on a CPU back end for it.", function,
        field->info.backend);
}

#define GFB_REQUIRE_OPERATION(field, entry)                                                        \
    do {                                                                                           \
        if (!(field)->operations->entry) return gfb_unsupported(field, __func__);                  \
    } while (0)

/* For what the host reads, whatever the back end. */
static inline gfb_status gfb_check_readable(const gfb_field *field, const void *start,
                                            size_t bytes) {
    return field->device ? field->operations->check_host_memory(field, start, bytes) : GFB_OK;
}

/* For what runs on the host, whatever the back end. */
static inline gfb_status gfb_check_on_host(const gfb_field *field, const char *function) {
    if (!field->queue) return GFB_OK;
    return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                    "%s() takes host arrays, so it does not run on a device view.", function);
}

#endif
