#include "arrays/by_clmul.h"

#include "algebra/gf2x.h"
#include "arrays/copy.h"
#include "arrays/maps.h"

/* Long division of t^128 by t^64 + top, after its first step. */
static uint64_t reciprocal(uint64_t top) {
    uint64_t quotient = 0, remainder = top;
    for (unsigned i = 0; i < 64; i++) {
        quotient = quotient << 1 | remainder >> 63;
        remainder = remainder << 1 ^ (remainder >> 63 ? top : 0);
    }
    return quotient;
}

/* Spare shifts add nothing: those up come in equal pairs, and those down pass all degree - 1 bits
 * of a product's upper half. Packed elements share each shift, so more of them still pay. */
static void find_sparse_terms(gfb_modulus *modulus, uint64_t tail, unsigned degree) {
    uint64_t up = tail & ~UINT64_C(1), down = modulus->reciprocal >> modulus->shift & ~UINT64_C(3);
    const size_t count =
        gfb_max((size_t)__builtin_popcountll(up), (size_t)__builtin_popcountll(down)) | 1;
    if (modulus->size == 1 || count > (modulus->size == 8 ? 3 : GFB_MAX_SHIFTS)) return;
    modulus->term_count = (unsigned)count;
    for (size_t i = 0; i < count; i++, up &= up - 1, down &= down - 1) {
        modulus->up[i] = up ? (unsigned)__builtin_ctzll(up) : 0;
        modulus->down[i] = degree - (down ? (unsigned)__builtin_ctzll(down) : 1);
    }
}

gfb_modulus gfb_modulus_new(const gfb_bits *polynomial, unsigned bit_order) {
    const gfb_ring ring = gfb_binary_ring(polynomial);
    gfb_modulus modulus = {.size = gfb_size_for(ring.m),
                           .words = gfb_words_for(ring.m),
                           .shift = (0 - ring.m) % 64,
                           .bit_order = bit_order};
    for (size_t j = 0; j < modulus.words; j++) {
        uint64_t below = j ? ring.tail.word[j - 1] : 0;
        modulus.tail[j] = ring.tail.word[j] << modulus.shift | below >> 1 >> (63 - modulus.shift);
        modulus.nonzero |= (uint32_t)(modulus.tail[j] != 0) << j;
    }
    modulus.reciprocal = reciprocal(modulus.tail[modulus.words - 1]);
    if (modulus.words == 1) find_sparse_terms(&modulus, ring.tail.word[0], ring.m);
    if (modulus.words == 2 && modulus.tail[1] && !ring.tail.word[1] &&
        gfb_degree_var(ring.tail.word[0]) < (int)ring.m / 2)
        modulus.short_tail = ring.tail.word[0];
    return modulus;
}

double gfb_term_cycles(const gfb_backend *backend, const gfb_modulus *modulus) {
    const double words = (double)modulus->words;
    return backend->costs.clmul * words * (words + 1) / 2;
}

static double modulus_cycles(const gfb_backend *backend, const gfb_modulus *modulus) {
    if (modulus->term_count && modulus->size < 8)
        return backend->costs.clmul * (double)modulus->size / 4 +
               backend->costs.word * (0.2 + 0.1 * modulus->term_count);
    const double reducing = modulus->term_count ? 0
                            : modulus->short_tail
                                ? 1.5
                                : __builtin_popcount(modulus->nonzero) + (modulus->reciprocal != 0);
    return gfb_term_cycles(backend, modulus) +
           (backend->costs.clmul * reducing + backend->costs.word) * (double)modulus->words;
}

static void mul_plain(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch) {
    const gfb_direct *self = context;
    (void)scratch;
    gfb_modulus_mul(self->backend, &self->modulus, z, x, y, count);
}

static void sum_plain(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch) {
    const gfb_direct *self = context;
    (void)scratch;
    self->backend->dot_words(&self->modulus, z, x, y, count);
}

/* Through the flat form. Once y has been read, z is free to hold the image of x. */
static void mul_mapped(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                       size_t count, uint8_t *scratch) {
    const gfb_direct *self = context;
    const size_t block = GFB_BLOCK * self->modulus.size;
    uint8_t *right = scratch, *rest = scratch + block;
    for (size_t at = 0; at < count * self->modulus.size; at += block) {
        gfb_transform_run(self->backend, &self->into, right, y + at, NULL, GFB_BLOCK, rest);
        gfb_transform_run(self->backend, &self->into, z + at, x + at, NULL, GFB_BLOCK, rest);
        gfb_modulus_mul(self->backend, &self->modulus, right, z + at, right, GFB_BLOCK);
        gfb_transform_run(self->backend, &self->from, z + at, right, NULL, GFB_BLOCK, rest);
    }
}

static void sum_mapped(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                       size_t count, uint8_t *scratch) {
    const gfb_direct *self = context;
    const size_t size = self->modulus.size, block = GFB_BLOCK * size;
    uint8_t *total = scratch, *left = total + GFB_MAX_ELEMENT_SIZE, *right = left + block;
    memset(total, 0, size);
    for (size_t at = 0; at < count * size; at += block) {
        gfb_transform_run(self->backend, &self->into, left, x + at, NULL, GFB_BLOCK, right + block);
        gfb_transform_run(self->backend, &self->into, right, y + at, NULL, GFB_BLOCK,
                          right + block);
        self->backend->dot_words(&self->modulus, total, left, right, GFB_BLOCK);
    }
    memcpy(left, total, size);
    gfb_transform_run(self->backend, &self->from, left, left, NULL, GFB_BLOCK, right + block);
    gfb_add_bytes(z, z, left, size);
}

