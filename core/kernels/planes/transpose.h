/* Elements to and from byte planes.
 *
 * The kernels in this folder are written once, over what an instruction set's vec.h defines first:
 *
 *   vec, VEC_BYTES             a vector, with C's bit operators
 *   VEC_REGISTER               the asm constraint for one
 *   vec_load, vec_store        at any alignment
 *   vec_load_part, _store_part at most `count` > 0 bytes; a load gives zeros beyond them
 *   vec_splat, vec_repeat      the same byte, or the same word, everywhere
 *   vec_shift_up, _down        by four bits, which may or may not cross into the next byte
 *   vec_xor3, TILE_STEP        a ^ b ^ c; 2 if that is one instruction, and otherwise 1
 *   vec_unzip, vec_zip         the even and odd bytes of two vectors, and the way back
 *   ZIPS_IN_CHUNKS             whether those keep within 16 bytes, and zipping is the cheaper
 *   vec_load_row, _store_row   vector i of n, from 16-byte chunks that lie `pitch` apart, arranged
 *                              so that unzipping keeps the chunks in order
 *   PANEL                      outputs of a linear map that fit in registers
 *   REGISTER_BYTES             bytes in the largest element whose whole product does
 *
 * and over its family's header, by_shuffle.h or by_affine.h. A file that needs more lists it. */
#ifndef GFB_KERNELS_PLANES_TRANSPOSE_H
#define GFB_KERNELS_PLANES_TRANSPOSE_H

#include "kernels/backend.h"

#define PLANE_VECS (GFB_BLOCK / VEC_BYTES)

GFB_INLINE vec vec_zero(void) {
    return (vec){0};
}

/* For a value with several uses, which the compiler would otherwise load again for each. */
GFB_INLINE vec vec_load_once(const uint8_t *bytes) {
    vec value = vec_load(bytes);
    __asm__("" : VEC_REGISTER(value));
    return value;
}

/* In place of a pitch, for work on each element alone: the planes may take them in any order. */
enum { ANY_ORDER = 0 };

GFB_INLINE vec load_row(const uint8_t *chunks, size_t pitch, size_t i, const size_t size) {
    if (size == 1 || pitch == ANY_ORDER) return vec_load(chunks + i * VEC_BYTES);
    return vec_load_row(chunks, pitch, i, size);
}

/* Each round turns the bits of a byte's index, vector and position together, one place up. */
GFB_INLINE void zip_rounds(vec *planes, const size_t size, const int rounds) {
    vec next[16];
    GFB_UNROLL
    for (int round = 0; round < rounds; round++) {
        GFB_UNROLL
        for (size_t i = 0; i < size / 2; i++)
            vec_zip(&next[2 * i], &next[2 * i + 1], planes[i], planes[i + size / 2]);
        GFB_UNROLL
        for (size_t i = 0; i < size; i++) planes[i] = next[i];
    }
}

/* planes[b] = byte b of VEC_BYTES elements, for b < size, a power of two up to 16. */
GFB_INLINE void load_planes(vec *planes, const uint8_t *chunks, size_t pitch, const size_t size) {
    vec next[16];
    GFB_UNROLL
    for (size_t i = 0; i < size; i++) planes[i] = load_row(chunks, pitch, i, size);
    if (ZIPS_IN_CHUNKS && size >= 8) {
        zip_rounds(planes, size, 4); /* log2(size) more would complete the turn */
        return;
    }
    GFB_UNROLL
    for (int round = 0; round < __builtin_ctzll(size); round++) {
        GFB_UNROLL
        for (size_t i = 0; i < size / 2; i++)
            vec_unzip(&next[i], &next[i + size / 2], planes[2 * i], planes[2 * i + 1]);
        GFB_UNROLL
        for (size_t i = 0; i < size; i++) planes[i] = next[i];
    }
}

/* The way back, plus `addend` unless it is NULL. Overwrites `planes`. */
GFB_INLINE void store_planes(uint8_t *chunks, size_t pitch, vec *planes, const size_t size,
                             const uint8_t *addend) {
    zip_rounds(planes, size, __builtin_ctzll(size));
    if (addend) {
        GFB_UNROLL
        for (size_t i = 0; i < size; i++) planes[i] ^= load_row(addend, pitch, i, size);
    }
    GFB_UNROLL
    for (size_t i = 0; i < size; i++)
        if (size == 1 || pitch == ANY_ORDER)
            vec_store(chunks + i * VEC_BYTES, planes[i]);
        else
            vec_store_row(chunks, pitch, i, size, planes[i]);
}

/* `width` bytes of each element of a block, where the elements have `size` bytes. */
GFB_INLINE void split_columns(vec *planes, const uint8_t *elements, size_t size,
                              const size_t width) {
    for (size_t v = 0; v < PLANE_VECS; v++) {
        vec loaded[16];
        load_planes(loaded, elements + v * VEC_BYTES * size, gfb_max(size, 16), width);
        GFB_UNROLL
        for (size_t b = 0; b < width; b++) planes[b * PLANE_VECS + v] = loaded[b];
    }
}

GFB_INLINE void join_columns(uint8_t *elements, const vec *planes, size_t size, const size_t width,
                             const uint8_t *addend) {
    for (size_t v = 0; v < PLANE_VECS; v++) {
        const size_t at = v * VEC_BYTES * size;
        vec loaded[16];
        GFB_UNROLL
        for (size_t b = 0; b < width; b++) loaded[b] = planes[b * PLANE_VECS + v];
        store_planes(elements + at, gfb_max(size, 16), loaded, width, addend ? addend + at : NULL);
    }
}

/* Long elements go 16 bytes at a time. If 8 are left over, the last pass overlaps the one before.
 */
static void split(uint8_t *planes, const uint8_t *elements, size_t size) {
    vec *out = (vec *)planes;
    switch (size) {
    case 1: split_columns(out, elements, 1, 1); break;
    case 2: split_columns(out, elements, 2, 2); break;
    case 4: split_columns(out, elements, 4, 4); break;
    case 8: split_columns(out, elements, 8, 8); break;
    case 16: split_columns(out, elements, 16, 16); break;
    default:
        for (size_t next = 0; next < size; next += 16) {
            const size_t first = gfb_min(next, size - 16);
            split_columns(out + first * PLANE_VECS, elements + first, size, 16);
        }
    }
}

static void join_long(uint8_t *elements, const vec *planes, size_t size, const uint8_t *addend) {
    for (size_t next = 0; next < size; next += 16) {
        const size_t first = gfb_min(next, size - 16);
        const vec *source = planes + first * PLANE_VECS;
        vec fresh[16 * PLANE_VECS];
        if (first < next && addend == elements) { /* the overlap has been added once already */
            memset(fresh, 0, 8 * GFB_BLOCK);
            memcpy(fresh + 8 * PLANE_VECS, source + 8 * PLANE_VECS, 8 * GFB_BLOCK);
            source = fresh;
        }
        join_columns(elements + first, source, size, 16, addend ? addend + first : NULL);
        if (source == fresh) gfb_wipe(fresh, sizeof fresh);
    }
}

static void join(uint8_t *elements, const uint8_t *planes, size_t size, const uint8_t *addend) {
    const vec *in = (const vec *)planes;
    switch (size) {
    case 1: join_columns(elements, in, 1, 1, addend); break;
    case 2: join_columns(elements, in, 2, 2, addend); break;
    case 4: join_columns(elements, in, 4, 4, addend); break;
    case 8: join_columns(elements, in, 8, 8, addend); break;
    case 16: join_columns(elements, in, 16, 16, addend); break;
    default: join_long(elements, in, size, addend);
    }
}

#endif
