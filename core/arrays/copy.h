/* Moving and adding arrays of elements. */
#ifndef GFB_ARRAYS_COPY_H
#define GFB_ARRAYS_COPY_H

#include "kernels/backend.h"

/* gfb_add_elements(), where only the last word of each element is masked. */
gfb_floor gfb_add_long_elements(const gfb_backend *backend, uint8_t *z, const uint8_t *x,
                                const uint8_t *y, size_t degree, size_t count);

/* z = x + y, with the bits above the degree cleared. z may be x or y. */
GFB_INLINE gfb_floor gfb_add_elements(const gfb_backend *backend, uint8_t *z, const uint8_t *x,
                                      const uint8_t *y, size_t degree, size_t count) {
    if (degree > 64 && degree % 64) return gfb_add_long_elements(backend, z, x, y, degree, count);
    return backend->add(z, x, y, count * gfb_size_for(degree), gfb_element_mask(degree));
}

/* The same as a kernel, with what it would otherwise work out on each call as its context. */
typedef struct gfb_addition {
    const gfb_backend *backend;
    size_t degree, size;
    uint64_t mask; /* gfb_element_mask() */
} gfb_addition;

gfb_kernel gfb_add_arrays;

/* z = x, with the bits above the degree cleared. z may be x. */
gfb_floor gfb_copy_clean(const gfb_backend *backend, uint8_t *z, const uint8_t *x, size_t degree,
                         size_t count);

/* *z += all `count` > 0 of `terms`. Overwrites them. */
gfb_floor gfb_fold(const gfb_backend *backend, uint8_t *z, uint8_t *terms, size_t size,
                   size_t count);

/* *z += the sum of any number of elements. */
gfb_floor gfb_add_up(const gfb_backend *backend, uint8_t *z, const uint8_t *x, size_t degree,
                     size_t count);

/* Whether all of these public bytes are zero. */
static inline bool gfb_is_zero_var(const uint8_t *x, size_t bytes) {
    return !bytes || (!x[0] && memcmp(x, x + 1, bytes - 1) == 0);
}

/* `count` copies of one element, which may be the first of them. */
void gfb_replicate(uint8_t *z, const uint8_t *element, size_t size, size_t count);

/* Copy `count` elements that lie `from_step` bytes apart to places `to_step` apart. */
void gfb_copy_strided(uint8_t *to, size_t to_step, const uint8_t *from, size_t from_step,
                      size_t size, size_t count);

#endif
