/* The subcommands for matrix products. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "progress.h"
#include "shapes.h"

static bool check_known(const job *work, const dimensions *found) {
    uint64_t count = 0;
    if (found->rows.length == UNKNOWN || found->inner.length == UNKNOWN ||
        found->cols.length == UNKNOWN)
        return FAIL("The files do not give the shapes. Pass %s.",
                    found->inner.length == UNKNOWN  ? "--inner, the number of A's columns"
                    : found->rows.length == UNKNOWN ? "--rows"
                                                    : "--cols");
    const uint64_t tallest =
        found->rows.length > found->inner.length ? found->rows.length : found->inner.length;
    return (!__builtin_mul_overflow(tallest, found->cols.length, &count) &&
            count < PTRDIFF_MAX / work->size) ||
           FAIL("The matrices' size overflows.");
}

/* A list of files says how many rows B or C has. */
static bool count_files(dimension *known, size_t files, const char *list) {
    if (files < 2) return true;
    if (known->length == UNKNOWN) *known = (dimension){files, list};
    return known->length == files ||
           FAIL("The shapes do not fit: %s has %zu files, where %s needs %" PRIu64 ".", list, files,
                known->source, known->length);
}

static bool load_left(job *work, matrix *a, dimensions *size) {
    return read_dimensions(work, size) &&
           count_files(&size->inner, work->given->file_count - 1, "the list of shards") &&
           count_files(&size->rows, work->given->output_count, "the list of outputs") &&
           load_matrix(a, work->inputs[0], &size->rows, &size->inner) &&
           complete_shape(a, &size->rows, &size->inner);
}

/* Each file is a row, whatever its own shape. */
static bool load_shards(job *work, matrix *b, dimension *cols) {
    const size_t shards = work->given->file_count - 1;
    b->in = work->inputs[1];
    for (size_t k = 0; k < shards; k++) {
        matrix row = {.in = work->inputs[1 + k]};
        const bool read = reader_read_all(work->inputs[1 + k], &row.entries, &row.count) &&
                          agree(cols, row.count, &row, "elements") &&
                          (k || (b->entries = allocate(row.count, shards * work->size)));
        if (read)
            memcpy(b->entries + k * row.count * work->size, row.entries, row.count * work->size);
        free(row.entries);
        TRY(read);
    }
    return true;
}

/* Whole matrices, or blocks of one, that lie row by row in memory. */
static bool write_rows(job *work, const uint8_t *c, size_t rows, size_t cols) {
    if (work->output_count == 1) return writer_write(work->output, c, rows * cols);
    for (size_t row = 0; row < rows; row++)
        TRY(writer_write(&work->output[row], c + row * cols * work->size, cols));
    return true;
}

/* The next columns of B: a block of one file, row by row, or as much of each shard. *got is how
 * many came, and then rows still lie `cols` apart. */
static bool read_columns(job *work, uint8_t *b, size_t inner, size_t cols, size_t *got) {
    reader *const *in = work->inputs + 1;
    size_t count = 0;
    if (work->given->file_count == 2) {
        TRY(reader_read(in[0], b, inner * cols, &count));
        *got = count / inner;
        return !count || count == inner * cols ||
               FAIL("%s: the last block is torn: it has %zu of its %zu elements.", in[0]->in.name,
                    count, inner * cols);
    }
    for (size_t k = 0; k < inner; k++) {
        TRY(reader_read(in[k], b + k * cols * work->size, cols, k ? &count : got));
        if (!k || count == *got) continue;
        const reader *shorter = in[count < *got ? k : 0], *longer = in[count < *got ? 0 : k];
        return FAIL("The shards differ in length: %s ends after %" PRIu64
                    " elements, and %s goes on.",
                    shorter->in.name, shorter->done, longer->in.name);
    }
    return true;
}

