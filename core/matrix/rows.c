/* A field of one byte is its own value at one place, so its rows are multiplied where they stand.
 * That is the shape of an erasure code. */
#include "matrix/product.h"

typedef struct layout {
    uint8_t *cells;
    void **out, **in;
    size_t bytes;
} layout;

GFB_INLINE layout lay_out(const gfb_product *product, uint8_t *scratch) {
    const size_t each = gfb_byte_map_size(product->arithmetic->backend->family);
    gfb_carver carver = {scratch, 0};
    layout parts;
    parts.cells =
        gfb_carve(&carver, product->row_cells ? 0 : product->rows * product->inner * each);
    parts.out = (void **)gfb_carve(&carver, product->rows * sizeof(void *));
    parts.in = (void **)gfb_carve(&carver, product->inner * sizeof(void *));
    parts.bytes = carver.used;
    return parts;
}

static size_t scratch_size(const gfb_product *product) {
    return lay_out(product, NULL).bytes;
}

static gfb_floor run(const gfb_product *product, uint8_t *scratch) {
    const gfb_byte_field *field = product->arithmetic->bytes;
    const gfb_backend *backend = product->arithmetic->backend;
    const layout parts = lay_out(product, scratch);
    gfb_row_map map = {parts.cells, product->inner, product->rows, field->mask};
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    if (product->row_cells)
        map.cells = product->row_cells +
                    product->first_row * map.inputs * gfb_byte_map_size(backend->family);
    else
        floor = backend->make_row_cells(field, parts.cells, gfb_entry(product->a, 0, 0),
                                        product->a.row_step, map.outputs, map.inputs);
    for (size_t row = 0; row < map.outputs; row++) parts.out[row] = gfb_entry(product->c, row, 0);
    for (size_t row = 0; row < map.inputs; row++) parts.in[row] = gfb_entry(product->b, row, 0);
    gfb_lower(&floor, backend->map_rows(&map, parts.out, (const void *const *)parts.in, 0,
                                        product->cols, product->adding));
    return floor;
}

const gfb_matrix_algorithm gfb_by_rows = {scratch_size, run, GFB_ROW_PANEL, GFB_BLOCK};
