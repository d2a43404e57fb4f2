/* What kernels/planes/transpose.h and kernels/planes/by_shuffle.h need, for little-endian AArch64.
 */
#ifndef GFB_SIMD_NEON_VEC_H
#define GFB_SIMD_NEON_VEC_H

#include <arm_neon.h>

#include "algebra/bits.h"

#define VEC_BYTES ((size_t)16)
#define PANEL ((size_t)2)
#define VEC_REGISTER "+w"
#define ROW_VECS ((size_t)4)
#define TILE_STEP ((size_t)1)
#define ZIPS_IN_CHUNKS 0
#define REGISTER_BYTES ((size_t)4)

typedef uint8x16_t vec;

GFB_INLINE vec vec_load(const uint8_t *bytes) {
    return vld1q_u8(bytes);
}

GFB_INLINE void vec_store(uint8_t *bytes, vec value) {
    vst1q_u8(bytes, value);
}

GFB_INLINE vec vec_load_part(const uint8_t *bytes, size_t count) {
    if (count >= 16) return vec_load(bytes);
    return (vec)(uint64x2_t){gfb_load_some(bytes, count),
                             count > 8 ? gfb_load_some(bytes + 8, count - 8) : 0};
}

GFB_INLINE void vec_store_part(uint8_t *bytes, vec value, size_t count) {
    if (count >= 16) {
        vec_store(bytes, value);
        return;
    }
    gfb_store_some(bytes, ((uint64x2_t)value)[0], count);
    if (count > 8) gfb_store_some(bytes + 8, ((uint64x2_t)value)[1], count - 8);
}

GFB_INLINE vec vec_repeat(uint64_t word) {
    return (vec)vdupq_n_u64(word);
}

GFB_INLINE vec vec_xor3(vec a, vec b, vec c) {
    return a ^ b ^ c;
}

GFB_INLINE vec vec_load_row(const uint8_t *chunks, size_t pitch, size_t i, size_t n) {
    (void)n;
    return vec_load(chunks + i * pitch);
}

GFB_INLINE void vec_store_row(uint8_t *chunks, size_t pitch, size_t i, size_t n, vec value) {
    (void)n;
    vec_store(chunks + i * pitch, value);
}

GFB_INLINE void vec_unzip(vec *even, vec *odd, vec a, vec b) {
    *even = vuzp1q_u8(a, b);
    *odd = vuzp2q_u8(a, b);
}

GFB_INLINE void vec_zip(vec *a, vec *b, vec even, vec odd) {
    *a = vzip1q_u8(even, odd);
    *b = vzip2q_u8(even, odd);
}

GFB_INLINE vec vec_splat(uint8_t byte) {
    return vdupq_n_u8(byte);
}

GFB_INLINE vec vec_shift_up(vec bytes) {
    return vshlq_n_u8(bytes, 4);
}

GFB_INLINE vec vec_shift_down(vec bytes) {
    return vshrq_n_u8(bytes, 4);
}

GFB_INLINE vec vec_table(const uint8_t *table) {
    return vec_load(table);
}

GFB_INLINE vec vec_deal(vec bytes) {
    return bytes;
}

GFB_INLINE vec vec_lookup(vec table, vec indices) {
    return vqtbl1q_u8(table, indices);
}

GFB_INLINE vec vec_where_top(vec a, vec b) {
    return a & vcltzq_s8(vreinterpretq_s8_u8(b));
}

GFB_INLINE void vec_sum_of_tables(vec *tables, const uint8_t *eight, uint8_t selection) {
    tables[0] = tables[1] = vec_splat(0);
    GFB_UNROLL
    for (size_t bit = 0; bit < 8; bit++) {
        const vec chosen = vtstq_u8(vec_splat(selection), vec_splat((uint8_t)(1 << bit)));
        tables[0] ^= vec_load(eight + 32 * bit) & chosen;
        tables[1] ^= vec_load(eight + 32 * bit + 16) & chosen;
    }
}

GFB_INLINE vec vec_add(vec a, vec b) {
    return vaddq_u8(a, b);
}

GFB_INLINE vec vec_add_saturating(vec a, vec b) {
    return vqaddq_u8(a, b);
}

GFB_INLINE vec vec_subtract(vec a, vec b) {
    return vsubq_u8(a, b);
}

GFB_INLINE vec vec_min(vec a, vec b) {
    return vminq_u8(a, b);
}

#endif
