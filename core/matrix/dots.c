/* A dot product for each entry: the algorithm for a few long columns. A's rows must be contiguous.
 */
#include "matrix/product.h"

enum { COLUMN_BYTES = 65536, MOST_COLUMNS = 8 };

typedef struct layout {
    size_t depth, width; /* of the part of B that is held, column by column */
    uint8_t *columns, *sums, *spare, *rest;
    size_t bytes;
} layout;

static layout lay_out(const gfb_product *product, uint8_t *scratch) {
    const size_t size = product->arithmetic->size;
    gfb_carver carver = {scratch, 0};
    layout parts = {.depth = gfb_even_piece(
                        product->inner, gfb_round_up(COLUMN_BYTES / size, GFB_BLOCK), GFB_BLOCK),
                    .width = gfb_min(product->cols, MOST_COLUMNS)};
    parts.columns =
        gfb_carve(&carver, product->b.row_step == size ? 0 : parts.width * parts.depth * size);
    parts.sums = gfb_carve(&carver, parts.width * size);
    parts.spare = gfb_carve(&carver, parts.width * size);
    parts.rest = gfb_carve(&carver, gfb_routine_scratch(&product->arithmetic->multiplier.sum));
    parts.bytes = carver.used;
    return parts;
}

static double cycles(const gfb_product *product) {
    const gfb_routine *sum = &product->arithmetic->multiplier.sum;
    const double pieces = (double)gfb_divide_up(product->inner, lay_out(product, NULL).depth);
    const double calls = pieces + (product->inner > sum->grain && product->inner % sum->grain);
    const double dot = (sum->cycles + 0.04 * (double)sum->size) *
                           (double)gfb_round_up(product->inner, sum->grain) +
                       calls * (sum->overhead + 40);
    const double gathering = product->b.row_step == sum->size
                                 ? 0
                                 : gfb_copy_cycles(gfb_view_transposed(product->b), sum->size);
    return (double)product->cols *
           ((double)product->rows * dot + (double)product->inner * gathering);
}

static size_t scratch_size(const gfb_product *product) {
    return lay_out(product, NULL).bytes;
}

static void run(const gfb_product *product, uint8_t *scratch) {
    const gfb_routine *sum = &product->arithmetic->multiplier.sum;
    const layout parts = lay_out(product, scratch);
    const size_t size = sum->size;
    for (size_t k = 0; k < product->inner; k += parts.depth)
        for (size_t col = 0; col < product->cols; col += parts.width) {
            const size_t depth = gfb_min(parts.depth, product->inner - k),
                         width = gfb_min(parts.width, product->cols - col);
            gfb_view columns = gfb_view_transposed(gfb_view_from(product->b, k, col));
            if (columns.col_step != size) {
                for (size_t j = 0; j < width; j++)
                    gfb_read_row(parts.columns + j * depth * size, gfb_view_from(columns, j, 0),
                                 size, depth, depth);
                columns = (gfb_view){parts.columns, depth * size, size};
            }
            for (size_t row = 0; row < product->rows; row++) {
                memset(parts.sums, 0, width * size);
                for (size_t j = 0; j < width; j++)
                    gfb_routine_sum_in(sum, parts.sums + j * size, gfb_entry(product->a, row, k),
                                       gfb_entry(columns, j, 0), depth, parts.rest);
                gfb_write_row(product->arithmetic, gfb_view_from(product->c, row, col), parts.sums,
                              width, product->adding || k, parts.spare);
            }
        }
}

const gfb_matrix_algorithm gfb_by_dots = {cycles, scratch_size, run};
