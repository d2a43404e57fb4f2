/* Whole transforms. Rows that are long, or that do not suit the kernels as they lie, go through
 * scratch, a strip of columns at a time. */
#ifndef GFB_FFT_STRIPS_H
#define GFB_FFT_STRIPS_H

#include "fft/passes.h"

/* `cols` > 0 transforms of 2^layers rows. z may be x. */
typedef struct gfb_fft_call {
    uint8_t *z;
    const uint8_t *x;
    size_t z_pitch, x_pitch, cols;
    unsigned layers;
    const uint8_t *shift; /* optional */
    bool inverse;
} gfb_fft_call;

/* All memory is allocated before z is written. */
gfb_status gfb_fft_run(const gfb_domain *domain, const gfb_fft_call *call);

/* The same, in place, on rows that lie end to end. */
static inline gfb_status gfb_fft_in_place(const gfb_domain *domain, uint8_t *x, unsigned layers,
                                          size_t cols, const uint8_t *shift, bool inverse) {
    const size_t pitch = cols * domain->arithmetic->size;
    return gfb_fft_run(domain, &(gfb_fft_call){x, x, pitch, pitch, cols, layers, shift, inverse});
}

/* The columns of one strip, the room to hold them, and a cursor for each of its threads. */
typedef struct gfb_strip {
    size_t first, cols;
    uint8_t *held;
    gfb_cursor *cursors;
    unsigned threads;
} gfb_strip;

typedef void gfb_strip_task(const void *context, const gfb_strip *strip);

/* Run `task` on all of the call's columns. Its z holds the strip itself where it can, unless it is
 * NULL. */
gfb_status gfb_for_each_strip(const gfb_domain *domain, const gfb_fft_call *call,
                              gfb_strip_task *task, const void *context);

#endif
