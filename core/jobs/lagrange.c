/* Entry (i, j) is V(t_i) / ((t_i + p_j)·w_j), where V is the product of x + p over all the points,
 * and w_j is that over all the others, at p_j. All of this is public. */
#include "arrays/powers.h"
#include "jobs/jobs.h"

enum { RUN_BYTES = 8192 };

typedef struct lists {
    const gfb_arithmetic *arithmetic;
    size_t rows, cols;
    uint8_t *values, *products; /* the points and w, and then the targets and V */
    uint8_t *spare;             /* room for RUN_BYTES, and for a row */
} lists;

static void subtract(const lists *self, uint8_t *z, const uint8_t *x, const uint8_t *element,
                     size_t count) {
    gfb_replicate(z, element, self->arithmetic->size, count);
    self->arithmetic->backend->add(z, z, x, count * self->arithmetic->size, UINT64_MAX);
}

static void multiply_differences(const lists *self) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t size = arithmetic->size, all = self->rows + self->cols;
    gfb_replicate(self->products, arithmetic->one, size, all);
    for (size_t first = 0, run = 0; first < all; first += run) {
        uint8_t *products = self->products + first * size;
        run = gfb_min(all - first, RUN_BYTES / size);
        for (size_t j = 0; j < self->cols; j++) {
            subtract(self, self->spare, self->values + first * size, self->values + j * size, run);
            if (j - first < run) memcpy(self->spare + (j - first) * size, arithmetic->one, size);
            gfb_run(&arithmetic->mul, products, products, self->spare, run, NULL);
        }
    }
}

/* The first point from `first` on that equals value `index`. There is one. */
static size_t find_equal(const lists *self, size_t index, size_t first) {
    const size_t size = self->arithmetic->size;
    while (memcmp(self->values + first * size, self->values + index * size, size) != 0) first++;
    return first;
}

/* Short rows share a batch of inverses. */
static void fill_rows(const lists *self, gfb_view a) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t size = arithmetic->size, cols = self->cols, row = cols * size;
    for (size_t first = 0, run = 0; first < self->rows; first += run) {
        run = gfb_min(self->rows - first, gfb_max(RUN_BYTES / row, 1));
        for (size_t i = 0; i < run; i++) {
            uint8_t *divisors = self->spare + i * row;
            subtract(self, divisors, self->values, self->values + (cols + first + i) * size, cols);
            gfb_run(&arithmetic->mul, divisors, divisors, self->products, cols, NULL);
        }
        gfb_invert_run(arithmetic, self->spare, self->spare, run * cols);
        for (size_t i = first; i < first + run; i++) {
            const uint8_t *vanishing = self->products + (cols + i) * size;
            gfb_run(&arithmetic->scale, gfb_entry(a, i, 0), self->spare + (i - first) * row, NULL,
                    cols, vanishing);
            if (gfb_is_zero_var(vanishing, size))
                memcpy(gfb_entry(a, i, find_equal(self, cols + i, 0)), arithmetic->one, size);
        }
    }
}

static gfb_status check_distinct(const lists *self) {
    const size_t size = self->arithmetic->size;
    for (size_t j = 0; j < self->cols; j++)
        if (gfb_is_zero_var(self->products + j * size, size))
            return GFB_FAIL(GFB_ERR_ARGUMENT,
                            "The points must be distinct, but points %zu and %zu are equal.", j,
                            find_equal(self, j, j + 1));
    return GFB_OK;
}

gfb_status gfb_lagrange_matrix(const gfb_field *field, gfb_view a, const uint8_t *targets,
                               size_t rows, const uint8_t *points, size_t cols) {
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    const size_t size = arithmetic->size, all = rows + cols;
    if (arithmetic->degree < 63 && cols > UINT64_C(1) << arithmetic->degree)
        return GFB_FAIL(
            GFB_ERR_ARGUMENT,
            "The points must be distinct, but there are %zu, and the field has 2^%zu elements.",
            cols, arithmetic->degree);
    gfb_arena arena = {0};
    lists self = {arithmetic, rows, cols, NULL, NULL, NULL};
    GFB_NEED(self.values = gfb_arena_reserve(&arena, all + RUN_BYTES / size, 3 * size));
    self.products = self.values + all * size;
    self.spare = self.products + all * size;
    gfb_copy_clean(arithmetic->backend, self.values, points, arithmetic->degree, cols);
    gfb_copy_clean(arithmetic->backend, self.values + cols * size, targets, arithmetic->degree,
                   rows);
    multiply_differences(&self);
    const gfb_status status = check_distinct(&self);
    if (status == GFB_OK) fill_rows(&self, a);
    gfb_arena_free(&arena);
    return status;
}
