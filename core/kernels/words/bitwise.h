/* Sums, selections and short maps, which need no multiplier. See word_primitives.h. */
#ifndef GFB_KERNELS_WORDS_BITWISE_H
#define GFB_KERNELS_WORDS_BITWISE_H

#include "kernels/words/word_primitives.h"

GFB_INLINE void add_vector(uint8_t *z, const uint8_t *x, const uint8_t *y, uint64_t mask) {
    words_store(z, (words_load(x, 8) ^ words_load(y, 8)) & words_splat(mask), 8);
}

static gfb_floor add(uint8_t *z, const uint8_t *x, const uint8_t *y, size_t bytes, uint64_t mask) {
    size_t at = 0;
    for (; at + 4 * WORD_BYTES <= bytes; at += 4 * WORD_BYTES) {
        GFB_UNROLL
        for (size_t i = at; i < at + 4 * WORD_BYTES; i += WORD_BYTES)
            add_vector(z + i, x + i, y + i, mask);
    }
    for (; at + WORD_BYTES <= bytes; at += WORD_BYTES) add_vector(z + at, x + at, y + at, mask);
    for (; at + 8 <= bytes; at += 8)
        gfb_store_word(z + at, (gfb_load_word(x + at, 8) ^ gfb_load_word(y + at, 8)) & mask, 8);
    for (; at < bytes; at++, mask >>= 8) z[at] = (uint8_t)((x[at] ^ y[at]) & mask);
    return words_floor();
}

static gfb_floor add_distant(uint8_t *z, size_t bytes, size_t distances) {
    enum { VECTORS = WORD_BYTES > 32 ? 4 : 8 };
    for (const uint8_t *end = z + bytes; z < end; z += VECTORS * WORD_BYTES) {
        word_vec sums[VECTORS];
        GFB_UNROLL
        for (size_t v = 0; v < VECTORS; v++) sums[v] = words_load(z + v * WORD_BYTES, 8);
        for (size_t left = distances; left; left &= left - 1) {
            const uint8_t *distant = z + (bytes << __builtin_ctzll(left));
            GFB_UNROLL
            for (size_t v = 0; v < VECTORS; v++) sums[v] ^= words_load(distant + v * WORD_BYTES, 8);
        }
        GFB_UNROLL
        for (size_t v = 0; v < VECTORS; v++) words_store(z + v * WORD_BYTES, sums[v], 8);
    }
    return words_floor();
}

GFB_INLINE void exchange_words(gfb_exchange rows, size_t at, const size_t size) {
    const uint64_t first = gfb_load_word(rows.first + at, size),
                   second = gfb_load_word(rows.second + at, size);
    gfb_store_word(rows.first + at, first ^ ((first ^ second) & rows.mask), size);
    gfb_store_word(rows.second + at, second ^ ((first ^ second) & rows.mask), size);
}

static gfb_floor exchange(const gfb_exchange *list, size_t count, size_t bytes) {
    for (const gfb_exchange *end = list + count; list < end; list++) {
        const gfb_exchange rows = *list;
        const word_vec mask = words_splat(rows.mask);
        size_t at = 0;
        for (; at + WORD_BYTES <= bytes; at += WORD_BYTES) {
            const word_vec first = words_opaque(words_load(rows.first + at, 8)),
                           second = words_opaque(words_load(rows.second + at, 8));
            words_store(rows.first + at, first ^ ((first ^ second) & mask), 8);
            words_store(rows.second + at, second ^ ((first ^ second) & mask), 8);
        }
        for (; at + 8 <= bytes; at += 8) exchange_words(rows, at, 8);
        for (; at < bytes; at++) exchange_words(rows, at, 1);
    }
    return words_floor();
}

/* All ones in each lane whose bit 0 is set. */
GFB_INLINE word_vec where_odd(word_vec bits) {
    return words_opaque(words_splat(0) - (bits & words_splat(1)));
}

