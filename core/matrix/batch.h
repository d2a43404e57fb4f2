/* Many products of one shape. */
#ifndef GFB_MATRIX_BATCH_H
#define GFB_MATRIX_BATCH_H

#include "matrix/product.h"

/* Each matrix has its rows end to end. */
typedef struct gfb_batch {
    gfb_product first;
    size_t count;
    size_t c_step, a_step, b_step; /* in bytes */
} gfb_batch;

static inline gfb_product gfb_batch_item(const gfb_batch *batch, size_t index) {
    gfb_product item = batch->first;
    item.c.start += index * batch->c_step;
    item.a.start += index * batch->a_step;
    item.b.start += index * batch->b_step;
    return item;
}

/* An element times a short row is that row, as a column, times the element. Others are unchanged.
 */
gfb_batch gfb_batch_upright(const gfb_batch *batch);

/* Whether the products are too small to fill vectors one at a time. */
bool gfb_suits_side_by_side(const gfb_batch *batch);

/* Runs them as element-wise products, one matrix to each element of a vector. The scratch is as for
 * a gfb_matrix_algorithm. */
size_t gfb_side_by_side_scratch(const gfb_batch *batch);
gfb_floor gfb_side_by_side(const gfb_batch *batch, uint8_t *scratch);

#endif
