/* Runs an operation over a job's inputs, one chunk at a time, in bounded memory. */
#ifndef GFB_CLI_STREAM_H
#define GFB_CLI_STREAM_H

#include "job.h"

typedef struct chunk {
    uint8_t *x, *y; /* from the inputs, if there are any. Results replace x. */
    uint64_t first;
    size_t count;
} chunk;

/* Steps that write run on several threads at once. Others run one at a time, in order. */
typedef struct stream {
    bool (*step)(const job *work, void *context, chunk *part);
    void *context;
    bool writes;    /* each chunk's results go to the job's output, which is open */
    uint64_t total; /* of elements to make, if there are no inputs */
} stream;

bool run_stream(job *work, stream how);

#endif
