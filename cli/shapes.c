#include "shapes.h"

#include <inttypes.h>
#include <stdlib.h>

bool read_dimensions(const job *work, dimensions *found) {
    dimension *each[] = {&found->rows, &found->inner, &found->cols};
    for (flag which = ROWS; which <= COLS; which++) {
        *each[which - ROWS] = (dimension){UNKNOWN, flag_name(which)};
        TRY(number_flag(work->given, which, PTRDIFF_MAX / work->size, &each[which - ROWS]->length));
    }
    return true;
}

bool agree(dimension *known, uint64_t length, const matrix *from, const char *things) {
    if (known->length == UNKNOWN) *known = (dimension){length, from->in->in.name};
    return known->length == length ||
           FAIL("The shapes do not fit: %s has %" PRIu64 " %s, where %s needs %" PRIu64 ".",
                from->in->in.name, length, things, known->source, known->length);
}

bool load_matrix(matrix *loaded, reader *in, dimension *rows, dimension *cols) {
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
    if (in->text.words.deepest > 2)
        return FAIL("%s: its brackets nest %zu deep, and a matrix has 2 axes.", in->in.name,
                    in->text.words.deepest);
    if (in->text.ragged_line)
        return FAIL("%s, line %" PRIu64 ": this row is not as long as the first, which has %" PRIu64
                    " elements.",
                    in->in.name, in->text.ragged_line, in->text.cols);
    const bool nested = in->text.words.deepest == 2 && in->text.rows;
    if (!reader_row_length(in) && !nested && !(open_ended && loaded->count)) return true;
    return agree(rows, in->text.rows, loaded, "rows") &&
           agree(cols, in->text.cols, loaded, "columns");
}

bool complete_shape(const matrix *loaded, dimension *rows, dimension *cols) {
    dimension *known = rows->length == UNKNOWN ? cols : rows, *other = known == rows ? cols : rows;
    if (known->length == UNKNOWN || (!known->length && !loaded->count)) return true;
    if (!known->length || loaded->count % known->length)
        return FAIL("The shapes do not fit: %s has %zu elements, which do not make the %" PRIu64
                    " %s that %s needs.",
                    loaded->in->in.name, loaded->count, known->length,
                    known == rows ? "rows" : "columns", known->source);
    return agree(other, loaded->count / known->length, loaded, other == rows ? "rows" : "columns");
}

bool write_matrix(job *work, const uint8_t *entries, size_t rows, size_t cols, bool vector) {
    work->output->shaped = true;
    work->output->shape = (shape){vector ? 1 : 2, {rows, cols}};
    work->output->row_length = cols;
    return writer_write(work->output, entries, rows * cols);
}

bool is_vector(const matrix *loaded) {
    return loaded->in->format == FORMAT_NPY && loaded->in->npy.shape.axes == 1;
}

bool with_matrices(job *work, bool (*run)(job *, matrix *held)) {
    matrix held[3] = {{0}};
    const bool succeeded = run(work, held);
    for (size_t i = 0; i < COUNT(held); i++) free(held[i].entries);
    return succeeded;
}
