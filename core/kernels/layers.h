/* A layer of the additive FFT, in the form that its kernels take.
 *
 * A butterfly is u += t·v and then v += u, or backwards v += u and then u += t·v. A layer cuts
 * the data into blocks, pairs the two halves of each, and gives each block its own twiddle t. */
#ifndef GFB_KERNELS_LAYERS_H
#define GFB_KERNELS_LAYERS_H

#include "support/stack.h"

/* Twiddles are public, and linear in the bits of a block's index. So each is the one before plus a
 * step, which depends only on how many bits the index carries. */
typedef struct gfb_layer {
    uint8_t *x;
    size_t half;            /* bytes from u to v */
    size_t bytes;           /* worked on in each half: a multiple of the kernel's grain */
    size_t first, blocks;   /* the index of the block at x, and how many follow on from there */
    const uint8_t *twiddle; /* of the first */
    const uint8_t *steps;
    size_t step_size;
    bool inverse;
} gfb_layer;

/* From the block before to the one that is `later` > 0 after the first. */
GFB_INLINE const uint8_t *gfb_step_to(const gfb_layer *layer, size_t later) {
    return layer->steps + (size_t)__builtin_ctzll(layer->first + later) * layer->step_size;
}

/* A kernel for two layers takes both, the wider first. Their `bytes` are those of the narrower. */
typedef gfb_floor gfb_layer_kernel(const void *context, const gfb_layer *layer);

typedef struct gfb_butterflies {
    gfb_layer_kernel *kernel;
    size_t grain; /* in elements */
} gfb_butterflies;

#define GFB_DEFINE_LAYER_KERNEL(name, body, ...)                                                   \
    static gfb_floor name(const void *context, const gfb_layer *layer) {                           \
        if (layer->inverse) return body(context, layer, true, __VA_ARGS__);                        \
        return body(context, layer, false, __VA_ARGS__);                                           \
    }

/* On planes, a twiddle is the cells that multiply by it, from each of up to four planes to each.
 * Those among the first one or two planes come first, since a twiddle in a subfield needs no more.
 * This counts the pairs of planes that come before one pair. */
static inline size_t gfb_pairs_before(size_t output, size_t input) {
    return output >= input ? output * output + input : input * (input + 1) + 1 + output;
}

enum { GFB_MOST_TWIDDLE_PLANES = 4 };

#endif
