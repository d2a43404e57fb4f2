/* A stream of elements to a file of any format. */
#ifndef GFB_CLI_WRITER_H
#define GFB_CLI_WRITER_H

#include "io/format.h"
#include "io/sink.h"

typedef struct writer {
    sink out;
    const gfb_field_info *field;
    format format;
    numbers style;
    char separator;

    /* Set these before the first element. With no whole shape, a .npy file has rows of this length
     * if they come out even, and otherwise one axis. */
    uint64_t row_length; /* or 0 */
    bool shaped;
    shape shape;

    bool started;
    uint64_t done;
    FILE *spool; /* the data of a .npy file for a pipe, until its length is known */
} writer;

/* Close it even on failure. */
bool writer_open(writer *self, const char *path, const gfb_field *field, format kind,
                 numbers style);

bool writer_write(writer *self, const uint8_t *elements, size_t count);

/* As sink_finish() and sink_close(). Only a finished output may be kept. */
bool writer_finish(writer *self);
bool writer_close(writer *self, bool succeeded);

#endif
