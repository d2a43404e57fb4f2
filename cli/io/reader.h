/* A stream of elements from a file of any format, each checked to be in the field. */
#ifndef GFB_CLI_READER_H
#define GFB_CLI_READER_H

#include "io/npy.h"
#include "text/text_reader.h"

typedef struct reader {
    source in;
    const gfb_field *field;
    format format;
    uint64_t done; /* elements */
    bool ended;
    npy_reader npy;
    text_reader text;
} reader;

/* If there is no such file, `path` may be the elements themselves. NULL sets the failure. */
reader *reader_open(const char *path, const gfb_field *field, reading how);
void reader_close(reader *self);

/* Fewer elements come only at the end. */
bool reader_read(reader *self, uint8_t *elements, size_t wanted, size_t *got);

/* All the remaining elements, for free() even on failure. */
bool reader_read_all(reader *self, uint8_t **elements, size_t *count);

/* Whether the number of elements is known yet. */
bool reader_count(const reader *self, uint64_t *count);

/* The length of a row, in an array of two axes or more, or a table so far; otherwise 0. */
uint64_t reader_row_length(const reader *self);

#endif
