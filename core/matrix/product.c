#include "matrix/product.h"

#include "engine/arrays.h"

void gfb_read_row(uint8_t *row, gfb_view from, size_t size, size_t count, size_t width) {
    gfb_copy_strided(row, size, from.start, from.col_step, size, count);
    if (width > count) memset(row + count * size, 0, (width - count) * size);
}

void gfb_write_row(const gfb_arithmetic *arithmetic, gfb_view to, const uint8_t *row, size_t count,
                   bool adding, uint8_t *spare) {
    const size_t size = arithmetic->size;
    if (adding) {
        uint8_t *sums = to.col_step == size ? to.start : spare;
        if (sums == spare) gfb_read_row(spare, to, size, count, count);
        gfb_add_elements(arithmetic->backend, sums, sums, row, arithmetic->degree, count);
        if (sums != spare) return;
        row = spare;
    }
    gfb_copy_strided(to.start, to.col_step, row, size, size, count);
}

gfb_product gfb_product_transposed(const gfb_product *product) {
    return (gfb_product){.arithmetic = product->arithmetic,
                         .c = gfb_view_transposed(product->c),
                         .a = gfb_view_transposed(product->b),
                         .b = gfb_view_transposed(product->a),
                         .rows = product->cols,
                         .inner = product->inner,
                         .cols = product->rows,
                         .adding = product->adding};
}
