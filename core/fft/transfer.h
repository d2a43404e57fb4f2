/* Moves rows between a caller's matrix and the place where a transform holds them. */
#ifndef GFB_FFT_TRANSFER_H
#define GFB_FFT_TRANSFER_H

#include "fft/schedule.h"

/* With no `start`, the rows stay where and as they are held. */
typedef struct gfb_rows {
    uint8_t *start;
    size_t pitch, cols;
    const uint8_t *weights; /* optional: each row is multiplied by its own on the way */
    const uint8_t *lost;    /* optional: these rows are read as zeros, and only they are written */
} gfb_rows;

/* `count` rows from `first`, at most a leaf. Writing overwrites the rows that were held. */
void gfb_read_rows(gfb_cursor *cursor, const gfb_form *form, uint8_t *held, gfb_rows from,
                   size_t first, size_t count);
void gfb_write_rows(gfb_cursor *cursor, const gfb_form *form, uint8_t *held, gfb_rows to,
                    size_t first, size_t count);

#endif
