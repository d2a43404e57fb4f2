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

/* Both pass gfb_check_grid(), and they share no byte, though their rows may interleave. */
gfb_status gfb_check_grids_apart(gfb_grid output, gfb_grid input);

#endif
