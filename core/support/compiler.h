/* Small helpers that every part of the library uses. */
#ifndef GFB_SUPPORT_COMPILER_H
#define GFB_SUPPORT_COMPILER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Kernels are written once with constant arguments, and rely on these two to be specialised. That
 * takes a sanitizing compiler many minutes, so such builds define GFB_UNSPECIALISED. */
#if defined(GFB_UNSPECIALISED)
#define GFB_INLINE static inline
#define GFB_UNROLL
#else
#define GFB_INLINE static inline __attribute__((always_inline))
#if defined(__clang__)
#define GFB_UNROLL _Pragma("clang loop unroll(full)")
#else
#define GFB_UNROLL _Pragma("GCC unroll 32")
#endif
#endif

#define GFB_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t gfb_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t gfb_max(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t gfb_divide_up(size_t a, size_t b) {
    return a / b + (a % b != 0);
}

static inline size_t gfb_round_up(size_t a, size_t multiple) {
    return gfb_divide_up(a, multiple) * multiple;
}

/* The least n for which 2^n >= count. */
static inline unsigned gfb_log_up(size_t count) {
    return count <= 1 ? 0 : 64 - (unsigned)__builtin_clzll(count - 1);
}

/* The largest piece when `count` is cut evenly into pieces of at most `most`, rounded up to a
 * multiple of `grain`. */
static inline size_t gfb_even_piece(size_t count, size_t most, size_t grain) {
    return gfb_round_up(count <= most ? count : gfb_divide_up(count, gfb_divide_up(count, most)),
                        grain);
}

/* Ask for as many bytes a little way on, which may lie past the array. A kernel takes too many
 * instructions for the CPU to see its next loads coming. */
GFB_INLINE void gfb_prefetch_ahead(const uint8_t *array, size_t bytes) {
    for (size_t line = 0; line < bytes; line += 64)
        __builtin_prefetch((const void *)((uintptr_t)array + 2048 + line));
}

/* All ones if bit 0 is set. The barrier stops the compiler from turning it back into a branch. */
static inline uint64_t gfb_mask(uint64_t bit) {
    uint64_t mask = 0 - (bit & 1);
    __asm__("" : "+r"(mask));
    return mask;
}

/* A memset that survives dead-store elimination. */
static inline void gfb_wipe(void *memory, size_t size) {
    memset(memory, 0, size);
    __asm__ volatile("" : : "r"(memory) : "memory");
}

#endif
