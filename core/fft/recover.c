/* Let L, the locator, be the product of x + e over the lost points e, and P the polynomial that is
 * sought. All the values of P·L are known, since it is zero where rows are lost. Its derivative
 * there is P·L'. So: weigh the rows by L, interpolate, differentiate, evaluate, and divide by L'.
 */
#include "fft/recover.h"

#include "arrays/copy.h"
#include "arrays/powers.h"
#include "fft/strips.h"

typedef struct recovery {
    const gfb_domain *domain;
    uint8_t *x;
    size_t pitch;
    unsigned layers;
    const uint8_t *lost;
    uint8_t *locator, *divisors; /* L, and 1/L', at each point */
    /* The derivative of basis polynomial i is a sum of lower ones, times slopes. With coefficients
     * weighed by the product of the slopes for the bits of i, it is a plain sum. */
    uint8_t *slope_products, *inverse_products; /* NULL if they are all the identity */
} recovery;

/* Row i gains the rows i + 2^j, for each clear bit j. That leaves the polynomial plus its
 * derivative, which is as good where the polynomial is zero. Rows are read before they change. */
static gfb_floor add_derivative(const gfb_backend *backend, uint8_t *x, size_t row_bytes,
                                unsigned layers) {
    /* Rows are taken in groups that fill the kernel's step. */
    const unsigned low = (unsigned)gfb_min(layers, 8 - (unsigned)__builtin_ctzll(row_bytes | 256));
    const size_t last = ((size_t)1 << (layers - low)) - 1;
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t group = 0; group <= last; group++, x += row_bytes << low) {
        for (size_t i = 1; i < (size_t)1 << low; i++) {
            const size_t bytes = (i & (0 - i)) * row_bytes;
            uint8_t *upper = x + i * row_bytes;
            gfb_lower(&floor, backend->add(upper - bytes, upper - bytes, upper, bytes, UINT64_MAX));
        }
        if (group < last)
            gfb_lower(&floor, backend->add_distant(x, row_bytes << low, last ^ group));
    }
    return floor;
}

static gfb_status list_slope_products(gfb_arena *arena, recovery *self) {
    const gfb_arithmetic *arithmetic = self->domain->arithmetic;
    const size_t size = arithmetic->size, rows = (size_t)1 << self->layers;
    GFB_NEED(self->slope_products = gfb_arena_reserve(arena, rows, 2 * size));
    self->inverse_products = self->slope_products + rows * size;
    memcpy(self->slope_products, arithmetic->one, size);
    for (unsigned j = 0; j < self->layers; j++)
        gfb_run(&arithmetic->scale, self->slope_products + (size << j), self->slope_products, NULL,
                (size_t)1 << j, self->domain->slopes + j * size);
    gfb_invert_run(arithmetic, self->inverse_products, self->slope_products, rows);
    return GFB_OK;
}

/* The coefficients of the product of x + e over `count` points, by a tree whose levels are batches
 * of transforms. `tree` holds the points, and has room for four times as many, rounded up to
 * 2^levels.
 *
 * At level j, column c has the values at 2^j points of the product over the points c, c + cols,
 * and so on. They settle it but for a term W_j, which is there if none of those points is missing.
 */
static gfb_status multiply_out(const gfb_domain *domain, uint8_t *tree, size_t count,
                               unsigned levels) {
    const gfb_arithmetic *arithmetic = domain->arithmetic;
    const size_t size = arithmetic->size, total = (size_t)1 << levels, all = total * size;
    uint8_t *more = tree + all, *left = more + all, *right = left + all;
    gfb_replicate(tree + count * size, arithmetic->one, size, total - count);
    for (unsigned j = 0; j < levels; j++) {
        const size_t cols = total >> j, pitch = cols * size;
        GFB_TRY(
            gfb_fft_run(domain, &(gfb_fft_call){more, tree, pitch, pitch, cols, j, NULL, true}));
        for (size_t c = 0; c + total - cols < count; c++)
            gfb_add_bytes(more + c * size, more + c * size, domain->heights + j * size, size);
        GFB_TRY(gfb_fft_in_place(domain, more, j, cols, domain->basis + j * size, false));
        gfb_copy_strided(left, pitch / 2, tree, pitch, pitch / 2, (size_t)2 << j);
        gfb_copy_strided(right, pitch / 2, tree + pitch / 2, pitch, pitch / 2, (size_t)2 << j);
        gfb_run(&arithmetic->mul, tree, left, right, total, NULL);
    }
    memset(more, 0, size);
    if (count == total) memcpy(more, domain->heights + levels * size, size);
    return gfb_fft_in_place(domain, tree, levels, 1, NULL, true);
}

