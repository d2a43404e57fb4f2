#include "fft/strips.h"

#include "support/parallel.h"

/* Shorter rows would fit the caches better, but not repay the work on their twiddles. */
enum { STRIP_ROW_BYTES = 1024, LONGEST_ROW_BYTES = 2048 };

typedef struct job {
    gfb_strip_task *task;
    const void *context;
    gfb_strip first; /* of the first thread */
    size_t all_cols, held_bytes;
} job;

static gfb_floor run_strips(void *context, gfb_share share) {
    const job *work = context;
    gfb_strip strip = work->first;
    strip.held += share.index * work->held_bytes;
    strip.cursors += share.index;
    for (size_t i = share.first; i < share.first + share.count; i++) {
        strip.first = i * work->first.cols;
        strip.cols = gfb_min(work->first.cols, work->all_cols - strip.first);
        work->task(work->context, &strip);
    }
    return GFB_NOTHING_TO_WIPE;
}

static size_t strip_cols(const gfb_domain *domain, const gfb_fft_call *call) {
    const size_t grain = gfb_max(domain->elements.grain, domain->planes.grain);
    const size_t most =
        gfb_round_up(gfb_divide_up(STRIP_ROW_BYTES, domain->arithmetic->size), grain);
    return gfb_min(call->cols, gfb_even_piece(call->cols, most, grain));
}

static gfb_status run_in(gfb_arena *arena, const gfb_domain *domain, const gfb_fft_call *call,
                         job work) {
    const size_t row = call->cols * domain->arithmetic->size;
    const bool may_stay = call->z && call->z_pitch == row && row <= LONGEST_ROW_BYTES;
    const size_t cols = may_stay ? call->cols : strip_cols(domain, call);
    gfb_schedule schedule;
    GFB_TRY(gfb_schedule_new(arena, &schedule, domain, call->layers, cols, call->shift));
    const size_t strips = gfb_divide_up(call->cols, cols);
    const unsigned threads = domain->threads == 1
                                 ? 1
                                 : gfb_useful_threads(domain->threads, call->cols << call->layers,
                                                      gfb_schedule_cycles(&schedule));
    /* Threads take whole strips, unless there are few and each is worth sharing. */
    const unsigned within = strips >= threads ? 1 : (unsigned)gfb_max(1, threads / strips);
    const unsigned across = within > 1 ? 1 : (unsigned)gfb_min(threads, strips);
    work.first = (gfb_strip){.cols = cols, .held = call->z, .threads = within > 1 ? threads : 1};
    GFB_TRY(gfb_cursors_new(arena, &work.first.cursors, &schedule, threads));
    if (!may_stay || schedule.width != cols) {
        GFB_NEED(work.first.held = gfb_arena_reserve(arena, (size_t)1 << call->layers,
                                                     across * schedule.row_bytes));
        work.held_bytes = schedule.row_bytes << call->layers;
    }
    gfb_parallel(across, strips, 1, run_strips, &work);
    return GFB_OK;
}

gfb_status gfb_for_each_strip(const gfb_domain *domain, const gfb_fft_call *call,
                              gfb_strip_task *task, const void *context) {
    gfb_arena arena = {0};
    const gfb_status status = run_in(
        &arena, domain, call, (job){.task = task, .context = context, .all_cols = call->cols});
    gfb_arena_wipe(&arena);
    return status;
}

static void transform_strip(const void *context, const gfb_strip *strip) {
    const gfb_fft_call *call = context;
    const size_t at = strip->first * strip->cursors->schedule->arithmetic->size;
    const gfb_walk walk = {strip->held,
                           {(uint8_t *)call->x + at, call->x_pitch, .cols = strip->cols},
                           {call->z + at, call->z_pitch, .cols = strip->cols},
                           call->inverse};
    gfb_walk_run(&walk, strip->cursors, strip->threads);
}

gfb_status gfb_fft_run(const gfb_domain *domain, const gfb_fft_call *call) {
    return gfb_for_each_strip(domain, call, transform_strip, call);
}
