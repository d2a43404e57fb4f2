#include "stream.h"

#include <inttypes.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "progress.h"

enum { CHUNK_BYTES = 1 << 20 };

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

/* Two tables must agree, and the output takes the shape of an input that has one. */
static bool settle_shape(job *work) {
    writer *out = &work->output;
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

/* A chunk is written on another thread while the next is read and worked on. */
typedef struct writing {
    writer *out;
    chunk part;
    pthread_t thread;
    bool running, failed;
    char failure[1024];
} writing;

static void *write_chunk(void *argument) {
    writing *self = argument;
    self->failed = !writer_write(self->out, self->part.x, self->part.count);
    if (self->failed) strncat(self->failure, last_failure(), sizeof self->failure - 1);
    return NULL;
}

static bool finish_writing(writing *self) {
    if (self->running) pthread_join(self->thread, NULL);
    self->running = false;
    return !self->failed || FAIL("%s", self->failure);
}

static bool pump(job *work, const stream *how, uint8_t *memory, writing *behind, progress *shown) {
    const size_t most = CHUNK_BYTES / work->size;
    const bool overlapping = gfb_field_describe(work->field)->threads > 1;
    uint64_t total = how->total;
    if (work->inputs[0] && !reader_count(work->inputs[0], &total)) total = 0;
    for (chunk part = {.y = memory, .count = most}; part.count == most; part.first += part.count) {
        part.x = memory + (1 + part.first / most % 2) * CHUNK_BYTES;
        TRY(fill(work, how, &part, most) && how->step(work, how->context, &part) &&
            finish_writing(behind));
        behind->part = part;
        if (how->writes && overlapping && part.count == most)
            behind->running = pthread_create(&behind->thread, NULL, write_chunk, behind) == 0;
        if (how->writes && !behind->running) write_chunk(behind);
        if (part.first || part.count == most) progress_show(shown, part.first + part.count, total);
    }
    return true;
}

bool run_stream(job *work, stream how) {
    TRY(check_lengths(work));
    uint8_t *memory = allocate(3 * (size_t)CHUNK_BYTES + 64, 1);
    TRY(memory);
    writing behind = {.out = &work->output};
    progress shown = progress_start();
    shown.enabled &= !how.writes || !isatty(fileno(work->output.out.file));
    const bool pumped = pump(work, &how, memory + (0 - (uintptr_t)memory) % 64, &behind, &shown);
    const bool written = finish_writing(&behind);
    progress_clear(&shown);
    free(memory);
    return pumped && written;
}
