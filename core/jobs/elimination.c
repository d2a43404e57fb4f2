/* Gauss-Jordan elimination by halves, so that nearly all the work is matrix products.
 *
 * A run of pivots first exchanges rows, and then replaces them by sums that involve the pivots' own
 * rows. Its record has a column for each pivot: how much of that row goes into each of the others.
 * So the left half is reduced, its record is applied to the right half, and that is reduced. */
#include "jobs/jobs.h"
#include "jobs/panel.h"

typedef struct elimination {
    const gfb_field *field;
    size_t size, rows, cols, rank;
    gfb_view matrix, record;
    uint8_t *pivot_rows; /* a copy of some, for a product */
    size_t *pivot_cols;
    size_t panel_cols;
    gfb_pivots pivots;
    gfb_panel panel;
    gfb_floor floor;
} elimination;

static void copy_rows(gfb_view to, gfb_view from, size_t rows, size_t cols) {
    gfb_copy_strided(gfb_entry(to, 0, 0), to.row_step, gfb_entry(from, 0, 0), from.row_step,
                     cols * to.col_step, rows);
}

/* In tiles, since a whole column would not stay in the cache. */
static void transpose(gfb_view to, gfb_view from, size_t n) {
    enum { TILE = 32 };
    for (size_t first = 0; first < n; first += TILE)
        for (size_t row = 0; row < n; row++)
            gfb_copy_strided(gfb_entry(to, row, first), to.col_step, gfb_entry(from, first, row),
                             from.row_step, to.col_step, gfb_min(TILE, n - first));
}

/* Rows are padded to 16 bytes. Long ones are an odd number of cache lines, so as not to collide. */
static gfb_view carve_matrix(gfb_carver *carver, size_t rows, size_t cols, size_t size) {
    const size_t bytes = cols * size,
                 pitch = bytes < 512 ? gfb_round_up(bytes, 16) : gfb_round_up(bytes, 64) | 64;
    return gfb_view_at(gfb_carve(carver, rows * pitch), pitch, size);
}

static size_t lay_out(elimination *self, uint8_t *memory, size_t most_pivots) {
    const size_t size = self->size, rows = self->rows;
    const size_t panel_row = gfb_round_up(self->panel_cols * size, 8);
    gfb_carver carver = {memory, 0};
    self->matrix = carve_matrix(&carver, rows, self->cols, size);
    self->record = carve_matrix(&carver, rows, most_pivots, size);
    self->pivot_rows = gfb_carve(&carver, most_pivots * self->cols * size);
    self->pivot_cols = (size_t *)gfb_carve(&carver, most_pivots * sizeof(size_t));
    self->pivots.partners = (uint32_t *)gfb_carve(&carver, most_pivots * sizeof(uint32_t));
    self->pivots.keys = (uint32_t *)gfb_carve(&carver, rows * sizeof(uint32_t));
    self->pivots.list =
        (gfb_exchange *)gfb_carve(&carver, GFB_EXCHANGE_BATCH * sizeof(gfb_exchange));
    self->panel.entries = gfb_carve(&carver, rows * panel_row);
    self->panel.scratch = gfb_carve(&carver, gfb_panel_scratch(panel_row));
    return carver.used;
}

static gfb_status start(gfb_arena *arena, elimination *self, const gfb_field *field, size_t rows,
                        size_t cols, size_t pivot_cols) {
    const size_t size = field->arithmetic.size;
    const size_t usual = size <= 2 ? 16 : size <= 16 ? 8 : 4;
    if ((double)rows * ((double)cols + 8) * (double)size > (double)(PTRDIFF_MAX / 16))
        return GFB_FAIL(GFB_ERR_MEMORY,
                        "Out of memory: a matrix of %zu by %zu is too large to reduce.", rows,
                        cols);
    *self =
        (elimination){.field = field,
                      .size = size,
                      .rows = rows,
                      .cols = cols,
                      .panel_cols = gfb_min(usual, pivot_cols),
                      .pivots.rows = rows,
                      .panel = {&field->arithmetic, &self->pivots, .floor = GFB_NOTHING_TO_WIPE},
                      .floor = GFB_NOTHING_TO_WIPE};
    uint8_t *memory = NULL;
    GFB_NEW(arena, memory, lay_out(self, NULL, gfb_min(rows, pivot_cols)));
    lay_out(self, memory, gfb_min(rows, pivot_cols));
    return GFB_OK;
}

