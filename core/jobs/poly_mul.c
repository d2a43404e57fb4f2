/* Products of polynomials: term by term if one is short, and otherwise by transforms.
 *
 * A field with no Cantor basis that is long enough uses Kronecker's substitution. Its coefficients
 * are polynomials over GF(2), and with enough zeros between them they make one long one. That is
 * cut into pieces of 32 bits, whose products fit in gf(2^64) with nothing to reduce. */
#include "algebra/roots.h"
#include "choose/convolver.h"
#include "choose/costs.h"
#include "fft/convolve.h"
#include "jobs/jobs.h"
#include "support/parallel.h"

/* x has no fewer terms than y. */
typedef struct factors {
    const gfb_arithmetic *arithmetic;
    uint8_t *z;
    const uint8_t *x, *y;
    size_t x_terms, y_terms;
} factors;

/* A run of z at a time, so that it stays in the cache. */
static gfb_floor term_by_term(void *context, gfb_share share) {
    const factors *self = context;
    const size_t size = self->arithmetic->size, most = gfb_max(8192 / size, GFB_BLOCK);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t first = share.first, end = 0; first < share.first + share.count; first = end) {
        end = gfb_min(first + most, share.first + share.count);
        memset(self->z + first * size, 0, (end - first) * size);
        for (size_t k = 0; k < self->y_terms; k++) {
            const size_t from = gfb_max(first, k), to = gfb_min(end, k + self->x_terms);
            uint8_t *sum = self->z + from * size;
            if (from < to)
                gfb_lower(&floor,
                          gfb_run(&self->arithmetic->scale, sum, self->x + (from - k) * size, sum,
                                  to - from, self->y + k * size));
        }
    }
    return floor;
}

/* The bytes from one coefficient to the next, and the pieces that some of them make. */
static size_t spacing(size_t degree) {
    return gfb_divide_up(2 * degree - 1, 8);
}

static size_t pieces_in(size_t terms, size_t degree) {
    return gfb_divide_up((terms - 1) * spacing(degree) + gfb_divide_up(degree, 8), 4);
}

/* The bytes are laid out in the first half of the room, and spread from the top down. */
static gfb_status cut_up(gfb_arena *arena, uint8_t **pieces, const uint8_t *x, size_t terms,
                         size_t degree) {
    const size_t count = pieces_in(terms, degree);
    uint8_t *bytes = NULL;
    GFB_NEED(*pieces = bytes = gfb_arena_alloc(arena, count, 8));
    gfb_copy_strided(bytes, spacing(degree), x, gfb_size_for(degree), gfb_divide_up(degree, 8),
                     terms);
    for (size_t i = count; i--;) gfb_store_word(bytes + 8 * i, gfb_load_word(bytes + 4 * i, 4), 8);
    return GFB_OK;
}

/* Each coefficient of the product is low + high·t^m. `bytes` is zeroed, with an element and a word
 * to spare. The bits that are taken beyond m are ignored. */
__attribute__((noinline)) static gfb_floor join_up(const gfb_convolver *convolver, uint8_t *low,
                                                   uint8_t *high, uint8_t *bytes,
                                                   const uint8_t *pieces, size_t count,
                                                   size_t terms) {
    const gfb_arithmetic *flat = convolver->own.arithmetic;
    const size_t size = flat->size, pitch = spacing(flat->degree), shift = flat->degree % 8;
    uint64_t carried = 0;
    for (size_t i = 0; i <= count; i++, carried >>= 32) {
        carried ^= i < count ? gfb_load_word(pieces + 8 * i, 8) : 0;
        gfb_store_word(bytes + 4 * i, carried, 4);
    }
    gfb_copy_strided(low, size, bytes, pitch, size, terms);
    for (size_t i = 0; i < terms; i++)
        for (size_t at = 0; at < size; at += 8) {
            const uint8_t *from = bytes + i * pitch + flat->degree / 8 + at;
            gfb_store_short(
                high + i * size + at,
                gfb_load_word(from, 8) >> shift | (uint64_t)from[8] << 56 << (8 - shift), size);
        }
    gfb_floor floor = gfb_floor_here(GFB_JOB_STACK);
    gfb_lower(&floor, gfb_run(&flat->scale, low, high, low, terms, convolver->tail));
    return floor;
}

