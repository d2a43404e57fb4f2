/* Vectors over GF(2), in 64-bit words, lowest bit first. */
#ifndef GFB_ALGEBRA_BITS_H
#define GFB_ALGEBRA_BITS_H

#include "gfbatch.h"
#include "support/compiler.h"

enum { GFB_MAX_WORDS = GFB_MAX_DEGREE / 64, GFB_MAX_ELEMENT_SIZE = GFB_MAX_DEGREE / 8 };

/* An element, or a modulus with its leading term. */
typedef struct gfb_bits {
    uint64_t word[GFB_MAX_WORDS + 1];
} gfb_bits;

static inline size_t gfb_words_for(size_t bits) {
    return (bits + 63) / 64;
}

/* Bytes in an element of this many bits. */
static inline size_t gfb_size_for(size_t bits) {
    return bits <= 8 ? 1 : bits <= 16 ? 2 : bits <= 32 ? 4 : 8 * gfb_words_for(bits);
}

/* The bits of the last word that a vector of this length uses. */
static inline uint64_t gfb_last_word_mask(size_t bits) {
    return UINT64_MAX >> (0 - bits) % 64;
}

/* A word filled with copies of a value of `size` <= 8 bytes. */
static inline uint64_t gfb_repeat(uint64_t value, size_t size) {
    for (size_t done = size; done < 8; done *= 2) value |= value << 8 * done;
    return value;
}

/* The bits that elements use, in a word of short ones or in the last word of a long one. */
static inline uint64_t gfb_element_mask(size_t degree) {
    return gfb_repeat(gfb_last_word_mask(degree), gfb_size_for(degree));
}

static inline uint64_t gfb_bit(const uint64_t *words, size_t at) {
    return words[at / 64] >> at % 64 & 1;
}

static inline void gfb_flip_bit(uint64_t *words, size_t at) {
    words[at / 64] ^= UINT64_C(1) << at % 64;
}

/* The `width` <= 32 bits from bit `at`. */
static inline uint32_t gfb_get_bits(const uint64_t *words, size_t at, size_t width) {
    uint64_t value = words[at / 64] >> at % 64;
    if (at % 64 > 32 && at % 64 + width > 64) value |= words[at / 64 + 1] << (64 - at % 64);
    return (uint32_t)(value & ((UINT64_C(1) << width) - 1));
}

static inline void gfb_xor_bits(uint64_t *words, size_t at, size_t width, uint32_t value) {
    words[at / 64] ^= (uint64_t)value << at % 64;
    if (at % 64 > 32 && at % 64 + width > 64) words[at / 64 + 1] ^= value >> (64 - at % 64);
}

static inline void gfb_xor_masked(uint64_t *restrict sum, const uint64_t *restrict term,
                                  uint64_t mask, size_t words) {
    for (size_t i = 0; i < words; i++) sum[i] ^= term[i] & mask;
}

static inline void gfb_xor_words(uint64_t *restrict sum, const uint64_t *restrict term,
                                 size_t words) {
    gfb_xor_masked(sum, term, UINT64_MAX, words);
}

/* The index of the highest set bit, or -1. For public values only. */
static inline int gfb_top_bit_var(const uint64_t *words, size_t count) {
    while (count && !words[count - 1]) count--;
    return count ? (int)(64 * count) - 1 - __builtin_clzll(words[count - 1]) : -1;
}

static inline int gfb_degree_var(uint64_t polynomial) {
    return gfb_top_bit_var(&polynomial, 1);
}

static inline bool gfb_bits_equal_var(const gfb_bits *a, const gfb_bits *b) {
    return memcmp(a->word, b->word, sizeof a->word) == 0;
}

static inline gfb_bits gfb_unit_bits(size_t at) {
    gfb_bits unit = {{0}};
    gfb_flip_bit(unit.word, at);
    return unit;
}

