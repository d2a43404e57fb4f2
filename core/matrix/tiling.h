/* How each algorithm cuts a product into tiles, so that what it uses again stays in a cache. */
#ifndef GFB_MATRIX_TILING_H
#define GFB_MATRIX_TILING_H

#include "matrix/left.h"

/* The rows, the terms and the columns of one tile. */
typedef struct gfb_tile {
    size_t height, depth, width;
} gfb_tile;

/* A's rows go one at a time, past a few of B's columns. */
gfb_tile gfb_dots_tile(const gfb_product *product);

typedef struct gfb_clmul_tiling {
    gfb_tile tile;
    size_t left_pitch, pitch; /* of A's rows; of B's and C's */
} gfb_clmul_tiling;

gfb_clmul_tiling gfb_tile_for_clmul(const gfb_product *product);

/* A slab of B is evaluated, and held while all of A's tiles pass over it. */
typedef struct gfb_evaluation_tiling {
    gfb_left left;
    bool storing;                  /* all of A's cells are made first, and kept in the scratch */
    size_t depth, blocks;          /* of a slab: rows, and blocks of columns */
    size_t digit_pitch, sum_pitch; /* from one map's planes to the next one's */
    size_t digit_block, sum_block; /* from one block's to the next one's */
} gfb_evaluation_tiling;

gfb_evaluation_tiling gfb_tile_for_evaluation(const gfb_product *product);

/* Runs of digits, for each block of a slab. */
static inline size_t gfb_digit_runs(const gfb_matrix_plan *plan) {
    return gfb_sum_planes(plan) * plan->value_digits;
}

#endif
