#include "stream.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "progress.h"

/* A short chunk stays in one core's cache from being read to being written. A GPU needs longer
 * ones, and so does text, whose first chunk gives the length of its rows. */
enum {
    SHORT_CHUNK = 256 << 10,
    LONG_CHUNK = 2 << 20,
    MOST_BYTES = 24 << 20,
    STACK_BYTES = 1 << 20
};

static bool refuse_lengths(const job *work) {
    const reader *x = work->inputs[0], *y = work->inputs[1];
    uint64_t counts[2];
    if (reader_count(x, &counts[0]) && reader_count(y, &counts[1]))
        return FAIL("The lengths differ: %s has %" PRIu64 " elements, and %s has %" PRIu64 ".",
                    x->in.name, counts[0], y->in.name, counts[1]);
    const reader *shorter = x->done < y->done ? x : y;
    return FAIL("The lengths differ: %s ends after %" PRIu64 " elements, and %s goes on.",
                shorter->in.name, shorter->done, (shorter == x ? y : x)->in.name);
}

static bool check_lengths(const job *work) {
    uint64_t counts[2];
    if (!work->inputs[1] || !reader_count(work->inputs[0], &counts[0]) ||
        !reader_count(work->inputs[1], &counts[1]))
        return true;
    return counts[0] == counts[1] || refuse_lengths(work);
}

/* The axes that are longer than 1. */
static shape long_axes(const shape *whole) {
    shape kept = {0};
    for (size_t axis = 0; axis < whole->axes; axis++)
        if (whole->length[axis] != 1) kept.length[kept.axes++] = whole->length[axis];
    return kept;
}

/* A plain list goes with an array of any shape. */
static bool check_axes(const reader *x, const reader *y) {
    if (!y || x->format != FORMAT_NPY || y->format != FORMAT_NPY) return true;
    const shape left = long_axes(&x->npy.shape), right = long_axes(&y->npy.shape);
    if (left.axes < 2 || right.axes < 2) return true;
    if (left.axes != right.axes)
        return FAIL("The shapes differ: %s has %zu axes, and %s has %zu.", x->in.name,
                    x->npy.shape.axes, y->in.name, y->npy.shape.axes);
    for (size_t axis = 0; axis < left.axes; axis++)
        if (left.length[axis] != right.length[axis])
            return FAIL("The shapes differ: %s has an axis of %" PRIu64 ", where %s has %" PRIu64
                        ".",
                        x->in.name, left.length[axis], y->in.name, right.length[axis]);
    return true;
}

/* Two tables must agree, and the output takes the shape of an input that has one. */
static bool settle_shape(job *work) {
    writer *out = work->output;
    for (size_t i = 0; i < MOST_FILES && work->inputs[i]; i++) {
        const reader *in = work->inputs[i];
        const uint64_t row_length = reader_row_length(in);
        if (row_length && out->row_length && row_length != out->row_length)
            return FAIL("The shapes differ: the rows of %s have %" PRIu64
                        " elements, and those of %s have %" PRIu64 ".",
                        work->inputs[0]->in.name, out->row_length, in->in.name, row_length);
        if (row_length) out->row_length = row_length;
        if (in->format != FORMAT_NPY || (out->shaped && out->shape.axes >= in->npy.shape.axes))
            continue;
        out->shaped = true;
        out->shape = in->npy.shape;
    }
    return true;
}

static bool fill(job *work, const stream *how, chunk *part, size_t most) {
    if (!work->inputs[0]) {
        part->count = how->total - part->first < most ? (size_t)(how->total - part->first) : most;
        return true;
    }
    TRY(reader_read(work->inputs[0], part->x, most, &part->count));
    size_t others = part->count;
    if (work->inputs[1]) TRY(reader_read(work->inputs[1], part->y, most, &others));
    return (others == part->count || refuse_lengths(work)) && (part->first || settle_shape(work));
}

/* Each worker takes a chunk all the way. They read in turn, and then hand over in the same order.
 */
typedef struct crew {
    job *work;
    stream how;
    size_t chunk_bytes;
    pthread_mutex_t reading, handing;
    pthread_cond_t handed;
    uint64_t read, done; /* elements, under the first lock and the second */
    atomic_bool ended;
    bool failed;
    char failure[FAILURE_SIZE];
    progress shown;
} crew;