GFB_INLINE void sum_selected_vectors(uint8_t *z, const uint8_t *table, size_t bytes, size_t rows,
                                     word_vec selection, const size_t vectors) {
    word_vec sums[4] = {words_splat(0), words_splat(0), words_splat(0), words_splat(0)};
    for (; rows; rows--, table += bytes, selection >>= 1) {
        const word_vec chosen = where_odd(selection);
        GFB_UNROLL
        for (size_t v = 0; v < vectors; v++)
            sums[v] ^= words_load(table + v * WORD_BYTES, 8) & chosen;
    }
    GFB_UNROLL
    for (size_t v = 0; v < vectors; v++) words_store(z + v * WORD_BYTES, sums[v], 8);
}

static gfb_floor sum_selected(uint8_t *z, const uint8_t *table, size_t bytes, size_t rows,
                              uint64_t selection) {
    size_t at = 0;
    for (; at + 4 * WORD_BYTES <= bytes; at += 4 * WORD_BYTES)
        sum_selected_vectors(z + at, table + at, bytes, rows, words_splat(selection), 4);
    for (; at < bytes; at += WORD_BYTES)
        sum_selected_vectors(z + at, table + at, bytes, rows, words_splat(selection), 1);
    return words_floor();
}

/* One word of one element's image. Each lane looks after a different bit of the element. */
GFB_INLINE uint64_t map_to_word(const gfb_bit_map *map, const uint8_t *images, const uint8_t *x) {
    static const uint8_t lane_numbers[64] = {
        [8] = 1, [16] = 2, [24] = 3, [32] = 4, [40] = 5, [48] = 6, [56] = 7};
    word_vec sum = words_splat(0);
    for (size_t bit = 0; bit < map->inputs; x += 8) {
        word_vec bits = words_splat(gfb_load_short(x, map->input_size));
        bits >>= words_load(lane_numbers, 8);
        for (const size_t end = gfb_min(bit + 64, map->inputs); bit < end; bit += WORD_LANES) {
            sum ^= words_load(images + 8 * bit, 8) & where_odd(bits);
            bits >>= WORD_LANES;
        }
    }
    return words_total(sum);
}

static gfb_floor map_each(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                          size_t count, const uint8_t *factor) {
    const gfb_bit_map map = *(const gfb_bit_map *)context;
    const size_t size = map.output_size, words = gfb_divide_up(size, 8);
    uint64_t image[gfb_unknown_size(words)]; /* z may be x */
    (void)factor;
    for (size_t at = 0; at < count * size; at += size, x += map.input_size) {
        for (size_t w = 0; w < words; w++)
            image[w] = map_to_word(&map, map.images + 8 * w * map.inputs, x) ^
                       (y ? gfb_load_short(y + at + 8 * w, size) : 0);
        for (size_t w = 0; w < words; w++)
            gfb_store_short(z + at + 8 * w, w + 1 < words ? image[w] : image[w] & map.last_mask,
                            size);
    }
    return words_floor();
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
    const word_vec instead = words_splat(ones * gfb_load_short(fallback, size));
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

/* Out of line, so that only long elements pay for a large frame. */
__attribute__((noinline)) static gfb_floor select_longest(uint8_t *z, const uint8_t *x,
                                                          const uint8_t *y, const uint8_t *fallback,
                                                          size_t degree, size_t count) {
    select_long(z, x, y, fallback, degree, count, gfb_words_for(degree));
    return words_floor();
}

static gfb_floor select_nonzero(uint8_t *z, const uint8_t *x, const uint8_t *y,
                                const uint8_t *fallback, size_t degree, size_t count) {
    const size_t size = gfb_size_for(degree);
    if (size > 16) return select_longest(z, x, y, fallback, degree, count);
    if (size == 16)
        select_long(z, x, y, fallback, degree, count, 2);
    else
        select_short(z, x, y, fallback, degree, count, size);
    return words_floor();
}

static inline void install_bitwise_kernels(gfb_backend *table) {
    table->add = add;
    table->add_distant = add_distant;
    table->exchange = exchange;
    table->sum_selected = sum_selected;
    table->select_nonzero = select_nonzero;
    table->map_each = map_each;
}

#endif
