#include "progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

progress progress_start(void) {
    return (progress){.enabled = isatty(STDERR_FILENO)};
}

void progress_show(progress *self, uint64_t done, uint64_t total) {
    if (!self->enabled || now() < self->next) return;
    self->next = now() + 0.1;
    self->shown = true;
    if (total)
        (void)fprintf(stderr, "\r%3.0f%%  %" PRIu64 " of %" PRIu64 " elements",
                      100 * (double)done / (double)total, done, total);
    else
        (void)fprintf(stderr, "\r%" PRIu64 " elements", done);
}

void progress_clear(const progress *self) {
    if (self->shown) (void)fputs("\r\033[K", stderr);
}
