/* The direct method: tiles of carry-less products, each entry reduced once for a whole tile. */
#include "matrix/tiling.h"

typedef struct layout {
    gfb_clmul_tiling cut;
    uint8_t *left, *right, *sums, *spare;
    size_t bytes;
} layout;

GFB_INLINE layout lay_out(const gfb_product *product, uint8_t *scratch) {
    layout parts = {.cut = gfb_tile_for_clmul(product)};
    const gfb_tile tile = parts.cut.tile;
    const size_t left_row = gfb_round_up(tile.depth, GFB_WORD_GRAIN) * product->arithmetic->size;
    gfb_carver carver = {scratch, 0};
    parts.left = gfb_carve(&carver, tile.height * parts.cut.left_pitch);
    parts.right = gfb_carve(&carver, gfb_max(tile.depth * parts.cut.pitch, tile.height * left_row));
    parts.sums = gfb_carve(&carver, tile.height * parts.cut.pitch);
    parts.spare = gfb_carve(&carver, parts.cut.pitch);
    parts.bytes = carver.used;
    return parts;
}

static size_t scratch_size(const gfb_product *product) {
    return lay_out(product, NULL).bytes;
}

/* Take `bytes` of elements to or from the flat form, in place. */
static gfb_floor convert(const gfb_direct *direct, const gfb_routine *map, uint8_t *elements,
                         size_t bytes) {
    return direct->mapped ? gfb_run(map, elements, elements, NULL, bytes / map->size, NULL)
                          : GFB_NOTHING_TO_WIPE;
}

/* Copy a tile to `to`, in the flat form, in rows that lie `pitch` apart. */
static gfb_floor read_tile(const gfb_direct *direct, uint8_t *to, gfb_view from, size_t rows,
                           size_t cols, size_t pitch) {
    for (size_t r = 0; r < rows; r++)
        gfb_read_row(to + r * pitch, gfb_view_from(from, r, 0), direct->modulus.size, cols,
                     gfb_round_up(cols, GFB_WORD_GRAIN));
    return convert(direct, &direct->into, to, rows * pitch);
}

static gfb_floor run(const gfb_product *product, uint8_t *scratch) {
    const gfb_direct *direct = product->arithmetic->direct;
    const gfb_modulus *modulus = &direct->modulus;
    const layout parts = lay_out(product, scratch);
    const gfb_tile most = parts.cut.tile;
    const size_t pitch = parts.cut.pitch, padded_depth = gfb_round_up(most.depth, GFB_WORD_GRAIN);
    gfb_word_tile tile = {parts.sums, parts.left, parts.right, pitch, parts.cut.left_pitch,
                          pitch,      0,          0,           0};
    gfb_floor floor = gfb_floor_here(GFB_HELPER_STACK);
    for (size_t row = 0; row < product->rows; row += most.height)
        for (size_t k = 0; k < product->inner; k += most.depth) {
            tile.rows = gfb_min(most.height, product->rows - row);
            tile.inner = gfb_min(most.depth, product->inner - k);
            gfb_lower(&floor, read_tile(direct, parts.right, gfb_view_from(product->a, row, k),
                                        tile.rows, tile.inner, padded_depth * modulus->size));
            gfb_lower(&floor, direct->backend->prepare_words(modulus, parts.left, parts.right,
                                                             tile.rows * padded_depth));
            for (size_t col = 0; col < product->cols; col += most.width) {
                const size_t width = gfb_min(most.width, product->cols - col);
                tile.cols = gfb_round_up(width, direct->flat_sum.grain);
                gfb_lower(&floor, read_tile(direct, parts.right, gfb_view_from(product->b, k, col),
                                            tile.inner, width, pitch));
                gfb_lower(&floor, direct->backend->combine_words(modulus, &tile));
                gfb_lower(&floor, convert(direct, &direct->from, parts.sums, tile.rows * pitch));
                for (size_t r = 0; r < tile.rows; r++)
                    gfb_write_row(product->arithmetic, gfb_view_from(product->c, row + r, col),
                                  parts.sums + r * pitch, width, product->adding || k, parts.spare);
            }
        }
    return floor;
}

const gfb_matrix_algorithm gfb_by_clmul = {scratch_size, run, 2, GFB_WORD_GRAIN};
