#include "arrays/routine.h"

#include "kernels/backend.h"
#include "support/parallel.h"

/* Kernels for long elements hold arrays of vectors, which take most room at 512 bits. */
__attribute__((noinline)) void gfb_wipe_frames(size_t element_size) {
    uint8_t frames[element_size <= 32 ? 8 * 1024 : 40 * 1024];
    gfb_wipe(frames, sizeof frames);
}

/* Copy the elements from `whole` on, padded with zeros to a grain. y's follow x's. */
static uint8_t *pad_tail(const gfb_routine *routine, const uint8_t *x, const uint8_t *y,
                         size_t whole, size_t count, uint8_t *scratch) {
    const size_t size = routine->size, padded = routine->grain * size;
    uint8_t *tail = memset(scratch + routine->scratch_size, 0, 2 * padded);
    memcpy(tail, x + whole * size, (count - whole) * size);
    if (y) memcpy(tail + padded, y + whole * size, (count - whole) * size);
    return tail;
}

void gfb_routine_run_in(const gfb_routine *routine, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch) {
    const size_t size = routine->size, grain = routine->grain, whole = count & ~(grain - 1);
    if (whole) routine->kernel(routine->context, z, x, y, whole, scratch);
    if (whole == count) return;
    uint8_t *tail = pad_tail(routine, x, y, whole, count, scratch);
    routine->kernel(routine->context, tail, tail, y ? tail + grain * size : NULL, grain, scratch);
    memcpy(z + whole * size, tail, (count - whole) * size);
}

void gfb_routine_sum_in(const gfb_routine *routine, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch) {
    const size_t grain = routine->grain, whole = count & ~(grain - 1);
    if (whole) routine->kernel(routine->context, z, x, y, whole, scratch);
    if (whole == count) return;
    uint8_t *tail = pad_tail(routine, x, y, whole, count, scratch);
    routine->kernel(routine->context, z, tail, tail + grain * routine->size, grain, scratch);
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
    gfb_release_scratch(scratch, scratch_size, routine->size);
}

void gfb_routine_run(const gfb_routine *routine, unsigned threads, void *z, const void *x,
                     const void *y, size_t count) {
    job work = {routine, z, x, y};
    gfb_parallel(gfb_useful_threads(threads, routine->cycles * (double)count), count, GFB_BLOCK,
                 run_share, &work);
}
