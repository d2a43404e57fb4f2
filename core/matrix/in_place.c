#include "matrix/in_place.h"

bool gfb_suits_in_place(const gfb_product *product, const gfb_left *left) {
    return product->plan->identity && left->rows <= left->height && left->inner <= left->depth &&
           product->b.col_step == 1 && product->c.col_step == 1 &&
           (!product->adding || product->arithmetic->degree == 8);
}

static gfb_planes rows_from(gfb_view view, size_t col) {
    return (gfb_planes){gfb_entry(view, 0, col), view.row_step};
}

/* With so few rows, B's digits are used once, so they need not be stored. The cells of both passes
 * are merged into one map, which takes less room than those would have. */
static void multiply_few_rows(const gfb_product *product, const gfb_left *left, uint8_t *cells,
                              size_t cols) {
    const size_t cell_size = gfb_cell_size(GFB_SHUFFLE), rows = left->rows;
    const gfb_map stored = gfb_left_map(left, 0, 0), merged = {2 * left->inner, rows, rows, cells};
    for (size_t row = 0; row < rows; row++) {
        const gfb_cell_run run = gfb_cells_of(&stored, row);
        for (size_t digit = 0; digit < merged.inputs; digit++)
            memcpy(cells + (digit * rows + row) * cell_size,
                   left->tiles + digit % 2 * left->map_bytes +
                       (run.first + digit / 2 * run.step) * cell_size,
                   cell_size);
    }
    product->arithmetic->backend->map_rows(&merged, rows_from(product->c, 0),
                                           rows_from(product->b, 0), cols, product->adding);
}

static void multiply_by_passes(const gfb_product *product, const gfb_left *left, uint8_t *digits,
                               size_t cols) {
    const gfb_backend *backend = product->arithmetic->backend;
    const size_t value_digits = product->plan->value_digits;
    const gfb_planes nibbles[2] = {{digits, GFB_BLOCK},
                                   {digits + left->inner * GFB_BLOCK, GFB_BLOCK}};
    gfb_map map = gfb_left_map(left, 0, 0);
    for (size_t col = 0; col < cols; col += GFB_BLOCK) {
        const gfb_planes bytes = rows_from(product->b, col);
        if (value_digits == 2)
            backend->swap_nibbles(nibbles, (gfb_planes[]){bytes, {NULL, 0}}, left->inner);
        for (size_t pass = 0; pass < value_digits; pass++) {
            map.cells = left->tiles + pass * left->map_bytes;
            backend->map(&map, rows_from(product->c, col),
                         value_digits == 2 ? nibbles[pass % 2] : bytes, product->adding || pass);
        }
    }
}

size_t gfb_multiply_in_place(const gfb_product *product, const gfb_left *left, uint8_t *digits) {
    if (!left->expanded || product->cols < GFB_BLOCK || !gfb_suits_in_place(product, left))
        return 0;
    const size_t whole = product->cols - product->cols % GFB_BLOCK;
    const bool few = product->arithmetic->backend->map_rows && left->rows <= GFB_ROW_PANEL;
    (few ? multiply_few_rows : multiply_by_passes)(product, left, digits, whole);
    return whole;
}
