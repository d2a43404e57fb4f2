/* The transforms are truncated, after van der Hoeven: a product of n terms is evaluated at little
 * more than n points, so the time does not jump at a power of two. */
#include "fft/convolve.h"

#include "arrays/copy.h"
#include "fft/monomials.h"
#include "fft/strips.h"

typedef struct truncation {
    const gfb_domain *domain;
    uint8_t *x;
    size_t size;
    unsigned least; /* layers: counts of points are multiples of 2^least */
} truncation;

static gfb_status whole(const truncation *self, size_t first, unsigned layers, bool inverse) {
    uint8_t shift[GFB_MAX_ELEMENT_SIZE] = {0};
    gfb_add_point(self->domain, shift, first);
    return gfb_fft_in_place(self->domain, self->x + first * self->size, layers, 1,
                            first ? shift : NULL, inverse);
}

/* The two steps of a butterfly, on rows `from` to `to` of each half of a block. */
static void add_multiple(const truncation *self, size_t first, size_t half, size_t from,
                         size_t to) {
    uint8_t twiddle[GFB_MAX_ELEMENT_SIZE] = {0}, *u = self->x + (first + from) * self->size;
    gfb_add_point(self->domain, twiddle, first / half);
    if (first && from < to)
        gfb_wipe_stack(gfb_run(&self->domain->arithmetic->scale, u, u + half * self->size, u,
                               to - from, twiddle));
}

static void add_lower(const truncation *self, size_t first, size_t half, size_t from, size_t to) {
    uint8_t *u = self->x + (first + from) * self->size, *v = u + half * self->size;
    gfb_wipe_stack(
        self->domain->arithmetic->backend->add(v, v, u, (to - from) * self->size, UINT64_MAX));
}

/* The first `wanted` values of a block whose coefficients are zero after the first `terms`. */
// NOLINTNEXTLINE(misc-no-recursion): it stops at `least`
static gfb_status evaluate(const truncation *self, size_t first, unsigned layers, size_t terms,
                           size_t wanted) {
    const size_t half = ((size_t)1 << layers) / 2;
    if (layers == self->least || (wanted == 2 * half && terms > half))
        return whole(self, first, layers, false);
    if (terms > half) add_multiple(self, first, half, 0, terms - half);
    terms = gfb_min(terms, half);
    if (wanted > half) {
        add_lower(self, first, half, 0, terms);
        GFB_TRY(evaluate(self, first + half, layers - 1, terms, wanted - half));
    }
    return evaluate(self, first, layers - 1, terms, gfb_min(wanted, half));
}

/* A block holds `known` values, and after them its true coefficients. Find the rest of those. */
// NOLINTNEXTLINE(misc-no-recursion): it stops at `least`
static gfb_status interpolate(const truncation *self, size_t first, unsigned layers, size_t known) {
    const size_t half = ((size_t)1 << layers) / 2;
    if (!known) return GFB_OK;
    if (known == (size_t)1 << layers) return whole(self, first, layers, true);
    if (known >= half) {
        GFB_TRY(whole(self, first, layers - 1, true));
        add_lower(self, first, half, known - half, half);
        GFB_TRY(interpolate(self, first + half, layers - 1, known - half));
        add_lower(self, first, half, 0, half);
    } else {
        add_multiple(self, first, half, known, half);
        GFB_TRY(interpolate(self, first, layers - 1, known));
    }
    add_multiple(self, first, half, 0, half);
    return GFB_OK;
}

/* A long x goes in pieces, which are a few times as long as y. */
unsigned gfb_convolution_layers(size_t x_terms, size_t y_terms) {
    return (unsigned)gfb_min(gfb_log_up(x_terms + y_terms - 1),
                             gfb_max(gfb_log_up(y_terms) + 3, 11));
}

double gfb_convolution_butterflies(size_t x_terms, size_t y_terms) {
    enum { FOR_THE_OTHER_STEPS = 6 };
    const unsigned layers = gfb_convolution_layers(x_terms, y_terms);
    return (x_terms >> layers ? 1.2 : 1.5) * (double)(x_terms + y_terms) *
           (layers + FOR_THE_OTHER_STEPS);
}

/* self->x becomes the first `points` values. It has room for 2^layers. */
static gfb_status take_values(const truncation *self, unsigned layers, const uint8_t *x,
                              size_t terms, size_t points) {
    const size_t size = self->size;
    memcpy(self->x, x, terms * size);
    memset(self->x + terms * size, 0, (size << layers) - terms * size);
    gfb_wipe_stack(gfb_change_polynomial_basis(self->domain->arithmetic->backend, self->x, terms,
                                               size, false));
    return evaluate(self, 0, layers, terms, points);
}

gfb_status gfb_convolve(gfb_arena *arena, const gfb_domain *domain, uint8_t **z, const uint8_t *x,
                        size_t x_terms, const uint8_t *y, size_t y_terms) {
    const gfb_arithmetic *arithmetic = domain->arithmetic;
    const unsigned layers = gfb_convolution_layers(x_terms, y_terms);
    const unsigned least = layers > 12 ? layers - 4 : (unsigned)gfb_min(layers, 8);
    const size_t size = arithmetic->size, room = (size_t)1 << layers;
    const size_t piece = gfb_even_piece(x_terms, room - y_terms + 1, 1);
    const size_t points = gfb_round_up(piece + y_terms - 1, (size_t)1 << least);
    truncation left = {domain, NULL, size, least}, right = left;
    GFB_NEED(*z = left.x = gfb_arena_reserve(arena, room, size));
    GFB_NEED(right.x = gfb_arena_reserve(arena, room, size));
    if (piece < x_terms) GFB_NEED(*z = gfb_arena_alloc(arena, x_terms + y_terms - 1, size));
    GFB_TRY(take_values(&right, layers, y, y_terms, points));
    for (size_t done = 0; done < x_terms; done += piece) {
        const size_t count = gfb_min(piece, x_terms - done), terms = count + y_terms - 1;
        uint8_t *sum = *z + done * size;
        GFB_TRY(take_values(&left, layers, x + done * size, count, points));
        gfb_wipe_stack(gfb_run(&arithmetic->mul, left.x, left.x, right.x, points, NULL));
        memset(left.x + points * size, 0, (room - points) * size);
        GFB_TRY(interpolate(&left, 0, layers, points));
        gfb_wipe_stack(gfb_change_polynomial_basis(arithmetic->backend, left.x, terms, size, true));
        if (sum != left.x)
            gfb_wipe_stack(arithmetic->backend->add(sum, sum, left.x, terms * size, UINT64_MAX));
    }
    return GFB_OK;
}
