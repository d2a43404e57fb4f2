/* Linear maps and plans, in the form that the kernels of kernels/planes/ run.
 * docs/internals.md draws a block, its planes and digits, and the cells between them. */
#ifndef GFB_KERNELS_CELLS_H
#define GFB_KERNELS_CELLS_H

#include "plan/lanes.h"

#define GFB_BLOCK ((size_t)128) /* elements that are turned into planes together */

enum {
    GFB_REGISTER_TRANSFORM = 8, /* the largest element that a map keeps in registers */
    GFB_ROW_PANEL = 4,          /* the outputs in a panel of a gfb_row_map */
    GFB_KERNEL_PLANES = 16,     /* scratch planes that any kernel may use beyond its data */
    GFB_BLOCK_FRAMES = 6144,    /* the stack that a kernel on one block may use for itself */
    GFB_MAX_SCRATCH = 240 * 1024
};

/* A cell takes one input digit to one output byte. For GFB_SHUFFLE it is a table of 16 bytes.
 * Otherwise it is a little-endian word whose byte 7-r selects the input bits of output bit r.
 * Cells lie in panels of `panel` outputs (fewer in the last), and there input by input. */
typedef struct gfb_map {
    size_t inputs;  /* digits */
    size_t outputs; /* bytes */
    size_t panel;
    uint8_t *cells;
} gfb_map;

static inline size_t gfb_digit_bits(gfb_family family) {
    return family == GFB_SHUFFLE ? 4 : 8;
}

static inline size_t gfb_cell_size(gfb_family family) {
    return family == GFB_SHUFFLE ? 16 : 8;
}

/* The cells of a map from one byte to one byte take this many bytes. */
static inline size_t gfb_byte_map_size(gfb_family family) {
    return family == GFB_SHUFFLE ? 32 : 8;
}

/* Where one output's cells lie, counted in cells: input i has `first + i·step`. */
typedef struct gfb_cell_run {
    size_t first, step;
} gfb_cell_run;

static inline gfb_cell_run gfb_cells_of(const gfb_map *map, size_t output) {
    const size_t start = output - output % map->panel;
    return (gfb_cell_run){start * map->inputs + output - start,
                          gfb_min(map->panel, map->outputs - start)};
}

/* Room for the input's digits. */
static inline size_t gfb_apply_scratch(const gfb_map *map) {
    return (map->inputs + 1 + GFB_KERNEL_PLANES) * GFB_BLOCK;
}

/* Planes that lie `pitch` bytes apart, at any alignment. */
typedef struct gfb_planes {
    uint8_t *start;
    size_t pitch;
} gfb_planes;

static inline uint8_t *gfb_plane(gfb_planes planes, size_t index) {
    return planes.start + index * planes.pitch;
}

/* A map between arrays of elements of one size. */
typedef struct gfb_transform {
    const struct gfb_backend *backend;
    size_t size, degree;
    uint64_t mask; /* gfb_element_mask() */
    gfb_map map;
} gfb_transform;

/* A gfb_lane_plan, compiled. For GFB_SHUFFLE, the decoder reads paired lanes as logarithms. */
typedef struct gfb_lanes {
    size_t size, degree; /* of an element */
    size_t full, paired;
    size_t lane_bits; /* in use: the last paired lane may be half empty */
    gfb_map encode[2], decode;
    uint64_t conjugate, cross; /* GFB_AFFINE cells: β becomes β+1; u0 + u1·β becomes u1·β */
} gfb_lanes;

/* Room for an element's planes, and the digits of both operands and of the lanes' products. */
static inline size_t gfb_lanes_scratch(const gfb_lanes *lanes) {
    return (lanes->size + 2 * (lanes->encode[0].inputs + 1) + 2 * (lanes->full + lanes->paired) +
            GFB_KERNEL_PLANES) *
           GFB_BLOCK;
}

/* Products by any one element of a field of one byte. The cells that multiply by s are the sum of
 * those for the bits of s, so `basis` holds the cells for 1, 2, 4, ..., 128 in turn. */
typedef struct gfb_byte_field {
    _Alignas(64) uint8_t basis[8 * 32];
    uint8_t mask; /* the bits that elements use */
} gfb_byte_field;

/* Rows of bytes times a matrix over such a field: an erasure code. Entries lie in panels of
 * GFB_ROW_PANEL outputs (fewer in the last), and there input by input, each as its cells. */
typedef struct gfb_row_map {
    const uint8_t *cells;
    size_t inputs, outputs;
    uint8_t mask;
} gfb_row_map;

#endif
