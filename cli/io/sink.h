/* An output that appears whole or not at all. A regular file is written under another name and
 * renamed at the end; signals that end the process remove that first. */
#ifndef GFB_CLI_SINK_H
#define GFB_CLI_SINK_H

#include <stdio.h>

#include "io/failure.h"

typedef struct sink {
    const char *name; /* for messages */
    FILE *file;
    char *target; /* where the temporary file will go; NULL for a pipe or a device */
    struct temporary *temporary;
} sink;

/* NULL and "-" are standard output. Close it even on failure. */
bool sink_open(sink *out, const char *path);

bool sink_write(sink *out, const void *bytes, size_t count);

/* Whether the two would end up in one file. */
bool sink_same(const sink *a, const sink *b);

/* Write out all that is waiting, after which only the name is left to change. */
bool sink_finish(sink *out);

/* Keep the output if `succeeded`, and otherwise discard it. Returns whether it was kept. */
bool sink_close(sink *out, bool succeeded);

#endif
