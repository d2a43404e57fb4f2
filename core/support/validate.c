#include "support/validate.h"

gfb_status gfb_check_array(gfb_array array) {
    size_t bytes = 0;
    if (array.count == 0) return GFB_OK;
    if (!array.start) return GFB_FAIL(GFB_ERR_ARGUMENT, "The array %s is NULL.", array.name);
    if (__builtin_mul_overflow(array.count, array.size, &bytes) || bytes > PTRDIFF_MAX ||
        bytes > UINTPTR_MAX - (uintptr_t)array.start)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "The size of %s overflows: %zu items of %zu bytes.",
                        array.name, array.count, array.size);
    return GFB_OK;
}

static bool overlap(gfb_array output, gfb_array input) {
    const uintptr_t out = (uintptr_t)output.start, in = (uintptr_t)input.start;
    return output.count && input.count && out < in + input.count * input.size &&
           in < out + output.count * output.size;
}

gfb_status gfb_check_apart(gfb_array output, gfb_array input) {
    GFB_TRY(gfb_check_array(output));
    GFB_TRY(gfb_check_array(input));
    if (overlap(output, input))
        return GFB_FAIL(GFB_ERR_ARGUMENT, "The output %s overlaps the input %s.", output.name,
                        input.name);
    return GFB_OK;
}

gfb_status gfb_check_same_or_apart(gfb_array output, gfb_array input) {
    return output.start == input.start ? gfb_check_array(output) : gfb_check_apart(output, input);
}

gfb_status gfb_read_growable(void *ours, size_t our_size, size_t first_size, const void *theirs,
                             const char *type) {
    enum { LARGEST_STRUCT = 4096 };
    memset(ours, 0, our_size);
    if (!theirs) return GFB_OK;
    size_t their_size = *(const size_t *)theirs;
    if (their_size == 0) their_size = first_size;
    if (their_size < first_size || their_size > LARGEST_STRUCT)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "The size member is %zu; set it to sizeof(%s).",
                        their_size, type);
    for (size_t at = our_size; at < their_size; at++)
        if (((const uint8_t *)theirs)[at])
            return GFB_FAIL(GFB_ERR_UNSUPPORTED, "This %s needs a later gfbatch than %s.", type,
                            GFB_VERSION);
    memcpy(ours, theirs, gfb_min(our_size, their_size));
    return GFB_OK;
}

/* The items from a matrix's first to its last; SIZE_MAX if there are more than that. */
static gfb_array span_of(gfb_grid grid) {
    size_t count = 0;
    if (grid.rows && grid.cols &&
        (__builtin_mul_overflow(grid.rows - 1, grid.stride, &count) ||
         __builtin_add_overflow(count, grid.cols, &count)))
        count = SIZE_MAX;
    return (gfb_array){grid.name, grid.start, count, grid.size};
}

gfb_status gfb_check_grid(gfb_grid grid) {
    if (grid.rows && grid.stride < grid.cols)
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "The stride %s is %zu, but the rows of %s have %zu elements.",
                        grid.stride_name, grid.stride, grid.name, grid.cols);
    return gfb_check_array(span_of(grid));
}

/* Whether the bytes from `start` to `end` meet a row of the matrix. */
static bool meets(gfb_grid grid, uintptr_t start, uintptr_t end) {
    const uintptr_t origin = (uintptr_t)grid.start, length = grid.cols * grid.size;
    if (start < origin + length) return origin < end;
    if (grid.rows == 1) return false;
    const size_t pitch = grid.stride * grid.size,
                 first_to_end_later = (start - origin - length) / pitch + 1;
    return first_to_end_later < grid.rows && origin + first_to_end_later * pitch < end;
}

gfb_status gfb_check_grids_apart(gfb_grid output, gfb_grid input) {
    GFB_TRY(gfb_check_grid(output));
    GFB_TRY(gfb_check_grid(input));
    if (!overlap(span_of(output), span_of(input))) return GFB_OK;
    for (size_t row = 0; row < output.rows; row++) {
        const uintptr_t start = (uintptr_t)output.start + row * output.stride * output.size;
        if (meets(input, start, start + output.cols * output.size))
            return gfb_check_apart(span_of(output), span_of(input));
    }
    return GFB_OK;
}
