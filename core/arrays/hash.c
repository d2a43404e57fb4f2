/* Lay the elements in rows of `width`, with zeros before the first. Each column is then Horner's
 * rule in key^width, and the columns are folded in halves at the end. */
#include "arrays/hash.h"

#include "arrays/copy.h"
#include "arrays/scale.h"

enum { ROW_BYTES = 2048, MOST_POWERS = 128, POWER_BYTES = 8192, MOST_HALVINGS = 11 };

typedef struct columns {
    const gfb_arithmetic *arithmetic;
    size_t width;
    uint8_t *sums;
    uint8_t *copies, *rest; /* scratch: for MOST_POWERS or `width` elements, and for a product */
} columns;

static void add_rows_by_scaling(const columns *self, const uint8_t *x, size_t rows,
                                const uint8_t *step) {
    gfb_scaler scaler;
    gfb_scaler_plan(&scaler, self->arithmetic, rows * self->width);
    const size_t memory_size = gfb_round_up(scaler.memory_size, 64);
    const size_t scratch_size = memory_size + gfb_routine_scratch(&scaler.routine);
    GFB_SCRATCH(memory, scratch_size);
    gfb_scaler_set(&scaler, step, memory);
    for (; rows; rows--, x += self->width * self->arithmetic->size)
        gfb_routine_run_in(&scaler.routine, self->sums, self->sums, x, self->width,
                           memory + memory_size);
    gfb_release_scratch(memory, scratch_size, self->arithmetic->size);
}

/* With a table of step^j, many rows share one reduction. */
static void add_rows_by_powers(const columns *self, const uint8_t *x, size_t rows,
                               const uint8_t *step) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const gfb_modulus *modulus = &arithmetic->direct->modulus;
    const gfb_routine *mul = &arithmetic->multiplier.mul;
    const size_t size = arithmetic->size, row_size = self->width * size,
                 prepared_size = 8 * modulus->words;
    size_t most = GFB_DIRECT_GRAIN;
    while (most < MOST_POWERS && most * most < 16 * rows && most * size < POWER_BYTES) most *= 2;
    const size_t scratch_size = (most + 1) * size + most * prepared_size + row_size;
    GFB_SCRATCH(prepared, scratch_size);
    uint8_t *terms = prepared + most * prepared_size, *powers = terms + row_size;
    uint8_t *last = powers + most * size; /* powers[j] = step^(most - j) */
    memcpy(last, arithmetic->one, size);
    memcpy(last - size, step, size);
    for (size_t known = 1; known < most; known *= 2)
        gfb_scale_few(mul, last - 2 * known * size, last - known * size, last - known * size, known,
                      self->copies, self->rest);
    arithmetic->backend->prepare_words(modulus, prepared, powers + size, most);
    for (size_t run; rows; rows -= run, x += run * row_size) {
        run = gfb_min(most, rows);
        arithmetic->backend->combine_words(
            modulus, (gfb_word_tile){terms, prepared + (most - run) * prepared_size, x, 0, 0,
                                     row_size, 1, run, self->width});
        gfb_scale_few(mul, self->sums, self->sums, last - run * size, self->width, self->copies,
                      self->rest);
        arithmetic->backend->add(self->sums, self->sums, terms, row_size, UINT64_MAX);
    }
    gfb_release_scratch(prepared, scratch_size, size);
}

static bool sums_unreduced(const gfb_arithmetic *arithmetic) {
    const gfb_direct *direct = arithmetic->direct;
    if (!direct || direct->mapped || arithmetic->multiplier.mul.context != direct) return false;
    return !arithmetic->units || arithmetic->square->cycles > direct->multiplier.sum.cycles;
}

void gfb_horner_run(const gfb_arithmetic *arithmetic, uint8_t *state, const uint8_t *x,
                    const uint8_t *key, size_t count) {
    const gfb_routine *mul = &arithmetic->multiplier.mul;
    const bool unreduced = sums_unreduced(arithmetic);
    const size_t size = arithmetic->size;
    const size_t widest = unreduced ? GFB_DIRECT_GRAIN : gfb_max(GFB_BLOCK, ROW_BYTES / size);
    size_t halvings = 0, width = 1;
    for (; 2 * width <= widest && width < count; width *= 2) halvings++;

    const size_t rest_size = gfb_routine_scratch(mul),
                 copies = unreduced ? gfb_min(MOST_POWERS, gfb_max(count, 8)) : width;
    const size_t scratch_size = rest_size + (width + copies + MOST_HALVINGS + 1) * size;
    GFB_SCRATCH(rest, scratch_size);
    const columns self = {arithmetic, width, rest + rest_size, rest + rest_size + width * size,
                          rest};
    uint8_t *squares = self.copies + copies * size; /* key^(2^i) */
    const size_t rows = (count - 1) / width, first = count - rows * width;
    memcpy(squares, key, size);
    for (uint8_t *at = squares; at + (rows ? 0 : size) < squares + halvings * size; at += size)
        gfb_routine_run_in(mul, at + size, at, at, 1, rest);

    uint8_t *start = self.sums + (width - first) * size;
    memset(self.sums, 0, (width - first) * size);
    memcpy(start, x, first * size);
    gfb_add_bytes(start, start, state, size);
    if (rows)
        (unreduced ? add_rows_by_powers : add_rows_by_scaling)(&self, x + first * size, rows,
                                                               squares + halvings * size);
    while (halvings--) {
        width /= 2;
        gfb_scale_few(mul, self.sums, self.sums, squares + halvings * size, width, self.copies,
                      rest);
        arithmetic->backend->add(self.sums, self.sums, self.sums + width * size, width * size,
                                 UINT64_MAX);
    }
    gfb_routine_run_in(mul, state, self.sums, squares, 1, rest);
    gfb_release_scratch(rest, scratch_size, size);
}
