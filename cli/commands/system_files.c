/* The subcommands for elimination. */
#include "commands/commands.h"
#include "shapes.h"

static bool reduce(job *work, matrix *a, dimensions *size, size_t *rank) {
    TRY(read_dimensions(work, size) && load_matrix(a, work->inputs[0], &size->rows, &size->cols) &&
        complete_shape(a, &size->rows, &size->cols));
    if (size->rows.length == UNKNOWN || size->cols.length == UNKNOWN)
        return FAIL("%s does not give its shape. Pass --rows or --cols.", a->in->in.name);
    const size_t cols = (size_t)size->cols.length;
    uint64_t pivot_cols = cols;
    return number_flag(work->given, PIVOT_COLS, cols, &pivot_cols) &&
           ok(gfb_row_reduce(work->field, rank, a->entries, cols, (size_t)size->rows.length, cols,
                             (size_t)pivot_cols));
}

static bool write_reduced(job *work, matrix *held) {
    dimensions size;
    return reduce(work, held, &size, NULL) && open_output(work, held->in->format) &&
           write_matrix(work, held->entries, (size_t)size.rows.length, (size_t)size.cols.length,
                        false);
}

static bool print_rank(job *work, matrix *held) {
    dimensions size;
    size_t rank = 0;
    TRY(reduce(work, held, &size, &rank));
    printf("%zu\n", rank);
    return true;
}

/* A plain list says its side by its length. */
static bool load_square(matrix *a, reader *in, dimension *side) {
    dimension rows = {UNKNOWN, NULL}, cols = rows;
    TRY(load_matrix(a, in, &rows, &cols));
    uint64_t n = 0;
    while (n * n < a->count) n++;
    if (rows.length != cols.length && rows.length != 1 && cols.length != 1)
        return FAIL("%s has %zu rows and %zu columns, and only a square matrix has an inverse.",
                    in->in.name, (size_t)rows.length, (size_t)cols.length);
    if (n * n != a->count || (in->format == FORMAT_NPY && rows.length != cols.length))
        return FAIL("%s has %zu elements, which are not a square matrix.", in->in.name, a->count);
    *side = (dimension){n, in->in.name};
    return true;
}

static bool solve(job *work, matrix *held) {
    matrix *a = &held[0], *b = work->inputs[1] ? &held[1] : a;
    dimension side;
    TRY(load_square(a, work->inputs[0], &side));
    dimension width = b == a ? side : (dimension){UNKNOWN, NULL};
    if (b != a)
        TRY(load_matrix(b, work->inputs[1], &side, &width) && complete_shape(b, &side, &width));
    const size_t n = (size_t)side.length, cols = n ? (size_t)width.length : 0;
    return ok(gfb_solve(work->field, b->entries, cols, a->entries, n, b == a ? NULL : b->entries,
                        cols, n, cols)) &&
           open_output(work, b->in->format) &&
           write_matrix(work, b->entries, n, cols, is_vector(b) && cols == 1 && b != a);
}

bool run_row_reduce(job *work) {
    return with_matrices(work, write_reduced);
}

bool run_rank(job *work) {
    return with_matrices(work, print_rank);
}

bool run_solve(job *work) {
    return with_matrices(work, solve);
}
