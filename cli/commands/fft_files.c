/* The subcommands for the additive FFT. */
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "shapes.h"

typedef struct table {
    uint8_t *entries;
    size_t rows, cols;
    unsigned log_rows; /* rounded up */
    gfb_domain *domain;
} table;

/* A plain list is one column, unless a flag says otherwise. So is a single line of text. */
static bool load_table(job *work, matrix *x, table *loaded) {
    dimensions size;
    TRY(read_dimensions(work, &size));
    const bool open_ended = size.rows.length == UNKNOWN && size.cols.length == UNKNOWN;
    TRY(load_matrix(x, work->inputs[0], &size.rows, &size.cols));
    if (open_ended && x->in->format == FORMAT_RAW)
        return FAIL("%s does not give its shape. Pass --rows, or --cols 1 for one polynomial.",
                    x->in->in.name);
    if (open_ended &&
        (size.cols.length == UNKNOWN || (size.rows.length == 1 && x->in->format == FORMAT_TEXT)))
        size.rows.length = x->count, size.cols.length = 1;
    TRY(complete_shape(x, &size.rows, &size.cols));
    if (!x->count) return FAIL("%s has no elements.", x->in->in.name);
    *loaded = (table){x->entries, (size_t)size.rows.length, (size_t)size.cols.length, 0, NULL};
    while ((size_t)1 << loaded->log_rows < loaded->rows) loaded->log_rows++;
    return true;
}

static bool open_domain(job *work, matrix *basis, table *x) {
    const char *asked = work->given->value[BASIS] ? work->given->value[BASIS] : "unit";
    if (asked[0] == '@') {
        reader *in = reader_open(asked + 1, work->field, (reading){.style = work->style});
        const bool read = in && reader_read_all(in, &basis->entries, &basis->count);
        reader_close(in);
        TRY(read);
        if (basis->count < x->log_rows)
            return FAIL("%s has %zu elements, and %zu rows need a basis of %u.", asked + 1,
                        basis->count, x->rows, x->log_rows);
    } else {
        size_t cantor = 0;
        TRY(choice_flag(BASIS, asked, strlen(asked), (const char *[]){"unit", "cantor", NULL},
                        &cantor));
        if (cantor)
            TRY((basis->entries = allocate(x->log_rows, work->size)) &&
                ok(gfb_cantor_basis(work->field, basis->entries, x->log_rows)));
    }
    return ok(gfb_domain_open(&x->domain, work->field, basis->entries, x->log_rows));
}

static bool finish(job *work, const matrix *from, const table *x, gfb_status status) {
    const bool done = ok(status);
    gfb_domain_close(x->domain);
    return done && open_output(work, from->in->format) &&
           write_matrix(work, x->entries, x->rows, x->cols, is_vector(from) && x->cols == 1);
}

static bool transform(job *work, matrix *held) {
    const bool inverse = strcmp(work->given->command->name, "ifft") == 0;
    uint8_t shift[LARGEST_ELEMENT] = {0};
    table x;
    TRY(element_flag(work, SHIFT, shift) && load_table(work, &held[0], &x));
    if (x.rows & (x.rows - 1))
        return FAIL("%s has %zu rows, and a transform needs a power of two.", held->in->in.name,
                    x.rows);
    return open_domain(work, &held[1], &x) &&
           finish(work, held, &x,
                  (inverse ? gfb_ifft : gfb_fft)(x.domain, x.entries, x.cols, x.entries, x.cols,
                                                 x.log_rows, x.cols, shift));
}

static bool read_row_number(const char **text, size_t rows, size_t *row) {
    char *end = NULL;
    *text += strspn(*text, " ");
    const unsigned long long number = strtoull(*text, &end, 10);
    if (**text < '0' || **text > '9')
        return FAIL("--lost is a list of rows and ranges, such as 0,3,8-15.");
    if (number >= rows)
        return FAIL("--lost names row %.*s, but the rows are 0 to %zu.",
                    (int)least((size_t)(end - *text), 40), *text, rows - 1);
    *text = end + strspn(end, " ");
    *row = (size_t)number;
    return true;
}

static bool mark_lost(uint8_t *lost, size_t rows, const char *list) {
    while (*list) {
        size_t first = 0;
        TRY(read_row_number(&list, rows, &first));
        size_t last = first;
        if (*list == '-') TRY((list++, read_row_number(&list, rows, &last)));
        if (last < first) return FAIL("--lost has the range %zu-%zu, which is empty.", first, last);
        memset(lost + first, 1, last - first + 1);
        list += *list == ',';
    }
    return true;
}

/* Rows that only fill up a power of two count as lost. */
static bool recover(job *work, matrix *held) {
    table x;
    TRY(load_table(work, &held[0], &x));
    const size_t room = (size_t)1 << x.log_rows, row_bytes = x.cols * work->size;
    uint8_t *lost = held[2].entries = allocate(room, 1);
    TRY(lost && mark_lost(lost, x.rows, work->given->value[LOST]));
    if (room > x.rows) {
        memset(lost + x.rows, 1, room - x.rows);
        TRY(x.entries = allocate(room, row_bytes));
        memcpy(x.entries, held->entries, x.rows * row_bytes);
        free(held->entries);
        held->entries = x.entries;
    }
    return open_domain(work, &held[1], &x) &&
           finish(work, held, &x,
                  gfb_recover(x.domain, x.entries, x.cols, x.log_rows, x.cols, lost));
}

bool run_transform(job *work) {
    return with_matrices(work, transform);
}

bool run_recover(job *work) {
    return with_matrices(work, recover);
}
