/* What the readers and the writer agree on. docs/files.md describes each format. */
#ifndef GFB_CLI_FORMAT_H
#define GFB_CLI_FORMAT_H

#include "io/failure.h"

enum { MOST_AXES = 32, LARGEST_ELEMENT = GFB_MAX_DEGREE / 8 };

typedef enum format { FORMAT_UNKNOWN, FORMAT_RAW, FORMAT_NPY, FORMAT_TEXT } format;

/* How text spells an element. */
typedef enum numbers { NUMBERS_UNKNOWN, NUMBERS_HEX, NUMBERS_DECIMAL, NUMBERS_BYTES } numbers;

/* What the flags and its name say about an input. */
typedef struct reading {
    format format; /* FORMAT_UNKNOWN: by the extension, and then by the contents */
    numbers style;
    uint64_t skip;   /* lines of text */
    uint64_t labels; /* cells at the start of each row */
    bool skip_stated, labels_stated;
    bool hex, tab_separated, comma_separated; /* it is named .hex; .tsv; or .csv */
    bool one_element;                         /* it is a scalar or a key */
} reading;

/* In elements. */
typedef struct shape {
    size_t axes;
    uint64_t length[MOST_AXES];
} shape;

/* Whether the name ends in this extension, in any letter case. */
bool has_extension(const char *path, const char *extension);

/* By its extension. `path` may be NULL. */
format format_of(const char *path);

/* The kind of file that is not elements, such as "a zip or .npz archive", by its extension or by
 * its first bytes; or NULL. `head` may be NULL. */
const char *foreign_format(const char *path, const uint8_t *head, size_t length);

#endif
