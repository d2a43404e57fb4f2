/* On a Cantor basis W_(a+b)(x) = W_a(W_b(x)), and if k is a power of two, W_k = x^(2^k) + x. So
 * write the polynomial in powers of that W_k, with coefficients of degree below 2^k. Each of those
 * is a smaller case of the same change, and so is the whole, with them as its items. */
#include "fft/monomials.h"

enum { SHORT_BYTES = 32, CACHED_BYTES = 16 << 10 };

/* Blocks of 2^bits items follow one another from x. All from `end` on is zero, and not there. */
typedef struct blocks {
    const gfb_backend *backend;
    uint8_t *x, *end;
    size_t item;
    unsigned bits;
    bool back;
} blocks;

GFB_INLINE void add_strided(uint8_t *z, size_t distance, size_t bytes, size_t pitch, size_t count,
                            const size_t word) {
    for (size_t at = 0; at < bytes; at += word) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) {
            uint8_t *sum = z + at + i * pitch;
            gfb_store_word(sum, gfb_load_word(sum, word) ^ gfb_load_word(sum + distance, word),
                           word);
        }
    }
}

/* In each `pitch` bytes, those from `from` to `to` are added to the ones `distance` before. */
static void add_down(const blocks *self, size_t pitch, size_t from, size_t to, size_t distance) {
    const size_t all = (size_t)(self->end - self->x), bytes = to - from;
    const size_t whole = bytes < SHORT_BYTES ? all / pitch : 0;
    if (whole && bytes % 8 == 0)
        add_strided(self->x + from - distance, distance, bytes, pitch, whole, 8);
    if (whole && bytes % 8)
        add_strided(self->x + from - distance, distance, bytes, pitch, whole, 1);
    for (size_t at = whole * pitch + from; at < all; at += pitch)
        self->backend->add(self->x + at - distance, self->x + at - distance, self->x + at,
                           gfb_min(bytes, all - at), UINT64_MAX);
}

/* Divide each 2^(level+1) items by x^(2^level) + x^(2^(level-k)), which is a power of W_k. */
static void divide(const blocks *self, unsigned level, unsigned k) {
    const size_t half = self->item << level, low = half >> k;
    if (!self->back) add_down(self, 2 * half, 2 * half - low, 2 * half, half - low);
    add_down(self, 2 * half, half, 2 * half - low, half - low);
    if (self->back) add_down(self, 2 * half, 2 * half - low, 2 * half, half - low);
}

static void change(const blocks *self) { // NOLINT(misc-no-recursion): each call halves the bits
    const size_t block = self->item << self->bits, step = block * gfb_max(CACHED_BYTES / block, 1);
    if (self->bits < 2) return;
    const unsigned k = 1U << gfb_degree_var(self->bits - 1);
    blocks part = *self;
    for (; part.x < self->end; part.x = part.end) {
        part.end = part.x + gfb_min(step, (size_t)(self->end - part.x));
        for (unsigned level = self->bits; !self->back && level-- > k;) divide(&part, level, k);
        change(&(blocks){part.backend, part.x, part.end, part.item, k, part.back});
        change(&(blocks){part.backend, part.x, part.end, part.item << k, part.bits - k, part.back});
        for (unsigned level = k; self->back && level < self->bits; level++) divide(&part, level, k);
    }
}

gfb_floor gfb_change_polynomial_basis(const gfb_backend *backend, uint8_t *x, size_t terms,
                                      size_t size, bool to_monomials) {
    change(&(blocks){backend, x, x + terms * size, size, gfb_log_up(terms), to_monomials});
    return gfb_floor_here(4096); /* six calls deep at most */
}
