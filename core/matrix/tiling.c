#include "matrix/tiling.h"

gfb_tile gfb_dots_tile(const gfb_product *product) {
    enum { COLUMN_BYTES = 65536, MOST_COLUMNS = 8 };
    const size_t size = product->arithmetic->size, inner = product->inner;
    return (gfb_tile){
        1,
        inner <= GFB_BLOCK
            ? inner
            : gfb_min(inner, gfb_even_piece(inner, gfb_round_up(COLUMN_BYTES / size, GFB_BLOCK),
                                            GFB_BLOCK)),
        gfb_min(product->cols, MOST_COLUMNS)};
}

gfb_clmul_tiling gfb_tile_for_clmul(const gfb_product *product) {
    enum {
        MOST_DEPTH = 256,
        LEFT_BYTES = 256 << 10,
        RIGHT_BYTES = 128 << 10,
        ROW_BYTES = 4096,
        FEW_ROWS = 16
    };
    const gfb_direct *direct = product->arithmetic->direct;
    const size_t size = direct->modulus.size;
    gfb_tile tile = {product->rows, gfb_even_piece(product->inner, MOST_DEPTH, 1),
                     gfb_round_up(product->cols, GFB_WORD_GRAIN)};
    size_t pitch = tile.width * size;
    if (tile.width > GFB_WORD_GRAIN) {
        const size_t widest = gfb_min(ROW_BYTES, RIGHT_BYTES / tile.depth) / size;
        const size_t unit = gfb_max(64, GFB_WORD_GRAIN * size);
        tile.width =
            gfb_even_piece(product->cols, gfb_round_up(widest, GFB_WORD_GRAIN), GFB_WORD_GRAIN);
        /* An odd number of cache lines keeps a column from crowding into a few sets. */
        pitch = (gfb_divide_up(tile.width * size, unit) | 1) * unit;
    }
    const size_t left_pitch = gfb_round_up(tile.depth, GFB_WORD_GRAIN) * 8 * direct->modulus.words;
    if (tile.height > FEW_ROWS) {
        /* B is mapped again for each row of tiles. */
        const size_t tallest = gfb_max(direct->mapped ? 4 * FEW_ROWS : FEW_ROWS,
                                       LEFT_BYTES / gfb_max(left_pitch, pitch));
        tile.height =
            gfb_min(tile.height, gfb_even_piece(tile.height, gfb_round_up(tallest, 4), 4));
    }
    return (gfb_clmul_tiling){tile, left_pitch, pitch};
}

enum {
    SLAB_BYTES = 8 << 20,        /* B's digits */
    SUM_BYTES = 2 << 20,         /* the sums for one row of tiles */
    OWN_CELL_BYTES = 4 << 20,    /* all of A's cells are kept, if they take less than this */
    CACHED_CELL_BYTES = 1 << 19, /* and below this, B may as well pass by one block at a time */
    MOST_BLOCKS = 8
};

gfb_evaluation_tiling gfb_tile_for_evaluation(const gfb_product *product) {
    const gfb_matrix_plan *plan = product->plan;
    gfb_evaluation_tiling cut = {
        .left = product->left
                    ? *product->left
                    : gfb_left_shape(product->arithmetic, plan, product->rows, product->inner)};
    const gfb_left *left = &cut.left;
    const size_t all_blocks = gfb_divide_up(product->cols, GFB_BLOCK);
    const size_t tile_digits =
        gfb_digit_runs(plan) * (left->depth / plan->cell_cols + 1) * GFB_BLOCK;
    const size_t tiles = gfb_divide_up(product->inner, left->depth);
    const double cell_bytes = gfb_left_bytes(left, true);
    /* Odd numbers of planes keep the places from crowding into a few cache sets. */
    cut.sum_pitch = (gfb_left_map(left, 0, 0).outputs | 1) * GFB_BLOCK;
    cut.sum_block = gfb_sum_planes(plan) * cut.sum_pitch;
    size_t blocks = gfb_min(gfb_min(MOST_BLOCKS, SUM_BYTES / cut.sum_block),
                            SLAB_BYTES / tile_digits / gfb_min(tiles, 2));
    if (!product->left && all_blocks > blocks && cell_bytes <= (double)OWN_CELL_BYTES)
        cut.storing = cut.left.expanded = true;
    if (left->expanded) blocks = gfb_min(blocks, cell_bytes <= (double)CACHED_CELL_BYTES ? 1 : 4);
    cut.blocks = gfb_even_piece(all_blocks, gfb_max(blocks, 1), 1);
    cut.depth =
        left->depth * gfb_even_piece(tiles, gfb_max(SLAB_BYTES / tile_digits / cut.blocks, 1), 1);
    cut.digit_pitch =
        (gfb_divide_up(gfb_min(cut.depth, product->inner), plan->cell_cols) | 1) * GFB_BLOCK;
    cut.digit_block = gfb_digit_runs(plan) * cut.digit_pitch;
    return cut;
}
