/* Cut the polynomial into pieces of `stride` coefficients. Their values at all points are a matrix
 * product with the points' first powers, and Horner's rule in the next power joins them. */
#include "jobs/jobs.h"

enum { MOST_WORKING_BYTES = 4 << 20, MOST_POINTS = 2048 };

typedef struct evaluation {
    const gfb_field *field;
    size_t stride, pieces;
    uint8_t *coefficients; /* padded with zeros */
    uint8_t *powers;       /* stride + 1 rows */
    uint8_t *values;       /* a row for each piece */
    size_t tall;           /* the pieces that are evaluated at once */
    gfb_floor floor;
} evaluation;

static gfb_status evaluate_run(evaluation *self, uint8_t *z, const uint8_t *points, size_t count) {
    const gfb_arithmetic *arithmetic = &self->field->arithmetic;
    const size_t size = arithmetic->size, row = count * size, stride = self->stride;
    gfb_replicate(self->powers, arithmetic->one, size, count);
    memcpy(self->powers + row, points, row);
    for (size_t k = 2; k < stride + (self->pieces > 1); k++)
        gfb_lower(&self->floor, gfb_run(&arithmetic->mul, self->powers + k * row,
                                        self->powers + (k - 1) * row, points, count, NULL));
    for (size_t end = self->pieces, run = 0; end; end -= run) {
        run = gfb_min(end, self->tall);
        const gfb_product product = {
            arithmetic,
            gfb_view_at(self->values, row, size),
            gfb_view_at(self->coefficients + (end - run) * stride * size, stride * size, size),
            gfb_view_at(self->powers, row, size),
            run,
            stride,
            .cols = count};
        GFB_TRY(self->field->operations->matmul(self->field, &product, NULL));
        for (size_t i = run; i--;) {
            if (end - run + i + 1 == self->pieces) {
                memcpy(z, self->values + i * row, row);
                continue;
            }
            gfb_lower(&self->floor,
                      gfb_run(&arithmetic->mul, z, z, self->powers + stride * row, count, NULL));
            arithmetic->backend->add(z, z, self->values + i * row, row, UINT64_MAX);
        }
    }
    return GFB_OK;
}

__attribute__((noinline)) static gfb_status evaluate_all(gfb_arena *arena, evaluation *self,
                                                         uint8_t *z, const uint8_t *coefficients,
                                                         size_t terms, const uint8_t *points,
                                                         size_t count) {
    const size_t size = self->field->arithmetic.size;
    self->floor = gfb_floor_here(GFB_JOB_STACK);
    self->stride = gfb_min((size_t)1 << (gfb_log_up(terms) + 1) / 2, 1024);
    self->pieces = gfb_divide_up(terms, self->stride);
    self->tall = gfb_min(self->pieces, self->stride);
    const size_t rows = self->stride + 1 + self->tall, fitting = MOST_WORKING_BYTES / (rows * size);
    const size_t most = gfb_min(count, (size_t)1 << gfb_degree_var(gfb_min(fitting, MOST_POINTS)));
    uint8_t *results = NULL;
    GFB_NEED(self->coefficients = gfb_arena_alloc(arena, self->pieces * self->stride, size));
    GFB_NEED(self->powers = gfb_arena_reserve(arena, rows * most + count, size));
    self->values = self->powers + (self->stride + 1) * most * size;
    results = self->values + self->tall * most * size;
    memcpy(self->coefficients, coefficients, terms * size);
    for (size_t done = 0; done < count; done += most)
        GFB_TRY(evaluate_run(self, results + done * size, points + done * size,
                             gfb_min(most, count - done)));
    memcpy(z, results, count * size);
    return GFB_OK;
}

gfb_status gfb_evaluate_polynomial(const gfb_field *field, uint8_t *z, const uint8_t *coefficients,
                                   size_t terms, const uint8_t *points, size_t count) {
    if (!terms) {
        memset(z, 0, count * field->arithmetic.size);
        return GFB_OK;
    }
    gfb_arena arena = {0};
    evaluation self = {.field = field};
    const gfb_status status = evaluate_all(&arena, &self, z, coefficients, terms, points, count);
    gfb_wipe_stack(self.floor);
    gfb_arena_wipe(&arena);
    return status;
}
