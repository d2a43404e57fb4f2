/* The one form of every element-wise kernel, and how one is called on any count. */
#ifndef GFB_KERNELS_ROUTINE_H
#define GFB_KERNELS_ROUTINE_H

#include "support/stack.h"

/* Works on `count` > 0 elements, a multiple of its grain. z may be x or y.
 *
 *   a product   z = x·y; with no y, z = x·x; with a factor, z = factor·x + y, where y is optional
 *   a map       z = map(x) + y, where y is optional; a factor is cells that replace the map's own
 *   a sum       *z += the sum of x·y */
typedef gfb_floor gfb_kernel(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                             size_t count, const uint8_t *factor);

typedef struct gfb_operands {
    uint8_t *z;
    const uint8_t *x, *y;
    size_t count;
    const uint8_t *factor;
} gfb_operands;

/* Defines a kernel as `body(context, operands, constants...)`, which returns the floor. Each shape
 * of a kernel gets a function of its own, so that it pays for no other's choices or frame. */
#define GFB_DEFINE_KERNEL(name, body, ...)                                                         \
    static gfb_floor name(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,     \
                          size_t count, const uint8_t *factor) {                                   \
        return body(context, (gfb_operands){z, x, y, count, factor}, __VA_ARGS__);                 \
    }

/* A kernel with all that was decided about it when its field was opened. */
typedef struct gfb_routine {
    gfb_kernel *kernel;
    const void *context;
    size_t size;                       /* of an element */
    size_t grain;                      /* a power of two, up to GFB_BLOCK */
    size_t least;                      /* fewer elements than this go to `shorter` */
    const struct gfb_routine *shorter; /* the same work, with less to do at its start */
    gfb_kernel *padded;                /* runs less than a grain; its context is this routine */
    bool summing, by_plan;
    double overhead, cycles; /* for a call, and for an element: see choose/costs.h */
} gfb_routine;

/* The routine that starts a call of this length. */
GFB_INLINE const gfb_routine *gfb_routine_for(const gfb_routine *routine, size_t count) {
    while (count < routine->least) routine = routine->shorter;
    return routine;
}

/* The whole grains of a call, and then the rest. The context is the routine. */
gfb_kernel gfb_run_in_two;

/* On this thread, for any count > 0. */
GFB_INLINE gfb_floor gfb_run(const gfb_routine *routine, uint8_t *z, const uint8_t *x,
                             const uint8_t *y, size_t count, const uint8_t *factor) {
    routine = gfb_routine_for(routine, count);
    if (!(count & (routine->grain - 1)))
        return routine->kernel(routine->context, z, x, y, count, factor);
    return (count < routine->grain ? routine->padded : gfb_run_in_two)(routine, z, x, y, count,
                                                                       factor);
}

#endif
