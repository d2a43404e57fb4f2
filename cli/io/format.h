/* What the readers and the writer agree on. docs/files.md describes each format. */
#ifndef GFB_CLI_FORMAT_H
#define GFB_CLI_FORMAT_H

#include "io/failure.h"

enum { MOST_AXES = 32, LARGEST_ELEMENT = GFB_MAX_DEGREE / 8 };

typedef enum format { FORMAT_UNKNOWN, FORMAT_RAW, FORMAT_NPY, FORMAT_TEXT } format;

/* How text spells an element. */
typedef enum numbers { NUMBERS_UNKNOWN, NUMBERS_HEX, NUMBERS_DECIMAL, NUMBERS_BYTES } numbers;

/* In elements. */
typedef struct shape {
    size_t axes;
    uint64_t length[MOST_AXES];
} shape;

/* Whether the name ends in this extension, in any letter case. */
bool has_extension(const char *path, const char *extension);

/* By its extension. `path` may be NULL. */
format format_of(const char *path);

#endif