static gfb_status by_substitution(gfb_arena *arena, const gfb_convolver *convolver, uint8_t **z,
                                  const factors *flat) {
    const size_t degree = flat->arithmetic->degree, size = flat->arithmetic->size,
                 terms = flat->x_terms + flat->y_terms - 1;
    const size_t x_count = pieces_in(flat->x_terms, degree),
                 y_count = pieces_in(flat->y_terms, degree);
    uint8_t *x = NULL, *y = NULL, *product = NULL, *bytes = NULL;
    GFB_TRY(cut_up(arena, &x, flat->x, flat->x_terms, degree));
    GFB_TRY(cut_up(arena, &y, flat->y, flat->y_terms, degree));
    GFB_TRY(gfb_convolve(arena, &convolver->words, &product, x, x_count, y, y_count));
    GFB_NEED(bytes = gfb_arena_alloc(arena, x_count + y_count + size + 4, 4));
    GFB_NEED(*z = gfb_arena_reserve(arena, terms, 2 * size));
    gfb_wipe_stack(
        join_up(convolver, *z, *z + terms * size, bytes, product, x_count + y_count - 1, terms));
    return GFB_OK;
}

/* The convolver's form, with no spare bits set. */
static gfb_status enter(gfb_arena *arena, const gfb_convolver *convolver, const uint8_t **x,
                        size_t terms) {
    const gfb_arithmetic *arithmetic = convolver->own.arithmetic;
    uint8_t *copy = NULL;
    if (!convolver->into && arithmetic->degree == 8 * arithmetic->size) return GFB_OK;
    GFB_NEED(copy = gfb_arena_reserve(arena, terms, arithmetic->size));
    gfb_wipe_stack(convolver->into
                       ? gfb_run(convolver->into, copy, *x, NULL, terms, NULL)
                       : gfb_copy_clean(arithmetic->backend, copy, *x, arithmetic->degree, terms));
    *x = copy;
    return GFB_OK;
}

static bool has_enough_points(const factors *self) {
    const size_t degree = self->arithmetic->degree;
    return degree % 32 == 0 ||
           gfb_convolution_layers(self->x_terms, self->y_terms) <= gfb_cantor_length(degree);
}

static gfb_status by_transforms(gfb_arena *arena, const gfb_field *field, factors self) {
    const gfb_convolver *convolver = NULL;
    const size_t terms = self.x_terms + self.y_terms - 1;
    uint8_t *product = NULL;
    GFB_TRY(gfb_field_convolver(&convolver, field));
    if (has_enough_points(&self) &&
        gfb_convolution_layers(self.x_terms, self.y_terms) > convolver->own.layers)
        return GFB_FAIL(GFB_ERR_LIMIT, "The product's %zu terms are past the limit of 2^%u.", terms,
                        convolver->own.layers);
    GFB_TRY(enter(arena, convolver, &self.x, self.x_terms));
    GFB_TRY(enter(arena, convolver, &self.y, self.y_terms));
    GFB_TRY(has_enough_points(&self) ? gfb_convolve(arena, &convolver->own, &product, self.x,
                                                    self.x_terms, self.y, self.y_terms)
                                     : by_substitution(arena, convolver, &product, &self));
    if (convolver->from)
        gfb_wipe_stack(gfb_run(convolver->from, self.z, product, NULL, terms, NULL));
    else
        memcpy(self.z, product, terms * self.arithmetic->size);
    return GFB_OK;
}

static double transform_cycles(const factors *self) {
    enum { TO_START = 8000 };
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t degree = arithmetic->degree;
    if (has_enough_points(self))
        return (double)TO_START + gfb_convolution_butterflies(self->x_terms, self->y_terms) *
                                      arithmetic->chain.mul->cycles;
    return (double)TO_START + gfb_convolution_butterflies(pieces_in(self->x_terms, degree),
                                                          pieces_in(self->y_terms, degree)) *
                                  (arithmetic->costs->clmul + arithmetic->costs->word);
}

gfb_status gfb_multiply_polynomials(const gfb_field *field, uint8_t *z, const uint8_t *x,
                                    size_t x_terms, const uint8_t *y, size_t y_terms) {
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    factors self = x_terms >= y_terms ? (factors){arithmetic, z, x, y, x_terms, y_terms}
                                      : (factors){arithmetic, z, y, x, y_terms, x_terms};
    const size_t terms = x_terms + y_terms - 1, run = gfb_min(self.x_terms, 1024);
    const double plainly = (double)self.y_terms * (double)self.x_terms / (double)run *
                           gfb_call_cycles(&arithmetic->scale, run);
    if (plainly <= transform_cycles(&self)) {
        gfb_parallel(gfb_useful_threads(field->info.threads, 1, plainly), terms, GFB_BLOCK,
                     term_by_term, &self);
        return GFB_OK;
    }
    gfb_arena arena = {0};
    const gfb_status status = by_transforms(&arena, field, self);
    gfb_arena_wipe(&arena);
    return status;
}
