#include "support/arguments.h"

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

gfb_status gfb_check_apart(gfb_array output, gfb_array input) {
    GFB_TRY(gfb_check_array(output));
    GFB_TRY(gfb_check_array(input));
    uintptr_t out = (uintptr_t)output.start, in = (uintptr_t)input.start;
    if (output.count && input.count && out < in + input.count * input.size &&
        in < out + output.count * output.size)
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
