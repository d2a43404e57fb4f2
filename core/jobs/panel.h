/* Gauss-Jordan elimination on a few columns, whose rows lie end to end. */
#ifndef GFB_JOBS_PANEL_H
#define GFB_JOBS_PANEL_H

#include "jobs/pivots.h"

enum { GFB_PANEL_RUN_BYTES = 2048 };

typedef struct gfb_panel {
    const gfb_arithmetic *arithmetic;
    const gfb_pivots *pivots;
    uint8_t *entries; /* with no spare bits set */
    size_t width;     /* of a row, which has a multiple of 8 bytes */
    uint8_t *scratch; /* gfb_panel_scratch() bytes */
    gfb_floor floor;
} gfb_panel;

static inline size_t gfb_panel_scratch(size_t row_bytes) {
    return 2 * (GFB_PANEL_RUN_BYTES + gfb_round_up(row_bytes, 64)) + GFB_MAX_ELEMENT_SIZE;
}

/* Whether the column has a pivot in row `rank` or below. If so, that row moves to `rank`, and
 * clears the column. In its place the column then records this step: what each row gained, as a
 * multiple of the pivot's row. Later steps act on that record as on any column. */
bool gfb_panel_pivot(gfb_panel *panel, size_t col, size_t rank);

#endif
