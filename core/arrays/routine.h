/* Runs an element-wise kernel on any count: the tail, the scratch memory and the threads. */
#ifndef GFB_ARRAYS_ROUTINE_H
#define GFB_ARRAYS_ROUTINE_H

#include "support/compiler.h"

/* z = f(x, y) on a multiple of the routine's grain. z may be x or y, and y may be NULL. */
typedef void gfb_kernel(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch);

typedef struct gfb_routine {
    gfb_kernel *kernel;
    const void *context;
    size_t size;         /* of an element */
    size_t grain;        /* divides GFB_BLOCK */
    size_t scratch_size; /* a multiple of 64 */
    double overhead;     /* cycles for a call, roughly */
    double cycles;       /* for one element, roughly */
} gfb_routine;

/* One way to multiply. The kernel of `sum` adds all the products to the one element at z. */
typedef struct gfb_multiplier {
    gfb_routine mul, sum;
} gfb_multiplier;

/* Declare `name`, `bytes` of stack aligned to 64. Release it before it goes out of scope. */
#define GFB_SCRATCH(name, bytes)                                                                   \
    uint8_t name##_storage[(bytes) + 64];                                                          \
    uint8_t *const name = name##_storage + (0 - (uintptr_t)name##_storage) % 64

/* Wipe the stack below the caller, as deep as kernels for elements of this size use it. */
void gfb_wipe_frames(size_t element_size);

GFB_INLINE void gfb_release_scratch(void *scratch, size_t bytes, size_t element_size) {
    gfb_wipe(scratch, bytes);
    gfb_wipe_frames(element_size);
}

/* The scratch that gfb_routine_run_in() needs. */
static inline size_t gfb_routine_scratch(const gfb_routine *routine) {
    return routine->scratch_size + gfb_round_up(2 * routine->grain * routine->size, 64);
}

/* On this thread, in the caller's scratch. */
void gfb_routine_run_in(const gfb_routine *routine, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch);

/* The same for a summing routine. */
void gfb_routine_sum_in(const gfb_routine *routine, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch);

void gfb_routine_run(const gfb_routine *routine, unsigned threads, void *z, const void *x,
                     const void *y, size_t count);

#endif
