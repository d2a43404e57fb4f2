/* The scalar back end runs plans bit-sliced: a plane of bytes becomes eight slices, each holding
 * one bit of all GFB_BLOCK elements, and then every operation is an AND or an XOR of slices. */
#ifndef GFB_SCALAR_SLICES_H
#define GFB_SCALAR_SLICES_H

#include "kernels/backend.h"

typedef uint64_t slice __attribute__((vector_size(GFB_BLOCK / 8), may_alias));

/* Turn `count` planes into slices, or back. `out` may be `in`. */
static inline void turn_planes(uint8_t *out, const uint8_t *in, size_t count) {
    static const uint64_t lower[] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
    for (size_t at = 0; at < count * GFB_BLOCK; at += GFB_BLOCK) {
        slice rows[8];
        memcpy(rows, in + at, GFB_BLOCK);
        GFB_UNROLL
        for (unsigned round = 0; round < 3; round++) {
            const unsigned step = 1U << round;
            GFB_UNROLL
            for (unsigned i = 0; i < 8; i++) {
                if (i & step) continue;
                slice moved = (rows[i] >> step ^ rows[i + step]) & lower[round];
                rows[i] ^= moved << step;
                rows[i + step] ^= moved;
            }
        }
        memcpy(out + at, rows, GFB_BLOCK);
    }
}

/* z = x·y modulo a polynomial of degree `bits`, on one slice for each bit. z may be x. */
GFB_INLINE void multiply_slices(slice *z, const slice *x, const slice *y, const size_t bits,
                                const unsigned modulus) {
    slice product[15] = {{0}};
    GFB_UNROLL
    for (size_t i = 0; i < bits; i++) {
        GFB_UNROLL
        for (size_t j = 0; j < bits; j++) product[i + j] ^= x[i] & y[j];
    }
    GFB_UNROLL
    for (size_t done = 1; done < bits; done++) {
        GFB_UNROLL
        for (size_t j = 0; j < bits; j++)
            if (modulus >> j & 1) product[bits - 1 - done + j] ^= product[2 * bits - 1 - done];
    }
    memcpy(z, product, bits * sizeof(slice));
}

void gfb_install_planes_scalar(gfb_backend *table);
void gfb_install_secret_maps_scalar(gfb_backend *table);

#endif