/* All of this is public. */
static gfb_status find_weights(gfb_arena *arena, recovery *self) {
    const gfb_domain *domain = self->domain;
    const gfb_arithmetic *arithmetic = domain->arithmetic;
    const size_t size = arithmetic->size, rows = (size_t)1 << self->layers;
    size_t count = 0;
    for (size_t i = 0; i < rows; i++) count += self->lost[i] != 0;
    const unsigned levels = gfb_log_up(count);
    uint8_t *tree = NULL, point[GFB_MAX_ELEMENT_SIZE] = {0};
    GFB_NEED(tree = gfb_arena_reserve(arena, (size_t)1 << levels, 4 * size));
    for (size_t i = 0, before = 0, found = 0; i < rows; i++) {
        if (!self->lost[i]) continue;
        gfb_add_point(domain, point, i ^ before);
        memcpy(tree + found++ * size, point, size);
        before = i;
    }
    GFB_TRY(multiply_out(domain, tree, count, levels));

    GFB_NEED(self->locator = gfb_arena_alloc(arena, rows, 2 * size));
    uint8_t *slopes = self->divisors = self->locator + rows * size;
    memcpy(self->locator, tree, (count + 1) * size);
    memcpy(slopes, tree, (count + 1) * size);
    if (self->slope_products)
        gfb_run(&arithmetic->mul, slopes, slopes, self->slope_products, count + 1, NULL);
    add_derivative(arithmetic->backend, slopes, size, gfb_log_up(count + 1));
    if (self->slope_products)
        gfb_run(&arithmetic->mul, slopes, slopes, self->inverse_products, count + 1, NULL);
    GFB_TRY(gfb_fft_in_place(domain, self->locator, self->layers, 1, NULL, false));
    GFB_TRY(gfb_fft_in_place(domain, slopes, self->layers, 1, NULL, false));
    gfb_invert_run(arithmetic, self->divisors, slopes, rows);
    return GFB_OK;
}

static void recover_strip(const void *context, const gfb_strip *strip) {
    const recovery *self = context;
    const gfb_schedule *schedule = strip->cursors->schedule;
    gfb_rows values = {self->x + strip->first * schedule->arithmetic->size, self->pitch,
                       strip->cols, self->locator, self->lost};
    /* Between the transforms the rows stay as they are held, if each is whole vectors. */
    gfb_rows coefficients = {.weights = self->slope_products};
    if (self->slope_products || schedule->narrow_layers)
        coefficients = (gfb_rows){strip->held, schedule->row_bytes, schedule->width,
                                  self->slope_products, NULL};
    gfb_walk_run(&(gfb_walk){strip->held, values, coefficients, true}, strip->cursors,
                 strip->threads);
    gfb_wipe_stack(add_derivative(schedule->arithmetic->backend, strip->held, schedule->row_bytes,
                                  self->layers));
    values.weights = self->divisors;
    coefficients.weights = self->inverse_products;
    gfb_walk_run(&(gfb_walk){strip->held, coefficients, values, false}, strip->cursors,
                 strip->threads);
}

gfb_status gfb_recover_run(const gfb_domain *domain, uint8_t *x, size_t pitch, unsigned layers,
                           size_t cols, const uint8_t *lost) {
    gfb_arena arena = {0};
    recovery self = {.domain = domain, .x = x, .pitch = pitch, .layers = layers, .lost = lost};
    gfb_status status = layers > domain->unit_slopes ? list_slope_products(&arena, &self) : GFB_OK;
    if (status == GFB_OK) status = find_weights(&arena, &self);
    if (status == GFB_OK)
        status = gfb_for_each_strip(domain, &(gfb_fft_call){.cols = cols, .layers = layers},
                                    recover_strip, &self);
    gfb_arena_free(&arena);
    return status;
}
