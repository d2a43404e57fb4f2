#include "engine/direct.h"

#include "algebra/gf2x.h"
#include "engine/map.h"

typedef struct program {
    const gfb_backend *backend;
    unsigned degree;
    gfb_modulus modulus;
    gfb_transform into, from; /* for a tower over gf(2^4), `from` reduces the upper half */
} program;

/* Long division of t^128 by t^64 + top, after its first step. */
static uint64_t reciprocal(uint64_t top) {
    uint64_t quotient = 0, remainder = top;
    for (unsigned i = 0; i < 64; i++) {
        quotient = quotient << 1 | remainder >> 63;
        remainder = remainder << 1 ^ (remainder >> 63 ? top : 0);
    }
    return quotient;
}

static void find_sparse_terms(gfb_modulus *modulus, uint64_t tail, unsigned degree) {
    int middle = __builtin_popcountll(tail) - 1;
    if ((middle != 1 && middle != 3) || 2 * gfb_degree_var(tail) > (int)degree + 1) return;
    for (tail &= tail - 1; tail; tail &= tail - 1)
        modulus->terms[modulus->term_count++] = (unsigned)__builtin_ctzll(tail);
}

gfb_modulus gfb_modulus_new(const gfb_bits *polynomial, unsigned twist) {
    const gfb_ring ring = gfb_binary_ring(polynomial);
    gfb_modulus modulus = {.size = gfb_size_for(ring.m),
                           .words = gfb_words_for(ring.m),
                           .shift = (0 - ring.m) % 64,
                           .twist = twist};
    for (size_t j = 0; j < modulus.words; j++) {
        uint64_t below = j ? ring.tail.word[j - 1] : 0;
        modulus.tail[j] = ring.tail.word[j] << modulus.shift | below >> 1 >> (63 - modulus.shift);
        modulus.nonzero |= (uint32_t)(modulus.tail[j] != 0) << j;
    }
    modulus.reciprocal = reciprocal(modulus.tail[modulus.words - 1]);
    if (modulus.words == 1) find_sparse_terms(&modulus, ring.tail.word[0], ring.m);
    return modulus;
}

static double modulus_cycles(const gfb_backend *backend, const gfb_modulus *modulus) {
    size_t words = modulus->words, products = words * (words + 1) / 2;
    if (!modulus->term_count)
        products += words * ((size_t)__builtin_popcount(modulus->nonzero) + !!modulus->reciprocal);
    return backend->costs.clmul * (double)products + backend->costs.word * (double)words;
}

static void run_plain(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch) {
    const program *self = context;
    (void)scratch;
    gfb_modulus_mul(self->backend, &self->modulus, z, x, y, count);
}

/* Through the flat form. Once y has been read, z is free to hold the image of x. */
static void run_mapped(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                       size_t count, uint8_t *scratch) {
    const program *self = context;
    const size_t block = GFB_BLOCK * self->modulus.size;
    uint8_t *right = scratch, *rest = scratch + block;
    for (size_t at = 0; at < count * self->modulus.size; at += block) {
        gfb_transform_run(self->backend, &self->into, right, y + at, NULL, GFB_BLOCK, rest);
        gfb_transform_run(self->backend, &self->into, z + at, x + at, NULL, GFB_BLOCK, rest);
        gfb_modulus_mul(self->backend, &self->modulus, right, z + at, right, GFB_BLOCK);
        gfb_transform_run(self->backend, &self->from, z + at, right, NULL, GFB_BLOCK, rest);
    }
}

static void run_nibbles(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch) {
    const program *self = context;
    const size_t block = 8 * GFB_BLOCK;
    uint8_t *high = scratch, *rest = scratch + block;
    for (size_t at = 0; at < 8 * count; at += block) {
        self->backend->mul_nibbles(z + at, high, x + at, y + at, self->degree);
        gfb_transform_run(self->backend, &self->from, z + at, high, z + at, GFB_BLOCK, rest);
    }
}

/* One-word towers over gf(2^4), the paper's among them, are multiplied as they stand. That leaves
 * one linear map where the flat form needs three. */
static bool suits_nibbles(const gfb_definition *definition) {
    const gfb_ring *ring = &definition->ring;
    return ring->base == GFB_GF16_MODULUS && ring->m > 32 && ring->m <= 64 &&
           !definition->into_ring.images;
}

static gfb_status prepare_nibbles(gfb_arena *arena, program *self, gfb_routine *routine,
                                  const gfb_ring *ring) {
    gfb_linear times_tail;
    GFB_TRY(gfb_linear_new(arena, &times_tail, ring->m - 4, ring->m));
    for (size_t i = 0; i < times_tail.inputs; i++) {
        gfb_bits unit = gfb_unit_bits(i);
        *gfb_image(&times_tail, i) = gfb_ring_mul_var(ring, &ring->tail, &unit).word[0];
    }
    GFB_TRY(gfb_transform_compile(arena, self->backend, &self->from, &times_tail));
    routine->kernel = run_nibbles;
    routine->cycles = 3 * self->backend->costs.clmul + 2 * self->backend->costs.word +
                      gfb_transform_cycles(self->backend, &self->from);
    return GFB_OK;
}

static gfb_status prepare_mapped(gfb_arena *arena, gfb_arena *work, program *self,
                                 gfb_routine *routine, const gfb_definition *definition) {
    gfb_flat flat;
    GFB_TRY(gfb_definition_flat(work, &flat, definition));
    GFB_TRY(gfb_transform_compile(arena, self->backend, &self->into, &flat.into));
    GFB_TRY(gfb_transform_compile(arena, self->backend, &self->from, &flat.from));
    routine->kernel = run_mapped;
    routine->cycles += 3 * gfb_transform_cycles(self->backend, &self->into);
    return GFB_OK;
}

gfb_status gfb_direct_new(gfb_arena *arena, gfb_routine *routine, const gfb_backend *backend,
                          const gfb_definition *definition) {
    const gfb_ring *ring = &definition->ring;
    const unsigned twist = ring->m == 128 ? definition->twist : 0;
    program *self = NULL;
    GFB_NEW(arena, self, 1);
    self->backend = backend;
    self->degree = ring->m;
    self->modulus = gfb_modulus_new(&definition->flat.modulus, twist);
    *routine = (gfb_routine){.kernel = run_plain,
                             .context = self,
                             .size = self->modulus.size,
                             .grain = GFB_DIRECT_GRAIN,
                             .cycles = modulus_cycles(backend, &self->modulus)};
    if (gfb_ring_is_binary(ring) && (twist || !definition->into_ring.images)) return GFB_OK;

    gfb_arena work = {0};
    gfb_status status = suits_nibbles(definition)
                            ? prepare_nibbles(arena, self, routine, ring)
                            : prepare_mapped(arena, &work, self, routine, definition);
    gfb_arena_free(&work);
    routine->grain = GFB_BLOCK;
    routine->scratch_size = GFB_BLOCK * routine->size + gfb_transform_scratch(backend, &self->from);
    return status;
}