static void mul_nibbles(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch) {
    const gfb_direct *self = context;
    const size_t block = 8 * GFB_BLOCK;
    uint8_t *high = scratch, *rest = scratch + block;
    for (size_t at = 0; at < 8 * count; at += block) {
        self->backend->mul_nibbles(z + at, high, x + at, y + at, self->degree);
        gfb_transform_run(self->backend, &self->fold, z + at, high, z + at, GFB_BLOCK, rest);
    }
}

static void sum_nibbles(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch) {
    const gfb_direct *self = context;
    const size_t block = 8 * GFB_BLOCK;
    uint8_t *totals = memset(scratch, 0, 2 * block), *halves = totals + 2 * block;
    for (size_t at = 0; at < 8 * count; at += block) {
        self->backend->mul_nibbles(halves, halves + block, x + at, y + at, self->degree);
        self->backend->add(totals, totals, halves, 2 * block, UINT64_MAX);
    }
    gfb_transform_run(self->backend, &self->fold, totals, totals + block, totals, GFB_BLOCK,
                      halves);
    gfb_fold(self->backend, z, totals, 8, GFB_BLOCK);
}

/* One-word towers over gf(2^4), the paper's among them, are multiplied as they stand. That leaves
 * one linear map where the flat form needs three. */
static bool suits_nibbles(const gfb_definition *definition) {
    const gfb_ring *ring = &definition->ring;
    return ring->base == GFB_GF16_MODULUS && ring->m > 32 && ring->m <= 64 &&
           !definition->into_ring.images;
}

static gfb_status prepare_nibbles(gfb_arena *arena, gfb_direct *self, const gfb_ring *ring) {
    const gfb_costs *costs = &self->backend->costs;
    gfb_routine *mul = &self->multiplier.mul, *sum = &self->multiplier.sum;
    gfb_linear times_tail;
    GFB_TRY(gfb_linear_new(arena, &times_tail, ring->m - 4, ring->m));
    for (size_t i = 0; i < times_tail.inputs; i++) {
        gfb_bits unit = gfb_unit_bits(i);
        *gfb_image(&times_tail, i) = gfb_ring_mul_var(ring, &ring->tail, &unit).word[0];
    }
    GFB_TRY(gfb_transform_compile(arena, self->backend, &self->fold, &times_tail));
    mul->kernel = mul_nibbles;
    sum->kernel = sum_nibbles;
    sum->scratch_size += 2 * GFB_BLOCK * 8;
    sum->cycles = 3 * costs->clmul + 2 * costs->word;
    mul->cycles = sum->cycles + gfb_transform_cycles(self->backend, &self->fold);
    return GFB_OK;
}

static gfb_status prepare_mapped(gfb_arena *arena, gfb_arena *work, gfb_direct *self,
                                 const gfb_definition *definition) {
    gfb_routine *mul = &self->multiplier.mul, *sum = &self->multiplier.sum;
    gfb_flat flat;
    GFB_TRY(gfb_definition_flat(work, &flat, definition));
    GFB_TRY(gfb_transform_compile(arena, self->backend, &self->into, &flat.into));
    GFB_TRY(gfb_transform_compile(arena, self->backend, &self->from, &flat.from));
    const double mapping = gfb_transform_cycles(self->backend, &self->into);
    self->mapped = true;
    mul->kernel = mul_mapped;
    sum->kernel = sum_mapped;
    mul->grain = sum->grain = GFB_BLOCK;
    mul->scratch_size = GFB_BLOCK * mul->size + gfb_transform_scratch(self->backend, &self->from);
    sum->scratch_size = GFB_BLOCK * mul->size + GFB_MAX_ELEMENT_SIZE + mul->scratch_size;
    mul->cycles += 3 * mapping;
    sum->cycles += 2 * mapping;
    sum->overhead += GFB_BLOCK * mapping;
    return suits_nibbles(definition) ? prepare_nibbles(arena, self, &definition->ring) : GFB_OK;
}

gfb_status gfb_direct_new(gfb_arena *arena, const gfb_direct **direct, const gfb_backend *backend,
                          const gfb_definition *definition) {
    const gfb_ring *ring = &definition->ring;
    const unsigned bit_order = ring->m == 128 ? definition->bit_order : 0;
    gfb_direct *self = NULL;
    GFB_NEW(arena, self, 1);
    *direct = self;
    self->backend = backend;
    self->degree = ring->m;
    self->modulus = gfb_modulus_new(&definition->flat.modulus, bit_order);
    gfb_routine *mul = &self->multiplier.mul, *sum = &self->multiplier.sum;
    self->flat = *sum = *mul = (gfb_routine){.kernel = mul_plain,
                                             .context = self,
                                             .size = self->modulus.size,
                                             .grain = GFB_DIRECT_GRAIN,
                                             .cycles = modulus_cycles(backend, &self->modulus)};
    sum->kernel = sum_plain;
    sum->cycles = gfb_term_cycles(backend, &self->modulus) + backend->costs.word / 4;
    sum->overhead = 50 + 4 * mul->cycles;
    if (gfb_ring_is_binary(ring) && (bit_order || !definition->into_ring.images)) return GFB_OK;
    gfb_arena work = {0};
    gfb_status status = prepare_mapped(arena, &work, self, definition);
    gfb_arena_free(&work);
    return status;
}
