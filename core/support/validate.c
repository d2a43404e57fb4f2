#include "support/validate.h"

#include <stdlib.h>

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

/* The outputs, and then the inputs, under one index. */
typedef struct row_lists {
    void *const *c;
    const void *const *b;
    size_t outputs, inputs, bytes;
} row_lists;

typedef struct listed_row {
    uintptr_t start;
    size_t index;
} listed_row;

static int compare_starts(const void *left, const void *right) {
    const listed_row *a = left, *b = right;
    return a->start != b->start ? (a->start > b->start) - (a->start < b->start)
                                : (a->index > b->index) - (a->index < b->index);
}

/* Rows are equally long, so in order of address one that meets any other meets its neighbour. */
static gfb_status check_in_order(listed_row *rows, const row_lists *lists) {
    const size_t outputs = lists->outputs, count = outputs + lists->inputs;
    for (size_t i = 0; i < count; i++) {
        const bool output = i < outputs;
        const void *start = output ? lists->c[i] : lists->b[i - outputs];
        if (!gfb_fits(start, lists->bytes))
            return GFB_FAIL(GFB_ERR_ARGUMENT, "The row %c[%zu] %s.", output ? 'c' : 'b',
                            output ? i : i - outputs,
                            start ? "runs past the end of memory" : "is NULL");
        if (output && !(gfb_apart(start, lists->bytes, lists->c, outputs * sizeof(void *)) &&
                        (!lists->inputs ||
                         gfb_apart(start, lists->bytes, lists->b, lists->inputs * sizeof(void *)))))
            return GFB_FAIL(GFB_ERR_ARGUMENT, "The output c[%zu] overlaps a list of rows.", i);
        rows[i] = (listed_row){(uintptr_t)start, i};
    }
    qsort(rows, count, sizeof *rows, compare_starts);
    for (size_t i = 1; i < count; i++) {
        const size_t first = gfb_min(rows[i - 1].index, rows[i].index),
                     second = gfb_max(rows[i - 1].index, rows[i].index);
        if (first < outputs && rows[i].start - rows[i - 1].start < lists->bytes)
            return GFB_FAIL(GFB_ERR_ARGUMENT, "The output c[%zu] overlaps the %s[%zu].", first,
                            second < outputs ? "output c" : "input b",
                            second < outputs ? second : second - outputs);
    }
    return GFB_OK;
}

__attribute__((noinline)) static gfb_status check_by_sorting(row_lists lists, size_t cols,
                                                             size_t size) {
    listed_row few[64];
    GFB_TRY(gfb_check_array((gfb_array){"c", lists.c, lists.outputs, sizeof(void *)}));
    GFB_TRY(gfb_check_array((gfb_array){"b", lists.b, lists.inputs, sizeof(void *)}));
    if (!gfb_measure(&lists.bytes, cols, size))
        return GFB_FAIL(GFB_ERR_ARGUMENT, "The size of a row overflows: %zu items of %zu bytes.",
                        cols, size);
    const size_t count = lists.outputs + lists.inputs;
    listed_row *rows = count <= GFB_COUNT(few) ? few : calloc(count, sizeof *rows);
    if (!rows) return GFB_FAIL(GFB_ERR_MEMORY, "Out of memory: %zu rows had to be sorted.", count);
    const gfb_status status = check_in_order(rows, &lists);
    if (rows != few) free(rows);
    return status;
}

GFB_INLINE bool misses_outputs(const row_lists *lists, size_t count, const void *start,
                               size_t bytes) {
    for (size_t i = 0; i < count; i++)
        if (!gfb_apart(lists->c[i], lists->bytes, start, bytes)) return false;
    return true;
}

/* Every pair, which for an erasure code is far quicker than sorting. What lies outside the span of
 * the outputs need not be compared with each. */
GFB_INLINE bool rows_are_sound(const row_lists *lists) {
    const size_t bytes = lists->bytes, outputs = lists->outputs, inputs = lists->inputs;
    uintptr_t lowest = UINTPTR_MAX, highest = 0;
    for (size_t i = 0; i < outputs; i++) {
        const uintptr_t row = (uintptr_t)lists->c[i];
        if (!gfb_fits(lists->c[i], bytes) ||
            (row < highest + bytes && !misses_outputs(lists, i, lists->c[i], bytes)))
            return false;
        lowest = row < lowest ? row : lowest;
        highest = row > highest ? row : highest;
    }
    const void *span = (const void *)lowest;
    const size_t span_bytes = highest - lowest + bytes;
    if (span_bytes > PTRDIFF_MAX) return false;
    for (size_t k = 0; k < inputs; k++)
        if (!gfb_fits(lists->b[k], bytes) || (!gfb_apart(span, span_bytes, lists->b[k], bytes) &&
                                              !misses_outputs(lists, outputs, lists->b[k], bytes)))
            return false;
    return misses_outputs(lists, outputs, lists->c, outputs * sizeof(void *)) &&
           misses_outputs(lists, outputs, lists->b, inputs * sizeof(void *));
}

gfb_status gfb_check_rows(void *const *c, size_t outputs, const void *const *b, size_t inputs,
                          size_t cols, size_t size) {
    enum { MOST_PAIRWISE = 64 };
    size_t bytes = 0;
    if (outputs <= MOST_PAIRWISE && c && b && gfb_measure(&bytes, cols, size) &&
        rows_are_sound(&(row_lists){c, b, outputs, inputs, bytes}))
        return GFB_OK;
    return check_by_sorting((row_lists){c, b, outputs, inputs, 0}, cols, size);
}
