/* A pass runs the widest few layers of a block, a slice of each of its parts at a time, so that
 * the block crosses the caches once. Its parts then follow depth first, down to the leaves. Rows
 * change form in the top pass and in the leaves, where they are in the cache anyway. */
#include "fft/passes.h"

#include "arrays/copy.h"
#include "fft/forms.h"
#include "fft/narrow.h"
#include "support/parallel.h"

enum {
    LAST_CACHE_BYTES = 4 << 20, /* that one thread can count on */
    SLICE_BYTES = 2048,
    LEAST_ADDED_BYTES = 512, /* for which it pays to treat a twiddle of zero apart */
    HELPER_STACK = 1024
};

/* Layers `low` to `high` - 1 of the 2^high rows from `first`, which have parts of 2^low rows. */
typedef struct pass {
    size_t first;
    unsigned low, high;
} pass;

/* `blocks` of layer j from `first`, and with `both` their halves in the next layer too. */
typedef struct sweep {
    uint8_t *x;
    size_t bytes, first, blocks;
    unsigned j;
    bool both;
} sweep;

static gfb_layer_kernel *kernel_for(const gfb_schedule *schedule, sweep at) {
    const size_t last = at.first + at.blocks - 1;
    if (!schedule->form->planes) return at.both ? NULL : schedule->form->kernel;
    return schedule->arithmetic->backend->plane_layers(
        gfb_span_up_to(schedule, at.j, last),
        at.both ? gfb_span_up_to(schedule, at.j - 1, 2 * last + 1) : 0);
}

static void run_sweep(gfb_cursor *cursor, sweep at,
                      bool inverse) { // NOLINT(misc-no-recursion): once
    const gfb_schedule *schedule = cursor->schedule;
    const size_t half = schedule->row_bytes << at.j;
    if (!at.first && !schedule->start_spans[at.j] && at.bytes >= LEAST_ADDED_BYTES) {
        const sweep halves = {at.x, at.bytes, 0, 2, at.j - 1, false};
        if (at.both && inverse) run_sweep(cursor, halves, true);
        for (uint8_t *u = at.x; u <= at.x + (at.both ? half / 2 : 0); u += half / 2)
            schedule->arithmetic->backend->add(u + half, u + half, u, at.bytes, UINT64_MAX);
        if (at.both && !inverse) run_sweep(cursor, halves, false);
        at.x += 2 * half, at.first++;
        if (!--at.blocks) return;
    }
    gfb_layer layers[2];
    for (unsigned i = 0; i <= at.both; i++) {
        layers[i] = gfb_seek(cursor, at.j - i, at.first << i);
        layers[i].x = at.x, layers[i].bytes = at.bytes;
        layers[i].blocks = at.blocks << i, layers[i].inverse = inverse;
    }
    gfb_lower(&cursor->floor, kernel_for(schedule, at)(schedule->form->context, layers));
}

/* `count` rows from `offset` in each part. */
static void run_slice(const gfb_walk *walk, gfb_cursor *cursor, pass at, size_t offset,
                      size_t count) {
    const gfb_schedule *schedule = cursor->schedule;
    const size_t row = schedule->row_bytes, part = row << at.low;
    uint8_t *x = walk->held + (at.first + offset) * row;
    for (unsigned left = at.high - at.low; left;) {
        const unsigned j = walk->inverse ? at.high - left + (left > 1) : at.low + left - 1;
        sweep next = {x, count * row, at.first >> (j + 1), (size_t)1 << (at.high - 1 - j),
                      j, left > 1};
        if (next.both && !kernel_for(schedule, next)) {
            next.both = false;
            if (walk->inverse) next.j--, next.blocks *= 2, next.first *= 2;
        }
        const size_t extent = row << (next.j - next.both);
        if (next.bytes == part) next.bytes = extent;
        for (; next.x < x + extent; next.x += gfb_max(part, next.bytes))
            run_sweep(cursor, next, walk->inverse);
        left -= 1 + next.both;
    }
}

/* For `count` rows from `offset` in each part. */
static void run_pass(const gfb_walk *walk, gfb_cursor *cursor, pass at, size_t offset,
                     size_t count) {
    const gfb_schedule *schedule = cursor->schedule;
    const bool top = at.high == schedule->layers;
    const unsigned depth = at.high - at.low, leaf = schedule->leaf_layers;
    const size_t part = (size_t)1 << at.low, parts = (size_t)1 << depth;
    const size_t bytes = gfb_max(SLICE_BYTES, gfb_leaf_bytes(schedule->row_bytes) >> depth);
    const unsigned fitting = (unsigned)gfb_degree_var(gfb_max(bytes / schedule->row_bytes, 1));
    const size_t slice = !top && depth <= 2 && schedule->form->planes
                             ? count
                             : (size_t)1
                                   << gfb_min(gfb_max(fitting, schedule->narrow_layers), leaf);
    for (const size_t end = offset + count; offset < end; offset += slice) {
        const size_t rows = gfb_min(slice, end - offset);
        for (size_t i = 0; top && !walk->inverse && i < parts; i++)
            gfb_read_rows(cursor, schedule->form, walk->held, walk->from, i * part + offset, rows);
        run_slice(walk, cursor, at, offset, rows);
        for (size_t i = 0; top && walk->inverse && i < parts; i++)
            gfb_write_rows(cursor, schedule->form, walk->held, walk->to, i * part + offset, rows);
    }
}

