/* Checks on the arrays and structs that callers pass. */
#ifndef GFB_SUPPORT_VALIDATE_H
#define GFB_SUPPORT_VALIDATE_H

#include "support/compiler.h"
#include "support/error.h"

/* `count` items of `size` bytes, under the name that the header gives them. */
typedef struct gfb_array {
    const char *name;
    const void *start;
    size_t count, size;
} gfb_array;

#define GFB_REQUIRE(pointer)                                                                       \
    do {                                                                                           \
        if (!(pointer)) return GFB_FAIL(GFB_ERR_ARGUMENT, "The argument %s is NULL.", #pointer);   \
    } while (0)

/* The next three are the short way through the checks below. Where one is false, a check says why;
 * it passes only if an array is empty. */
GFB_INLINE bool gfb_measure(size_t *bytes, size_t count, size_t size) {
    return !__builtin_mul_overflow(count, size, bytes) && (ptrdiff_t)*bytes > 0;
}

/* It is not NULL, and does not wrap round. */
GFB_INLINE bool gfb_fits(const void *start, size_t bytes) {
    return (uintptr_t)start - 1 < UINTPTR_MAX - bytes;
}

GFB_INLINE bool gfb_apart(const void *a, size_t a_bytes, const void *b, size_t b_bytes) {
    return (uintptr_t)a - (uintptr_t)b + a_bytes - 1 >= a_bytes + b_bytes - 1;
}

/* The array exists, and its size does not overflow. */
gfb_status gfb_check_array(gfb_array array);

/* Both arrays pass gfb_check_array(), and they share no byte. */
gfb_status gfb_check_apart(gfb_array output, gfb_array input);

/* Likewise, but the two may also be one and the same array. */
gfb_status gfb_check_same_or_apart(gfb_array output, gfb_array input);

/* Copy a caller's growable struct, which starts with its own size, into ours. Members that the
 * caller lacks become zero; members that we lack must be zero. */
gfb_status gfb_read_growable(void *ours, size_t our_size, size_t first_size, const void *theirs,
                             const char *type);

/* A row-major matrix, whose rows lie `stride` items of `size` bytes apart. */
typedef struct gfb_grid {
    const char *name, *stride_name;
    const void *start;
    size_t rows, cols, stride, size;
} gfb_grid;

/* The matrix exists, its rows do not overlap, and its size does not overflow. */
gfb_status gfb_check_grid(gfb_grid grid);

/* The bytes from a sound matrix's first item to its last; 0 if it is empty or unsound. */
GFB_INLINE size_t gfb_grid_bytes(gfb_grid grid) {
    size_t items = 0, bytes = 0;
    return grid.rows && grid.cols && grid.cols <= grid.stride &&
                   !__builtin_mul_overflow(grid.rows - 1, grid.stride, &items) &&
                   !__builtin_add_overflow(items, grid.cols, &items) &&
                   gfb_measure(&bytes, items, grid.size) && gfb_fits(grid.start, bytes)
               ? bytes
               : 0;
}

/* The short way through the next check, for matrices that do not even interleave. */
GFB_INLINE bool gfb_grids_far_apart(gfb_grid a, gfb_grid b) {
    const size_t a_bytes = gfb_grid_bytes(a), b_bytes = gfb_grid_bytes(b);
    return a_bytes && b_bytes && gfb_apart(a.start, a_bytes, b.start, b_bytes);
}

/* Both pass gfb_check_grid(), and they share no byte, though their rows may interleave. */
gfb_status gfb_check_grids_apart(gfb_grid output, gfb_grid input);

/* Rows of `cols` > 0 items that lie anywhere: `outputs` > 0 of them listed in c, and `inputs` in
 * b. No output meets another row, or either list. Allocates if there are very many. */
gfb_status gfb_check_rows(void *const *c, size_t outputs, const void *const *b, size_t inputs,
                          size_t cols, size_t size);

#endif