/* The matrix's own columns are left with no use where they hold a pivot. */
static void reduce_panel(elimination *self, size_t first, size_t end) {
    const size_t size = self->size, pitch = gfb_round_up((end - first) * size, 8),
                 before = self->rank;
    const gfb_view held = gfb_view_at(self->panel.entries, pitch, size);
    self->panel.width = pitch / size;
    if (self->panel.width > end - first) memset(self->panel.entries, 0, self->rows * pitch);
    copy_rows(held, gfb_view_from(self->matrix, 0, first), self->rows, end - first);
    gfb_lower(&self->floor, gfb_copy_clean(self->field->arithmetic.backend, self->panel.entries,
                                           self->panel.entries, self->field->arithmetic.degree,
                                           self->rows * self->panel.width));
    for (size_t col = first; col < end && self->rank < self->rows; col++)
        if (gfb_panel_pivot(&self->panel, col - first, self->rank))
            self->pivot_cols[self->rank++] = col;
    gfb_lower(&self->floor, self->panel.floor);
    if (self->rank - before == end - first) {
        copy_rows(gfb_view_from(self->record, 0, before), held, self->rows, end - first);
        return;
    }
    copy_rows(gfb_view_from(self->matrix, 0, first), held, self->rows, end - first);
    for (size_t r = before; r < self->rank; r++)
        copy_rows(gfb_view_from(self->record, 0, r),
                  gfb_view_from(held, 0, self->pivot_cols[r] - first), self->rows, 1);
}

/* Do to `cols` columns what the pivots from `first` on have done. */
static gfb_status apply_record(elimination *self, gfb_view block, size_t cols, size_t first) {
    const size_t count = self->rank - first, bytes = cols * self->size;
    if (!count || !cols) return GFB_OK;
    const gfb_view copy = gfb_view_at(self->pivot_rows, bytes, self->size);
    gfb_lower(&self->floor, gfb_follow_pivots(self->field->arithmetic.backend, &self->pivots, block,
                                              bytes, first, self->rank, false));
    copy_rows(copy, gfb_view_from(block, first, 0), count, cols);
    const bool adding = count < self->rows;
    for (size_t r = first; adding && r < self->rank; r++) memset(gfb_entry(block, r, 0), 0, bytes);
    const gfb_product product = {&self->field->arithmetic,
                                 block,
                                 gfb_view_from(self->record, 0, first),
                                 copy,
                                 self->rows,
                                 count,
                                 cols,
                                 .adding = adding};
    return self->field->operations->matmul(self->field, &product, NULL);
}

static size_t left_half(const elimination *self, size_t cols) {
    return gfb_min(cols, gfb_round_up(gfb_divide_up(cols, 2), self->panel_cols));
}

/* Reduce these columns alone, and complete their record. */
// NOLINTNEXTLINE(misc-no-recursion): each call halves the columns
static gfb_status reduce_block(elimination *self, size_t first, size_t end) {
    if (self->rank == self->rows) return GFB_OK;
    if (end - first <= self->panel_cols) {
        reduce_panel(self, first, end);
        return GFB_OK;
    }
    const size_t middle = first + left_half(self, end - first), before = self->rank;
    GFB_TRY(reduce_block(self, first, middle));
    const size_t between = self->rank;
    GFB_TRY(apply_record(self, gfb_view_from(self->matrix, 0, middle), end - middle, before));
    GFB_TRY(reduce_block(self, middle, end));
    return apply_record(self, gfb_view_from(self->record, 0, before), between - before, between);
}

/* A record is dropped once it has been applied. Halving pays while few other columns follow. */
static gfb_status reduce_all(elimination *self, size_t pivot_cols) {
    for (size_t first = 0, end = 0; first < pivot_cols && self->rank < self->rows; first = end) {
        const size_t before = self->rank, left = pivot_cols - first;
        const size_t enough = gfb_min(left, gfb_round_up(self->rows - before, self->panel_cols));
        end = first + (self->cols - first >= 2 * enough ? enough : left_half(self, enough));
        /* Columns that lack pivots must not each cost a pass over the rest. */
        if (first > 2 * before) end = gfb_max(end, first + gfb_min(first, left));
        GFB_TRY(reduce_block(self, first, end));
        GFB_TRY(apply_record(self, gfb_view_from(self->matrix, 0, end), self->cols - end, before));
    }
    return GFB_OK;
}