static bool stream_columns(job *work, const gfb_prepared *prepared, size_t rows, size_t inner,
                           size_t cols, matrix *b, matrix *c) {
    const reader *in = work->inputs[1];
    /* Between lists of files, blocks leave no trace, so the last one may be short. */
    const bool ragged = work->given->file_count > 2 && work->output_count == rows;
    TRY((b->entries = allocate(inner * cols, work->size)) &&
        (c->entries = allocate(rows * cols, work->size)));
    if (!ragged && work->output_count == 1) work->output->row_length = cols;
    progress shown = progress_start();
    uint64_t total = 0;
    (void)reader_count(in, &total);
    size_t got = cols;
    bool going = true;
    while (going && got == cols && (going = read_columns(work, b->entries, inner, cols, &got)) &&
           got) {
        going = (got == cols || ragged ||
                 FAIL("%s: the last block is torn: it has %zu of its %zu columns.", in->in.name,
                      got, cols)) &&
                ok(gfb_matmul_prepared(prepared, c->entries, got, b->entries, cols, got,
                                       GFB_OVERWRITE)) &&
                write_rows(work, c->entries, rows, got);
        if (work->output->out.target) progress_show(&shown, in->done, total);
    }
    progress_clear(&shown);
    return going;
}

static bool apply_left(job *work, const matrix *a, const dimensions *size, matrix *b, matrix *c) {
    gfb_prepared *prepared = NULL;
    TRY(check_known(work, size) && open_output(work, work->inputs[1]->format));
    const size_t rows = (size_t)size->rows.length, inner = (size_t)size->inner.length,
                 cols = (size_t)size->cols.length;
    if (!inner || !cols)
        return FAIL("The blocks would be empty: A needs a column, and --cols must be at least 1.");
    TRY(ok(gfb_prepare(work->field, &prepared, a->entries, inner, rows, inner)));
    const bool applied = stream_columns(work, prepared, rows, inner, cols, b, c);
    gfb_prepared_free(prepared);
    return applied;
}

static bool apply(job *work, matrix *held) {
    dimensions size;
    return load_left(work, held, &size) && apply_left(work, held, &size, &held[1], &held[2]);
}

static bool multiply(job *work, matrix *held) {
    matrix *a = &held[0], *b = &held[1], *c = &held[2];
    enum { HELD_BYTES = 4 << 20 }; /* of all the shards together */
    const size_t shards = work->given->file_count - 1, outputs = work->given->output_count;
    reader *addend = work->addend;
    dimensions size;
    TRY(load_left(work, a, &size));
    if (shards > 1 && size.rows.length == (outputs ? outputs : 1) && !addend &&
        size.cols.length == UNKNOWN) {
        size.cols.length = (HELD_BYTES / work->size / (shards + size.rows.length) / 64 | 1) * 64;
        return apply_left(work, a, &size, b, c);
    }
    TRY(shards > 1 ? load_shards(work, b, &size.cols)
                   : load_matrix(b, work->inputs[1], &size.inner, &size.cols) &&
                         complete_shape(b, &size.inner, &size.cols) &&
                         complete_shape(a, &size.rows, &size.inner));
    if (addend)
        TRY(load_matrix(c, addend, &size.rows, &size.cols) &&
            complete_shape(c, &size.rows, &size.cols));
    TRY(check_known(work, &size) && open_output(work, a->in->format));
    const size_t rows = (size_t)size.rows.length, inner = (size_t)size.inner.length,
                 cols = (size_t)size.cols.length;
    if (!addend) TRY(c->entries = allocate(rows * cols, work->size));
    TRY(ok((addend ? gfb_matmul_add : gfb_matmul)(work->field, c->entries, cols, a->entries, inner,
                                                  b->entries, cols, rows, inner, cols)));
    if (work->output_count == 1 && (shards == 1 || rows != 1))
        return write_matrix(work, c->entries, rows, cols, is_vector(b) && cols == 1);
    return write_rows(work, c->entries, rows, cols);
}

bool run_matmul(job *work) {
    return with_matrices(work, multiply);
}

bool run_apply(job *work) {
    return with_matrices(work, apply);
}
