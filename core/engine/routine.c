#include "engine/routine.h"

#include "engine/backend.h"
#include "support/parallel.h"

void gfb_routine_run_in(const gfb_routine *routine, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch) {
    const size_t whole = count & ~(routine->grain - 1);
    if (whole) routine->kernel(routine->context, z, x, y, whole, scratch);
    if (whole == count) return;
    const size_t done = whole * routine->size, rest = count * routine->size - done;
    const size_t padded = routine->grain * routine->size;
    uint8_t *left = scratch + routine->scratch_size, *right = left + padded;
    memset(left, 0, 2 * padded);
    memcpy(left, x + done, rest);
    if (y) memcpy(right, y + done, rest);
    routine->kernel(routine->context, left, left, y ? right : NULL, routine->grain, scratch);
    memcpy(z + done, left, rest);
}

typedef struct job {
    const gfb_routine *routine;
    uint8_t *z;
    const uint8_t *x, *y;
} job;

static void run_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_routine *routine = work->routine;
    const size_t at = share.first * routine->size;
    const bool has_tail = share.count & (routine->grain - 1);
    const size_t scratch_size = has_tail ? gfb_routine_scratch(routine) : routine->scratch_size;
    GFB_SCRATCH(scratch, scratch_size);
    gfb_routine_run_in(routine, work->z + at, work->x + at, work->y ? work->y + at : NULL,
                       share.count, scratch);
    gfb_wipe(scratch, scratch_size);
}

void gfb_routine_run(const gfb_routine *routine, unsigned threads, void *z, const void *x,
                     const void *y, size_t count) {
    job work = {routine, z, x, y};
    gfb_parallel(gfb_useful_threads(threads, routine->cycles * (double)count), count, GFB_BLOCK,
                 run_share, &work);
}