static void write_rows(elimination *self, gfb_view to, gfb_view from, size_t cols) {
    const gfb_arithmetic *arithmetic = &self->field->arithmetic;
    for (size_t row = 0; cols && row < self->rows; row++)
        gfb_lower(&self->floor, gfb_copy_clean(arithmetic->backend, gfb_entry(to, row, 0),
                                               gfb_entry(from, row, 0), arithmetic->degree, cols));
}

__attribute__((noinline)) static gfb_status reduce_copy(elimination *self, gfb_view a,
                                                        size_t pivot_cols) {
    self->floor = gfb_floor_here(GFB_JOB_STACK);
    copy_rows(self->matrix, a, self->rows, self->cols);
    GFB_TRY(reduce_all(self, pivot_cols));
    write_rows(self, a, self->matrix, self->cols);
    for (size_t row = 0; row < self->rows; row++)
        for (size_t r = 0, run = 0; r < self->rank; r += run) {
            for (run = 1;
                 r + run < self->rank && self->pivot_cols[r + run] == self->pivot_cols[r] + run;)
                run++;
            memset(gfb_entry(a, row, self->pivot_cols[r]), 0, run * self->size);
        }
    for (size_t r = 0; r < self->rank; r++)
        memcpy(gfb_entry(a, r, self->pivot_cols[r]), self->field->arithmetic.one, self->size);
    return GFB_OK;
}

gfb_status gfb_reduce_rows(const gfb_field *field, size_t *rank, gfb_view a, size_t rows,
                           size_t cols, size_t pivot_cols) {
    gfb_arena arena = {0};
    elimination self;
    GFB_TRY(start(&arena, &self, field, rows, cols, pivot_cols));
    const gfb_status status = reduce_copy(&self, a, pivot_cols);
    *rank = self.rank;
    gfb_wipe_stack(self.floor);
    gfb_arena_wipe(&arena);
    return status;
}

static gfb_status check_rank(const elimination *self) {
    if (self->rank == self->rows) return GFB_OK;
    return GFB_FAIL(GFB_ERR_SINGULAR, "The matrix is singular: its rank is %zu, not %zu.",
                    self->rank, self->rows);
}

/* The whole record R and exchanges P of the transpose make its inverse R·P. So the inverse that is
 * wanted is the transpose of R, with the exchanges undone on its rows. */
__attribute__((noinline)) static gfb_status invert(elimination *self, gfb_view x, gfb_view a) {
    const size_t n = self->rows;
    self->floor = gfb_floor_here(GFB_JOB_STACK);
    transpose(self->matrix, a, n);
    GFB_TRY(reduce_block(self, 0, n));
    GFB_TRY(check_rank(self));
    transpose(self->matrix, self->record, n);
    gfb_lower(&self->floor,
              gfb_follow_pivots(self->field->arithmetic.backend, &self->pivots, self->matrix,
                                gfb_round_up(n * self->size, 16), 0, n, true));
    copy_rows(x, self->matrix, n, n);
    return GFB_OK;
}

__attribute__((noinline)) static gfb_status solve(elimination *self, gfb_view x, gfb_view a,
                                                  gfb_view b) {
    const size_t n = self->rows, cols = self->cols - n;
    const gfb_view right = gfb_view_from(self->matrix, 0, n);
    self->floor = gfb_floor_here(GFB_JOB_STACK);
    copy_rows(self->matrix, a, n, n);
    if (cols) copy_rows(right, b, n, cols);
    GFB_TRY(reduce_all(self, n));
    GFB_TRY(check_rank(self));
    write_rows(self, x, right, cols);
    return GFB_OK;
}

gfb_status gfb_solve_system(const gfb_field *field, gfb_view x, gfb_view a, const gfb_view *b,
                            size_t n, size_t cols) {
    gfb_arena arena = {0};
    elimination self;
    GFB_TRY(start(&arena, &self, field, n, b ? n + cols : n, n));
    const gfb_status status = b ? solve(&self, x, a, *b) : invert(&self, x, a);
    gfb_wipe_stack(self.floor);
    gfb_arena_wipe(&arena);
    return status;
}
