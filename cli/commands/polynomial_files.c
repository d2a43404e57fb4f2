/* The subcommands for polynomials. */
#include "commands/commands.h"
#include "shapes.h"

/* A row or a column. A table would be several polynomials, which these calls do not take. */
static bool load_list(matrix *list, reader *in) {
    dimension rows = {UNKNOWN, NULL}, cols = rows;
    TRY(load_matrix(list, in, &rows, &cols));
    return rows.length == UNKNOWN || rows.length <= 1 || cols.length <= 1 ||
           FAIL("%s has %zu rows and %zu columns, where one list is needed.", in->in.name,
                (size_t)rows.length, (size_t)cols.length);
}

static bool load_lists(job *work, matrix *held) {
    return load_list(&held[0], work->inputs[0]) && load_list(&held[1], work->inputs[1]) &&
           open_output(work, work->inputs[0]->format);
}

static bool multiply(job *work, matrix *held) {
    TRY(load_lists(work, held));
    const matrix x = held[0], y = held[1];
    const size_t terms = x.count && y.count ? x.count + y.count - 1 : 0;
    uint8_t *z = held[2].entries = allocate(terms, work->size);
    return z && ok(gfb_poly_mul(work->field, z, x.entries, x.count, y.entries, y.count)) &&
           write_matrix(work, z, terms, 1, true);
}

static bool evaluate(job *work, matrix *held) {
    TRY(load_lists(work, held));
    const matrix p = held[0], x = held[1];
    return ok(gfb_poly_eval(work->field, x.entries, p.entries, p.count, x.entries, x.count)) &&
           write_matrix(work, x.entries, x.count, 1, true);
}

static bool weigh(job *work, matrix *held) {
    TRY(load_lists(work, held));
    const matrix targets = held[0], points = held[1];
    uint8_t *a = held[2].entries = allocate(targets.count, points.count * work->size);
    return a &&
           ok(gfb_lagrange(work->field, a, points.count, targets.entries, targets.count,
                           points.entries, points.count)) &&
           write_matrix(work, a, targets.count, points.count, false);
}

bool run_poly_mul(job *work) {
    return with_matrices(work, multiply);
}

bool run_poly_eval(job *work) {
    return with_matrices(work, evaluate);
}

bool run_lagrange(job *work) {
    return with_matrices(work, weigh);
}
