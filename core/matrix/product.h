/* A matrix product, as the paths that can compute one see it. */
#ifndef GFB_MATRIX_PRODUCT_H
#define GFB_MATRIX_PRODUCT_H

#include "arrays/arithmetic.h"
#include "arrays/copy.h"

/* A matrix whose rows and columns each lie so many bytes apart. */
typedef struct gfb_view {
    uint8_t *start;
    size_t row_step, col_step;
} gfb_view;

static inline uint8_t *gfb_entry(gfb_view view, size_t row, size_t col) {
    return view.start + row * view.row_step + col * view.col_step;
}

static inline gfb_view gfb_view_from(gfb_view view, size_t row, size_t col) {
    return (gfb_view){gfb_entry(view, row, col), view.row_step, view.col_step};
}

static inline gfb_view gfb_view_transposed(gfb_view view) {
    return (gfb_view){view.start, view.col_step, view.row_step};
}

/* C = A·B, or C += A·B. No dimension is zero. */
typedef struct gfb_product {
    const gfb_arithmetic *arithmetic;
    gfb_view c, a, b;
    size_t rows, inner, cols;
    bool adding;
    const struct gfb_matrix_plan *plan; /* for gfb_by_evaluation */
    const struct gfb_left *left;        /* A, if it has been evaluated by that plan */
    size_t first_row;                   /* of `left` */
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

/* One way to compute a product. Its scratch is bytes of heap, aligned to 64. */
typedef struct gfb_matrix_algorithm {
    double (*cycles)(const gfb_product *product);
    size_t (*scratch)(const gfb_product *product);
    void (*run)(const gfb_product *product, uint8_t *scratch);
} gfb_matrix_algorithm;

extern const gfb_matrix_algorithm gfb_by_evaluation; /* small products at each place of a plan */
extern const gfb_matrix_algorithm gfb_by_clmul;      /* unreduced sums of carry-less products */
extern const gfb_matrix_algorithm gfb_by_dots;       /* a dot product for each entry */

/* A lower bound on gfb_by_evaluation's cycles, which is far quicker to work out. */
double gfb_least_evaluated_cycles(const gfb_product *product);

/* The largest piece when `count` is cut evenly into pieces of at most `most`, a multiple of
 * `grain`. */
static inline size_t gfb_even_piece(size_t count, size_t most, size_t grain) {
    return gfb_round_up(gfb_divide_up(count, gfb_divide_up(count, most)), grain);
}

/* Cycles to copy one entry of a row. Entries that lie far apart miss the cache. */
static inline double gfb_copy_cycles(gfb_view view, size_t size) {
    return view.col_step == size ? 0.12 * (double)size
                                 : (view.col_step > 256 ? 3.5 : 1.5) + 0.2 * (double)size;
}

/* `count` entries of a row from `from`, and then zeros up to `width`. */
static inline void gfb_read_row(uint8_t *row, gfb_view from, size_t size, size_t count,
                                size_t width) {
    gfb_copy_strided(row, size, from.start, from.col_step, size, count);
    if (width > count) memset(row + count * size, 0, (width - count) * size);
}

/* Write or add `count` elements to a row of C. `spare` has room for as many. */
GFB_INLINE void gfb_write_row(const gfb_arithmetic *arithmetic, gfb_view to, const uint8_t *row,
                              size_t count, bool adding, uint8_t *spare) {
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

/* Hands out aligned parts of a scratch area, or with no area only counts them. */
typedef struct gfb_carver {
    uint8_t *area;
    size_t used;
} gfb_carver;

static inline uint8_t *gfb_carve(gfb_carver *carver, size_t bytes) {
    uint8_t *part = carver->area ? carver->area + carver->used : NULL;
    carver->used += gfb_round_up(bytes, 64);
    return part;
}

#endif
