#include "kernels/moduli.h"

#include "algebra/gf2x.h"
#include "plan/lanes.h"

/* Long division of t^128 by t^64 + top, after its first step. */
static uint64_t reciprocal(uint64_t top) {
    uint64_t quotient = 0, remainder = top;
    for (unsigned i = 0; i < 64; i++) {
        quotient = quotient << 1 | remainder >> 63;
        remainder = remainder << 1 ^ (remainder >> 63 ? top : 0);
    }
    return quotient;
}

/* A kernel may make more shifts than the modulus needs. The spare ones add nothing: those up come
 * in equal pairs, as an irreducible f has an odd number of terms, and those down pass all degree -
 * 1 bits of a product's upper half. Packed elements share each shift, so more of them still pay. */
static void find_sparse_terms(gfb_modulus *modulus, uint64_t tail, unsigned degree) {
    uint64_t up = tail & ~UINT64_C(1), down = modulus->reciprocal >> modulus->shift & ~UINT64_C(3);
    const unsigned ups = (unsigned)__builtin_popcountll(up);
    const unsigned downs = (unsigned)__builtin_popcountll(down);
    if (modulus->size == 1 || gfb_max(ups, downs) > (modulus->size == 8 ? 3 : GFB_MAX_SHIFTS))
        return;
    modulus->ups = ups, modulus->downs = downs;
    for (size_t i = 0; i < GFB_MAX_SHIFTS; i++, up &= up - 1, down &= down - 1) {
        modulus->up[i] = up ? (unsigned)__builtin_ctzll(up) : 0;
        modulus->down[i] = degree - (down ? (unsigned)__builtin_ctzll(down) : 1);
    }
}

static unsigned find_middle_term(const gfb_modulus *modulus) {
    const unsigned highest = (unsigned)gfb_top_bit_var(modulus->tail, modulus->words);
    int terms = 0;
    for (size_t j = 0; j < modulus->words; j++) terms += __builtin_popcountll(modulus->tail[j]);
    return terms == 2 && highest % 64 && highest / 64 + 1 < modulus->words ? highest : 0;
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
    for (unsigned i = 1; i < 64 && bit_order & GFB_REVERSE_BITS; i++)
        modulus.mirrored_tail |= (modulus.tail[0] >> i & 1) << (64 - i);
    if (modulus.words == 1) find_sparse_terms(&modulus, ring.tail.word[0], ring.m);
    if (modulus.words > 1) modulus.middle_term = find_middle_term(&modulus);
    if (modulus.words == 2 && modulus.tail[1] && !ring.tail.word[1] &&
        gfb_degree_var(ring.tail.word[0]) < (int)ring.m / 2)
        modulus.short_tail = ring.tail.word[0];
    return modulus;
}

unsigned gfb_kernel_bit_order(const gfb_definition *definition) {
    const gfb_modulus modulus = gfb_modulus_new(&definition->flat.modulus, 0);
    const bool swapped_word =
        definition->ring.m == 64 && definition->bit_order == GFB_REVERSE_BYTES;
    return swapped_word || gfb_is_pair_modulus(&modulus) ? definition->bit_order : 0;
}

/* Long division again, a coefficient at a time, with the remainder at the top of a word. */
gfb_nibble_modulus gfb_nibble_modulus_new(const gfb_ring *ring) {
    gfb_nibble_modulus modulus = {ring->m, ring->tail.word[0] << (64 - ring->m), 0};
    uint64_t remainder = modulus.tail;
    for (unsigned done = 0; done < ring->m; done += 4) {
        const uint32_t digit = (uint32_t)(remainder >> 60);
        modulus.reciprocal |= (uint64_t)digit << (60 - done);
        remainder <<= 4;
        for (unsigned at = 0; at < 64; at += 4)
            remainder ^= (uint64_t)gfb_small_mul(digit, modulus.tail >> at & 15, GFB_GF16_MODULUS)
                         << at;
    }
    return modulus;
}
