/* Sums and selections, which need no multiplier. See kernels/words/word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_BITWISE_H
#define GFB_KERNELS_WORDS_BITWISE_H

#include "kernels/words/word_primitives.h"

#define WORD_BYTES (8 * WORD_LANES)

static void add(uint8_t *z, const uint8_t *x, const uint8_t *y, size_t bytes, uint64_t mask) {
    size_t at = 0;
    for (; at + 4 * WORD_BYTES <= bytes; at += 4 * WORD_BYTES) {
        GFB_UNROLL
        for (size_t i = 0; i < 4 * WORD_BYTES; i += WORD_BYTES)
            words_store(z + at + i,
                        (words_load(x + at + i, 8) ^ words_load(y + at + i, 8)) & words_splat(mask),
                        8);
    }
    for (; at + 8 <= bytes; at += 8)
        gfb_store_word(z + at, (gfb_load_word(x + at, 8) ^ gfb_load_word(y + at, 8)) & mask, 8);
    for (; at < bytes; at++) z[at] = (uint8_t)((x[at] ^ y[at]) & mask >> at % 8 * 8);
}

static void choose(uint8_t *z, const uint8_t *table, size_t bytes, size_t entries, uint64_t index) {
    word_vec masks[GFB_MAX_CHOICES];
    for (size_t i = 0; i < entries; i++) masks[i] = words_splat(gfb_mask(((i ^ index) - 1) >> 63));
    for (size_t at = 0; at < bytes; at += WORD_BYTES) {
        word_vec chosen = words_splat(0);
        for (size_t i = 0; i < entries; i++)
            chosen |= words_load(table + i * bytes + at, 8) & masks[i];
        words_store(z + at, chosen, 8);
    }
    gfb_wipe(masks, entries * sizeof masks[0]);
}

/* All ones in each `bits`-wide part of a word that is not zero. `tops` has each part's top bit. */
GFB_INLINE word_vec where_nonzero(word_vec value, word_vec tops, unsigned bits) {
    const word_vec flags = (((value & ~tops) + ~tops) | value) & tops;
    return words_opaque((flags - (flags >> (bits - 1))) | flags);
}

GFB_INLINE void select_short(uint8_t *z, const uint8_t *x, const uint8_t *y,
                             const uint8_t *fallback, size_t degree, size_t count,
                             const size_t size) {
    const uint64_t ones = gfb_repeat(1, size);
    const word_vec tops = words_splat(ones << (8 * size - 1));
    const word_vec valid = words_splat(gfb_element_mask(degree));
    const word_vec instead = words_splat(ones * gfb_load_word(fallback, size));
    for (size_t at = 0; at < count * size; at += WORD_BYTES) {
        const word_vec keep =
            where_nonzero(words_load(x + at, 8) & valid, tops, 8 * (unsigned)size);
        words_store(z + at, instead ^ ((instead ^ words_load(y + at, 8)) & keep), 8);
    }
}

GFB_INLINE void select_long(uint8_t *z, const uint8_t *x, const uint8_t *y, const uint8_t *fallback,
                            size_t degree, size_t count, const size_t words) {
    for (size_t at = 0; at < 8 * words * count; at += WORD_BYTES * words) {
        word_vec value[GFB_MAX_WORDS];
        words_gather(value, x + at, words);
        word_vec any = value[words - 1] & words_splat(gfb_last_word_mask(degree));
        for (size_t i = 0; i + 1 < words; i++) any |= value[i];
        const word_vec keep = where_nonzero(any, words_splat(UINT64_C(1) << 63), 64);
        words_gather(value, y + at, words);
        for (size_t i = 0; i < words; i++)
            value[i] =
                (value[i] & keep) | (words_splat(gfb_load_word(fallback + 8 * i, 8)) & ~keep);
        words_scatter(z + at, value, words);
    }
}

static void select_nonzero(uint8_t *z, const uint8_t *x, const uint8_t *y, const uint8_t *fallback,
                           size_t degree, size_t count) {
    const size_t size = gfb_size_for(degree);
    if (size <= 8)
        select_short(z, x, y, fallback, degree, count, size);
    else if (size == 16)
        select_long(z, x, y, fallback, degree, count, 2);
    else
        select_long(z, x, y, fallback, degree, count, size / 8);
}

static inline void install_bitwise_kernels(gfb_backend *table) {
    table->add = add;
    table->choose = choose;
    table->select_nonzero = select_nonzero;
}

#endif
