#include "io/format.h"

#include <string.h>
#include <strings.h>

bool has_extension(const char *path, const char *extension) {
    const char *dot = path ? strrchr(path, '.') : NULL;
    return dot && strcasecmp(dot + 1, extension) == 0;
}

format format_of(const char *path) {
    static const char *const texts[] = {"txt", "csv", "tsv", "hex"};
    for (size_t i = 0; i < COUNT(texts); i++)
        if (has_extension(path, texts[i])) return FORMAT_TEXT;
    if (has_extension(path, "npy")) return FORMAT_NPY;
    return has_extension(path, "bin") || has_extension(path, "raw") ? FORMAT_RAW : FORMAT_UNKNOWN;
}
