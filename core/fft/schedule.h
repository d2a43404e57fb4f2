/* What is settled for one call of the FFT before any row is read, and the twiddles as it runs.
 *
 * A layer is narrow if the halves of its blocks are shorter than a kernel's grain, which happens
 * only with few columns. A leaf is a block that is small enough to run whole. */
#ifndef GFB_FFT_SCHEDULE_H
#define GFB_FFT_SCHEDULE_H

#include "fft/domain.h"

/* Long rows have few to a leaf, and then fewer calls are worth more than the first cache. */
static inline size_t gfb_leaf_bytes(size_t row_bytes) {
    return row_bytes < 1024 ? 16 << 10 : 64 << 10;
}

typedef struct gfb_schedule {
    const gfb_domain *domain;
    const gfb_arithmetic *arithmetic;
    const gfb_form *form;
    unsigned layers, narrow_layers, leaf_layers;
    size_t width, row_bytes; /* of a row as it is held, with its padding */

    size_t twiddle_pitch;
    uint8_t *starts;                      /* the twiddle of each layer's block 0 */
    uint8_t start_spans[GFB_MOST_LAYERS]; /* see gfb_span_of(); for elements, 0 or 1 */
    uint8_t *offsets;                     /* see narrow.c */
} gfb_schedule;

/* For 2^layers rows of up to `cols` elements. `shift` may be NULL. */
gfb_status gfb_schedule_new(gfb_arena *arena, gfb_schedule *schedule, const gfb_domain *domain,
                            unsigned layers, size_t cols, const uint8_t *shift);

/* The cycles for one element to pass through it. */
double gfb_schedule_cycles(const gfb_schedule *schedule);

/* The planes that a layer's twiddles need, in its blocks up to `last`. */
size_t gfb_span_up_to(const gfb_schedule *schedule, unsigned layer, size_t last);

/* One thread's place in each layer, and its scratch. */
typedef struct gfb_cursor {
    const gfb_schedule *schedule;
    uint8_t *twiddles;
    size_t blocks[GFB_MOST_LAYERS]; /* that they belong to */
    uint8_t *scratch;               /* two leaves */
    gfb_floor floor;
} gfb_cursor;

gfb_status gfb_cursors_new(gfb_arena *arena, gfb_cursor **cursors, const gfb_schedule *schedule,
                           size_t count);

/* Layer j from block `first`, but for its data and direction. Valid until the next call for j. */
gfb_layer gfb_seek(gfb_cursor *cursor, unsigned j, size_t first);

#endif
