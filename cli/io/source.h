/* The bytes of an input file or pipe, whose first ones can be looked at before they are read. */
#ifndef GFB_CLI_SOURCE_H
#define GFB_CLI_SOURCE_H

#include "io/failure.h"

enum { SOURCE_BUFFER = 65536, END_OF_FILE = -1, READ_FAILED = -2 };

typedef struct source {
    const char *name; /* for messages */
    int descriptor;
    bool sized; /* a regular file, of which `size` bytes were ahead when it was opened */
    uint64_t size;
    bool ended;
    size_t next, end; /* the unread bytes of `buffer` */
    uint8_t buffer[SOURCE_BUFFER];
} source;

/* "-" is standard input. Fills the buffer. Close it even on failure. */
bool source_open(source *in, const char *path);

/* Make a zeroed source of the first SOURCE_BUFFER bytes of some text. */
void source_hold(source *in, const char *name, const char *text, size_t length);

/* Fill the buffer again, and keep what is unread. */
bool source_top_up(source *in);

void source_close(source *in);

/* Fewer bytes come only at the end. */
bool source_read(source *in, void *bytes, size_t wanted, size_t *got);

int source_refill(source *in);

/* A byte, END_OF_FILE or READ_FAILED. */
static inline int source_byte(source *in) {
    return in->next < in->end ? in->buffer[in->next++] : source_refill(in);
}

#endif