typedef struct worker {
    crew *all;
    uint8_t *memory;
    pthread_t thread;
} worker;

static bool hand_over(crew *all, chunk *part, bool last) {
    TRY(all->how.writes ? writer_write(all->work->output, part->x, part->count)
                        : all->how.step(all->work, all->how.context, part));
    if (part->first || !last) progress_show(&all->shown, part->first + part->count, all->how.total);
    return true;
}

/* The failure that is kept is the first in the order of the input, whichever thread met one first.
 */
static void take_turn(crew *all, chunk *part, size_t most, bool succeeded) {
    pthread_mutex_lock(&all->handing);
    while (all->done != part->first) pthread_cond_wait(&all->handed, &all->handing);
    if (!all->failed && !(succeeded && hand_over(all, part, part->count < most))) {
        all->ended = all->failed = true;
        (void)snprintf(all->failure, sizeof all->failure, "%s", last_failure());
    }
    all->done += most;
    pthread_cond_broadcast(&all->handed);
    pthread_mutex_unlock(&all->handing);
}

static void *run_worker(void *argument) {
    const worker *self = argument;
    crew *all = self->all;
    const size_t most = all->chunk_bytes / all->work->size;
    uint8_t *memory = self->memory + (0 - (uintptr_t)self->memory) % 64;
    for (pthread_mutex_lock(&all->reading); !all->ended; pthread_mutex_lock(&all->reading)) {
        chunk part = {memory, memory + all->chunk_bytes, all->read, 0};
        const bool filled = fill(all->work, &all->how, &part, most);
        if (!filled || part.count < most) all->ended = true;
        all->read += most;
        pthread_mutex_unlock(&all->reading);
        take_turn(all, &part, most,
                  filled &&
                      (!all->how.writes || all->how.step(all->work, all->how.context, &part)));
    }
    pthread_mutex_unlock(&all->reading);
    return NULL;
}

/* A worker that cannot be started is done without. */
static bool run_crew(crew *all, size_t wanted) {
    worker workers[MOST_BYTES / SHORT_CHUNK / 2];
    pthread_attr_t attributes;
    size_t count = 1;
    workers[0] = (worker){.all = all, .memory = allocate(2 * all->chunk_bytes + 64, 1)};
    TRY(workers[0].memory);
    if (pthread_attr_init(&attributes) == 0) {
        (void)pthread_attr_setstacksize(&attributes, STACK_BYTES);
        for (; count < wanted; count++) {
            worker *next = &workers[count];
            *next = (worker){.all = all, .memory = malloc(2 * all->chunk_bytes + 64)};
            if (next->memory && pthread_create(&next->thread, &attributes, run_worker, next) == 0)
                continue;
            free(next->memory);
            break;
        }
        pthread_attr_destroy(&attributes);
    }
    run_worker(&workers[0]);
    for (size_t i = 0; i < count; i++) {
        if (i) pthread_join(workers[i].thread, NULL);
        free(workers[i].memory);
    }
    return !all->failed || FAIL("%s", all->failure);
}

static size_t chunk_bytes(const job *work) {
    for (size_t i = 0; i < MOST_FILES && work->inputs[i]; i++)
        if (work->inputs[i]->format == FORMAT_TEXT) return LONG_CHUNK;
    return strcmp(gfb_field_describe(work->field)->backend, "cuda") == 0 ? LONG_CHUNK : SHORT_CHUNK;
}

bool run_stream(job *work, stream how) {
    TRY(check_lengths(work) && check_axes(work->inputs[0], work->inputs[1]));
    const bool counted = !work->inputs[0] || reader_count(work->inputs[0], &how.total);
    crew all = {.work = work,
                .how = how,
                .chunk_bytes = chunk_bytes(work),
                .reading = PTHREAD_MUTEX_INITIALIZER,
                .handing = PTHREAD_MUTEX_INITIALIZER,
                .handed = PTHREAD_COND_INITIALIZER,
                .shown = progress_start()};
    all.shown.enabled &= !how.writes || !isatty(fileno(work->output->out.file));
    const bool one_chunk = counted && how.total <= all.chunk_bytes / work->size;
    const bool succeeded =
        run_crew(&all, one_chunk ? 1 : least(work->threads, MOST_BYTES / all.chunk_bytes / 2));
    progress_clear(&all.shown);
    return succeeded;
}
