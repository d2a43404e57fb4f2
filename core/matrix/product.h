/* A matrix product, and the algorithms that can compute one. */
#ifndef GFB_MATRIX_PRODUCT_H
#define GFB_MATRIX_PRODUCT_H

#include "arrays/arithmetic.h"
#include "arrays/copy.h"

/* A matrix whose columns lie so many bytes apart. Its rows do too, unless they are listed. */
typedef struct gfb_view {
    uintptr_t start; /* an address, or an offset into each of the listed rows */
    size_t row_step, col_step;
    void *const *listed;
} gfb_view;

static inline gfb_view gfb_view_at(const void *start, size_t row_step, size_t col_step) {
    return (gfb_view){(uintptr_t)start, row_step, col_step, NULL};
}

static inline uint8_t *gfb_entry(gfb_view view, size_t row, size_t col) {
    const uintptr_t offset = view.listed ? (uintptr_t)view.listed[row] : row * view.row_step;
    return (uint8_t *)(view.start + offset + col * view.col_step);
}

static inline gfb_view gfb_view_from(gfb_view view, size_t row, size_t col) {
    view.start += row * view.row_step + col * view.col_step;
    if (view.listed) view.listed += row;
    return view;
}

/* Not for listed rows. */
static inline gfb_view gfb_view_transposed(gfb_view view) {
    return (gfb_view){view.start, view.col_step, view.row_step, NULL};
}

/* C = A·B, or C += A·B. No dimension is zero. */
typedef struct gfb_product {
    const gfb_arithmetic *arithmetic;
    gfb_view c, a, b;
    size_t rows, inner, cols;
    bool adding;
    const struct gfb_matrix_plan *plan; /* for gfb_by_evaluation */
    const struct gfb_left *left;        /* A, if it has been evaluated by that plan */
    const uint8_t *row_cells;           /* A, if gfb_by_rows has made its cells */
    size_t first_row;                   /* of either */
} gfb_product;

/* The same product as C^T = B^T·A^T. */
static inline gfb_product gfb_product_transposed(const gfb_product *product) {
    return (gfb_product){.arithmetic = product->arithmetic,
                         .c = gfb_view_transposed(product->c),
                         .a = gfb_view_transposed(product->b),
                         .b = gfb_view_transposed(product->a),
                         .rows = product->cols,
                         .inner = product->inner,
                         .cols = product->rows,
                         .adding = product->adding};
}

/* One way to compute a product. Its caller provides the scratch, aligned to 64, and wipes it. */
typedef struct gfb_matrix_algorithm {
    size_t (*scratch)(const gfb_product *product);
    gfb_floor (*run)(const gfb_product *product, uint8_t *scratch);
    size_t row_grain, col_grain; /* threads cut a product at multiples of these */
} gfb_matrix_algorithm;

extern const gfb_matrix_algorithm gfb_by_evaluation; /* small products at each place of a plan */
extern const gfb_matrix_algorithm gfb_by_rows;       /* the same for bytes, with nothing stored */
extern const gfb_matrix_algorithm gfb_by_clmul;      /* unreduced sums of carry-less products */
extern const gfb_matrix_algorithm gfb_by_dots;       /* a dot product for each entry */

/* gfb_by_rows needs arithmetic->bytes, contiguous rows, and cells of at most this many bytes. */
enum { GFB_MOST_ROW_CELL_BYTES = 256 << 10 };

/* The stack that an algorithm's own helpers take, below its frame. */
enum { GFB_HELPER_STACK = 512 };

/* `count` entries of a row from `from`, and then zeros up to `width`. */
static inline void gfb_read_row(uint8_t *row, gfb_view from, size_t size, size_t count,
                                size_t width) {
    gfb_copy_strided(row, size, gfb_entry(from, 0, 0), from.col_step, size, count);
    if (width > count) memset(row + count * size, 0, (width - count) * size);
}

/* Write or add `count` elements to a row of C. `spare` has room for as many. */
GFB_INLINE void gfb_write_row(const gfb_arithmetic *arithmetic, gfb_view to, const uint8_t *row,
                              size_t count, bool adding, uint8_t *spare) {
    const size_t size = arithmetic->size;
    uint8_t *target = gfb_entry(to, 0, 0);
    if (adding) {
        uint8_t *sums = to.col_step == size ? target : spare;
        if (sums == spare) gfb_read_row(spare, to, size, count, count);
        gfb_add_arrays(arithmetic->add.context, sums, sums, row, count, NULL);
        if (sums != spare) return;
        row = spare;
    }
    gfb_copy_strided(target, to.col_step, row, size, size, count);
}

#endif