/* A little-endian integer of `size` <= 8 bytes. */
GFB_INLINE uint64_t gfb_load_word(const uint8_t *bytes, size_t size) {
    uint64_t word = 0;
    memcpy(&word, bytes, size);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

GFB_INLINE void gfb_store_word(uint8_t *bytes, uint64_t word, size_t size) {
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    memcpy(bytes, &word, size);
}

/* An element of `size` bytes, or its first word if it is longer, where the size is no constant. */
GFB_INLINE uint64_t gfb_load_short(const uint8_t *bytes, size_t size) {
    return size >= 8   ? gfb_load_word(bytes, 8)
           : size == 4 ? gfb_load_word(bytes, 4)
           : size == 2 ? gfb_load_word(bytes, 2)
                       : bytes[0];
}

GFB_INLINE void gfb_store_short(uint8_t *bytes, uint64_t word, size_t size) {
    if (size >= 8)
        gfb_store_word(bytes, word, 8);
    else if (size == 4)
        gfb_store_word(bytes, word, 4);
    else if (size == 2)
        gfb_store_word(bytes, word, 2);
    else
        bytes[0] = (uint8_t)word;
}

/* The first 8 of `count` > 0 bytes, in overlapping pieces that touch no byte beyond them. */
GFB_INLINE uint64_t gfb_load_some(const uint8_t *bytes, size_t count) {
    if (count >= 8) return gfb_load_word(bytes, 8);
    if (count >= 4)
        return gfb_load_word(bytes, 4) | gfb_load_word(bytes + count - 4, 4) << 8 * (count - 4);
    return bytes[0] | (uint64_t)bytes[count / 2] << 8 * (count / 2) |
           (uint64_t)bytes[count - 1] << 8 * (count - 1);
}

GFB_INLINE void gfb_store_some(uint8_t *bytes, uint64_t word, size_t count) {
    if (count >= 8) {
        gfb_store_word(bytes, word, 8);
    } else if (count >= 4) {
        gfb_store_word(bytes, word, 4);
        gfb_store_word(bytes + count - 4, word >> 8 * (count - 4), 4);
    } else {
        bytes[0] = (uint8_t)word;
        bytes[count / 2] = (uint8_t)(word >> 8 * (count / 2));
        bytes[count - 1] = (uint8_t)(word >> 8 * (count - 1));
    }
}

/* z = x ^ y. z may be x or y. */
static inline void gfb_add_bytes(uint8_t *z, const uint8_t *x, const uint8_t *y, size_t bytes) {
    size_t at = 0;
    for (; at + 8 <= bytes; at += 8)
        gfb_store_word(z + at, gfb_load_word(x + at, 8) ^ gfb_load_word(y + at, 8), 8);
    for (; at < bytes; at++) z[at] = x[at] ^ y[at];
}

/* Read an element of GF(2^degree), dropping the bits above it. */
static inline gfb_bits gfb_load_element(const uint8_t *bytes, size_t degree) {
    gfb_bits element = {{0}};
    size_t words = gfb_words_for(degree), width = gfb_min(8, gfb_size_for(degree));
    for (size_t i = 0; i < words; i++) element.word[i] = gfb_load_word(bytes + 8 * i, width);
    element.word[(degree - 1) / 64] &= gfb_last_word_mask(degree);
    return element;
}

static inline void gfb_store_element(uint8_t *bytes, const uint64_t *element, size_t degree) {
    size_t words = gfb_words_for(degree), width = gfb_min(8, gfb_size_for(degree));
    for (size_t i = 0; i < words; i++) gfb_store_word(bytes + 8 * i, element[i], width);
}

/* Exchange bit c of byte r with bit r of byte c. */
static inline uint64_t gfb_transpose_bytes(uint64_t square) {
    static const uint64_t corners[] = {0x00aa00aa00aa00aa, 0x0000cccc0000cccc, 0x00000000f0f0f0f0};
    for (unsigned round = 0; round < 3; round++) {
        uint64_t moved = (square ^ square >> (7 << round)) & corners[round];
        square ^= moved ^ moved << (7 << round);
    }
    return square;
}

#endif