static void change_form(gfb_cursor *cursor, uint8_t *x, size_t count, const gfb_form *from,
                        const gfb_form *to) {
    if (from == to) return;
    gfb_lower(&cursor->floor, gfb_form_leave(cursor->schedule->arithmetic, from, x, x, count));
    gfb_lower(&cursor->floor, gfb_form_enter(cursor->schedule->arithmetic, to, x, x, count));
}

static void run_leaf(const gfb_walk *walk, gfb_cursor *cursor, size_t first, unsigned layers) {
    const gfb_schedule *schedule = cursor->schedule;
    const unsigned narrow = schedule->narrow_layers;
    const gfb_form *wide = schedule->form, *last = narrow ? &schedule->domain->elements : wide;
    const size_t rows = (size_t)1 << layers, count = rows * schedule->width;
    const bool top = layers == schedule->layers;
    uint8_t *x = walk->held + first * schedule->row_bytes;
    if (walk->inverse) {
        gfb_read_rows(cursor, last, walk->held, walk->from, first, rows);
        if (narrow) gfb_run_narrow_layers(cursor, x, first, true);
        change_form(cursor, x, count, last, wide);
    } else if (top) {
        gfb_read_rows(cursor, wide, walk->held, walk->from, first, rows);
    }
    run_slice(walk, cursor, (pass){first, narrow, layers}, 0, (size_t)1 << narrow);
    if (!walk->inverse) {
        change_form(cursor, x, count, wide, last);
        if (narrow) gfb_run_narrow_layers(cursor, x, first, false);
        gfb_write_rows(cursor, last, walk->held, walk->to, first, rows);
    } else if (top) {
        gfb_write_rows(cursor, wide, walk->held, walk->to, first, rows);
    }
}

static bool is_skipped(const gfb_walk *walk, size_t first, unsigned layers) {
    const size_t rows = (size_t)1 << layers;
    if (walk->inverse) return walk->from.lost && !memchr(walk->from.lost + first, 0, rows);
    return walk->to.lost && gfb_is_zero_var(walk->to.lost + first, rows);
}

/* Planes take two layers at a time, so a pass leaves an even number where it can. */
static pass pass_for(const gfb_walk *walk, const gfb_schedule *schedule, size_t first,
                     unsigned layers) {
    const unsigned narrow = schedule->narrow_layers;
    unsigned depth = schedule->row_bytes << layers > LAST_CACHE_BYTES ? 4 : 2;
    depth -= (layers - narrow) % 2;
    if (is_skipped(walk, first, layers - 1) ||
        is_skipped(walk, first + ((size_t)1 << (layers - 1)), layers - 1))
        depth = 1;
    /* Narrow layers need whole leaves. */
    const unsigned lowest = narrow ? schedule->leaf_layers : 0;
    return (pass){first, layers - (unsigned)gfb_min(depth, layers - lowest), layers};
}

// NOLINTNEXTLINE(misc-no-recursion): once for each pass
static void run_block(const gfb_walk *walk, gfb_cursor *cursor, size_t first, unsigned layers) {
    const gfb_schedule *schedule = cursor->schedule;
    if (is_skipped(walk, first, layers)) {
        if (walk->inverse)
            memset(walk->held + first * schedule->row_bytes, 0, schedule->row_bytes << layers);
        return;
    }
    if (layers <= schedule->leaf_layers) {
        run_leaf(walk, cursor, first, layers);
        gfb_lower(&cursor->floor, gfb_floor_here(HELPER_STACK));
        return;
    }
    const pass at = pass_for(walk, schedule, first, layers);
    const size_t part = (size_t)1 << at.low;
    if (!walk->inverse) run_pass(walk, cursor, at, 0, part);
    for (size_t row = 0; row < (size_t)1 << layers; row += part)
        run_block(walk, cursor, first + row, at.low);
    if (walk->inverse) run_pass(walk, cursor, at, 0, part);
}

/* Threads share the rows of the top pass, and then its parts. */
typedef struct job {
    const gfb_walk *walk;
    gfb_cursor *cursors;
    pass top;
} job;

static gfb_floor share_of_top(void *context, gfb_share share) {
    const job *work = context;
    gfb_cursor *cursor = work->cursors + share.index;
    cursor->floor = gfb_floor_here(HELPER_STACK);
    run_pass(work->walk, cursor, work->top, share.first, share.count);
    return cursor->floor;
}

static gfb_floor share_of_parts(void *context, gfb_share share) {
    const job *work = context;
    gfb_cursor *cursor = work->cursors + share.index;
    cursor->floor = gfb_floor_here(HELPER_STACK);
    for (size_t i = share.first; i < share.first + share.count; i++)
        run_block(work->walk, cursor, i << work->top.low, work->top.low);
    return cursor->floor;
}

void gfb_walk_run(const gfb_walk *walk, gfb_cursor *cursors, unsigned threads) {
    const gfb_schedule *schedule = cursors->schedule;
    const unsigned wanted = threads == 1 ? 0 : (unsigned)gfb_max(gfb_log_up(threads) + 2, 4);
    const unsigned depth = (unsigned)gfb_min(wanted, schedule->layers - schedule->leaf_layers);
    job work = {walk, cursors, {0, schedule->layers - depth, schedule->layers}};
    const size_t part = (size_t)1 << work.top.low, grain = (size_t)1 << schedule->narrow_layers;
    if (depth && !walk->inverse) gfb_parallel(threads, part, grain, share_of_top, &work);
    gfb_parallel(threads, (size_t)1 << depth, 1, share_of_parts, &work);
    if (depth && walk->inverse) gfb_parallel(threads, part, grain, share_of_top, &work);
}
