/* The subcommands for matrix products. */
#include <inttypes.h>
#include <stdlib.h>

#include "commands/commands.h"
#include "progress.h"

#define UNKNOWN UINT64_MAX

typedef struct matrix {
    const reader *in;
    uint8_t *entries;
    size_t count;
} matrix;

/* One of rows, inner and cols, and what gave it. */
typedef struct dimension {
    uint64_t length;
    const char *source;
} dimension;

typedef struct dimensions {
    dimension rows, inner, cols;
} dimensions;

static bool read_flags(const job *work, dimensions *found) {
    dimension *each[] = {&found->rows, &found->inner, &found->cols};
    for (flag which = ROWS; which <= COLS; which++) {
        *each[which - ROWS] = (dimension){UNKNOWN, flag_name(which)};
        TRY(number_flag(work->given, which, PTRDIFF_MAX / work->size, &each[which - ROWS]->length));
    }
    return true;
}

static bool agree(dimension *known, uint64_t length, const matrix *from, const char *things) {
    if (known->length == UNKNOWN) *known = (dimension){length, from->in->in.name};
    return known->length == length ||
           FAIL("The shapes do not fit: %s has %" PRIu64 " %s, where %s needs %" PRIu64 ".",
                from->in->in.name, length, things, known->source, known->length);
}

/* A file's own rows and columns count; a plain list takes the shape that the rest gives it. */
static bool load(matrix *loaded, reader *in, dimension *rows, dimension *cols) {
    loaded->in = in;
    TRY(reader_read_all(in, &loaded->entries, &loaded->count));
    const shape *axes = &in->npy.shape;
    const bool open_ended = rows->length == UNKNOWN && cols->length == UNKNOWN;
    if (in->format == FORMAT_NPY && axes->axes > 2)
        return FAIL("%s: it has %zu axes, and a matrix has 2.", in->in.name, axes->axes);
    if (in->format == FORMAT_NPY && axes->axes == 2)
        return agree(rows, axes->length[0], loaded, "rows") &&
               agree(cols, axes->length[1], loaded, "columns");
    if (in->format != FORMAT_TEXT) return true;
    if (in->text.ragged_line)
        return FAIL("%s, line %" PRIu64 ": this row is not as long as the first, which has %" PRIu64
                    " elements.",
                    in->in.name, in->text.ragged_line, in->text.cols);
    if (!reader_row_length(in) && !(open_ended && loaded->count)) return true;
    return agree(rows, in->text.rows, loaded, "rows") &&
           agree(cols, in->text.cols, loaded, "columns");
}

/* Complete a matrix's shape from its count, if one side is known. */
static bool complete(const matrix *loaded, dimension *rows, dimension *cols) {
    dimension *known = rows->length == UNKNOWN ? cols : rows, *other = known == rows ? cols : rows;
    if (known->length == UNKNOWN || (!known->length && !loaded->count)) return true;
    if (!known->length || loaded->count % known->length)
        return FAIL("The shapes do not fit: %s has %zu elements, which do not make the %" PRIu64
                    " %s that %s needs.",
                    loaded->in->in.name, loaded->count, known->length,
                    known == rows ? "rows" : "columns", known->source);
    return agree(other, loaded->count / known->length, loaded, other == rows ? "rows" : "columns");
}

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

static bool multiply(job *work, matrix *a, matrix *b, matrix *c) {
    dimensions size;
    TRY(read_flags(work, &size) && load(a, work->inputs[0], &size.rows, &size.inner) &&
        complete(a, &size.rows, &size.inner));
    TRY(load(b, work->inputs[1], &size.inner, &size.cols) && complete(b, &size.inner, &size.cols) &&
        complete(a, &size.rows, &size.inner));
    reader *addend = work->inputs[MOST_FILES];
    if (addend) TRY(load(c, addend, &size.rows, &size.cols) && complete(c, &size.rows, &size.cols));
    TRY(check_known(work, &size) && open_output(work, a->in->format));
    const size_t rows = (size_t)size.rows.length, inner = (size_t)size.inner.length,
                 cols = (size_t)size.cols.length;
    if (!addend) TRY(c->entries = allocate(rows * cols, work->size));
    TRY(ok((addend ? gfb_matmul_add : gfb_matmul)(work->field, c->entries, cols, a->entries, inner,
                                                  b->entries, cols, rows, inner, cols)));
    const bool vector = b->in->format == FORMAT_NPY && b->in->npy.shape.axes == 1 && cols == 1;
    work->output.shaped = true;
    work->output.shape = (shape){vector ? 1 : 2, {rows, cols}};
    work->output.row_length = cols;
    return writer_write(&work->output, c->entries, rows * cols);
}

/* Blocks of B follow one another in the stream, each row by row. */
static bool apply_to_blocks(job *work, const gfb_prepared *prepared, const dimensions *size,
                            matrix *b, matrix *c) {
    const size_t cols = (size_t)size->cols.length, in_block = (size_t)size->inner.length * cols,
                 out_block = (size_t)size->rows.length * cols;
    reader *in = work->inputs[1];
    if (!in_block)
        return FAIL("The blocks would be empty: A needs a column, and --cols must be at least 1.");
    TRY((b->entries = allocate(in_block, work->size)) &&
        (c->entries = allocate(out_block, work->size)));
    work->output.row_length = cols;
    progress shown = progress_start();
    uint64_t total = 0;
    (void)reader_count(in, &total);
    bool going = true;
    while (going && (going = reader_read(in, b->entries, in_block, &b->count)) &&
           b->count == in_block) {
        going = ok(gfb_matmul_prepared(prepared, c->entries, cols, b->entries, cols, cols,
                                       GFB_OVERWRITE)) &&
                writer_write(&work->output, c->entries, out_block);
        if (work->output.out.target) progress_show(&shown, in->done, total);
    }
    progress_clear(&shown);
    return going &&
           (!b->count || FAIL("%s: the last block is torn: it has %zu of its %zu elements.",
                              in->in.name, b->count, in_block));
}

static bool apply(job *work, matrix *a, matrix *b, matrix *c) {
    dimensions size;
    gfb_prepared *prepared = NULL;
    TRY(read_flags(work, &size) && load(a, work->inputs[0], &size.rows, &size.inner) &&
        complete(a, &size.rows, &size.inner));
    TRY(check_known(work, &size) && open_output(work, work->inputs[1]->format));
    const size_t inner = (size_t)size.inner.length;
    TRY(ok(
        gfb_prepare(work->field, &prepared, a->entries, inner, (size_t)size.rows.length, inner)));
    const bool applied = apply_to_blocks(work, prepared, &size, b, c);
    gfb_prepared_free(prepared);
    return applied;
}

static bool with_matrices(job *work, bool (*run)(job *, matrix *, matrix *, matrix *)) {
    matrix held[3] = {{0}};
    const bool succeeded = run(work, &held[0], &held[1], &held[2]);
    for (size_t i = 0; i < COUNT(held); i++) free(held[i].entries);
    return succeeded;
}

bool run_matmul(job *work) {
    return with_matrices(work, multiply);
}

bool run_apply(job *work) {
    return with_matrices(work, apply);
}
