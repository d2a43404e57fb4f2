/* The public calls that sum an array to one element. */
#include "api/checks.h"
#include "arrays/hash.h"
#include "arrays/powers.h"
#include "support/parallel.h"

enum { MOST_SHARES = 64 }; /* each has an element on the stack */

typedef struct job {
    const gfb_arithmetic *arithmetic;
    uint8_t *sums; /* one for each share */
    const uint8_t *x, *y;
    size_t count;
} job;

static void dot_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_routine *sum = &work->arithmetic->multiplier.sum;
    const size_t at = share.first * sum->size, scratch_size = gfb_routine_scratch(sum);
    GFB_SCRATCH(scratch, scratch_size);
    gfb_routine_sum_in(sum, work->sums + share.index * sum->size, work->x + at, work->y + at,
                       share.count, scratch);
    gfb_release_scratch(scratch, scratch_size, sum->size);
}

/* A share's sum is then moved along by the key, once for each element after the share. */
static void horner_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_arithmetic *arithmetic = work->arithmetic;
    const size_t size = arithmetic->size, later = work->count - share.first - share.count;
    uint8_t *sum = work->sums + share.index * size;
    gfb_horner_run(arithmetic, sum, work->x + share.first * size, work->y, share.count);
    if (!later) return;
    const gfb_exponent exponent = {{{later}}, (size_t)gfb_degree_var(later) + 1};
    uint8_t shift[GFB_MAX_ELEMENT_SIZE];
    gfb_power_run(arithmetic, shift, work->y, &exponent, 1);
    gfb_routine_run(&arithmetic->multiplier.mul, 1, sum, sum, shift, 1);
    gfb_wipe(shift, size);
}

/* *z = the sum of the shares, of which the first starts from `start` unless that is NULL. */
static gfb_status run(const gfb_field *field, gfb_task *task, uint8_t *z, const void *start,
                      job work) {
    const size_t size = field->info.element_size;
    const double cycles = field->arithmetic.multiplier.sum.cycles * (double)work.count;
    const unsigned threads =
        gfb_useful_threads((unsigned)gfb_min(field->info.threads, MOST_SHARES), cycles);
    uint8_t sums[threads * size];
    work.sums = memset(sums, 0, sizeof sums);
    if (start) memcpy(sums, start, size);
    gfb_parallel(threads, work.count, GFB_BLOCK, task, &work);
    for (size_t i = 1; i < threads; i++) gfb_add_bytes(sums, sums, sums + i * size, size);
    sums[(field->info.degree - 1) / 8] &= (uint8_t)(0xff >> (0 - field->info.degree) % 8);
    memset(z, 0, size);
    memcpy(z, sums, gfb_divide_up(field->info.degree, 8));
    gfb_release_scratch(sums, sizeof sums, 1);
    return GFB_OK;
}

gfb_status gfb_dot(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, 1), GFB_ELEMENTS(field, x, count)));
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, 1), GFB_ELEMENTS(field, y, count)));
    if (field->device) return gfb_run_on_device(field, GFB_DEVICE_DOT, z, x, y, count, false);
    return run(field, dot_share, z, NULL, (job){&field->arithmetic, NULL, x, y, count});
}

gfb_status gfb_horner(const gfb_field *field, void *state, const void *x, const void *key,
                      size_t count) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, state, 1), GFB_ELEMENTS(field, x, count)));
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, state, 1), GFB_ELEMENTS(field, key, 1)));
    GFB_TRY(gfb_check_on_cpu(field, __func__));
    return run(field, horner_share, state, state, (job){&field->arithmetic, NULL, x, key, count});
}
