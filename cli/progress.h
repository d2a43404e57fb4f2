/* A line of progress on standard error, if that is a terminal. */
#ifndef GFB_CLI_PROGRESS_H
#define GFB_CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct progress {
    bool enabled, shown;
    double next; /* when to show it again */
} progress;

/* In seconds, from any start. */
double now(void);

progress progress_start(void);

/* `total` is 0 if it is not known. */
void progress_show(progress *self, uint64_t done, uint64_t total);

void progress_clear(const progress *self);

#endif
