/* A dot product for each entry, which suits a few long columns. A's rows must be contiguous. */
#include "matrix/tiling.h"

typedef struct layout {
    gfb_tile tile; /* this much of B is held, column by column */
    uint8_t *columns, *sums, *spare;
    size_t bytes;
} layout;

GFB_INLINE layout lay_out(const gfb_product *product, uint8_t *scratch) {
    const size_t size = product->arithmetic->size;
    gfb_carver carver = {scratch, 0};
    layout parts = {.tile = gfb_dots_tile(product)};
    const size_t row = parts.tile.width * size;
    parts.columns = gfb_carve(&carver, product->b.row_step == size ? 0 : parts.tile.depth * row);
    parts.sums = gfb_carve(&carver, row);
    parts.spare = gfb_carve(&carver, row);
    parts.bytes = carver.used;
    return parts;
}

static size_t scratch_size(const gfb_product *product) {
    return lay_out(product, NULL).bytes;
}

/* The columns of a tile of B, as contiguous rows. They are copied to `columns` only if need be. */
static gfb_view columns_of(uint8_t *columns, gfb_view b, size_t size, size_t depth, size_t width) {
    if (b.row_step == size) return gfb_view_transposed(b);
    for (size_t k = 0; b.listed && k < depth; k++)
        gfb_copy_strided(columns + k * size, depth * size, gfb_entry(b, k, 0), size, size, width);
    for (size_t j = 0; !b.listed && j < width; j++)
        gfb_copy_strided(columns + j * depth * size, size, gfb_entry(b, 0, j), b.row_step, size,
                         depth);
    return gfb_view_at(columns, depth * size, size);
}

static gfb_floor run(const gfb_product *product, uint8_t *scratch) {
    const gfb_routine *sum = &product->arithmetic->sum;
    const layout parts = lay_out(product, scratch);
    const size_t size = sum->size;
    gfb_floor floor = gfb_floor_here(GFB_HELPER_STACK);
    for (size_t k = 0; k < product->inner; k += parts.tile.depth)
        for (size_t col = 0; col < product->cols; col += parts.tile.width) {
            const size_t depth = gfb_min(parts.tile.depth, product->inner - k),
                         width = gfb_min(parts.tile.width, product->cols - col);
            const gfb_view columns =
                columns_of(parts.columns, gfb_view_from(product->b, k, col), size, depth, width);
            for (size_t row = 0; row < product->rows; row++) {
                memset(parts.sums, 0, width * size);
                for (size_t j = 0; j < width; j++)
                    gfb_lower(&floor,
                              gfb_run(sum, parts.sums + j * size, gfb_entry(product->a, row, k),
                                      gfb_entry(columns, j, 0), depth, NULL));
                gfb_write_row(product->arithmetic, gfb_view_from(product->c, row, col), parts.sums,
                              width, product->adding || k, parts.spare);
            }
        }
    return floor;
}

const gfb_matrix_algorithm gfb_by_dots = {scratch_size, run, 1, 1};
