/* One transform of rows that are held side by side, in an order that suits the caches. */
#ifndef GFB_FFT_PASSES_H
#define GFB_FFT_PASSES_H

#include "fft/transfer.h"

/* Blocks are skipped where `from` loses all the values, or `to` wants none of them. */
typedef struct gfb_walk {
    uint8_t *held;
    gfb_rows from, to;
    bool inverse;
} gfb_walk;

/* There is a cursor for each thread. It wipes their stacks. */
void gfb_walk_run(const gfb_walk *walk, gfb_cursor *cursors, unsigned threads);

#endif
