/* The narrow layers of one leaf: see schedule.h. */
#ifndef GFB_FFT_NARROW_H
#define GFB_FFT_NARROW_H

#include "fft/schedule.h"

/* The leaf starts at row `first`, and is held as elements. */
void gfb_run_narrow_layers(gfb_cursor *cursor, uint8_t *leaf, size_t first, bool inverse);

#endif
