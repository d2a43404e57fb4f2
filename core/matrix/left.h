/* The left matrix in the evaluation domain, tile by tile. */
#ifndef GFB_MATRIX_LEFT_H
#define GFB_MATRIX_LEFT_H

#include "matrix/matrix_plan.h"
#include "matrix/product.h"

/* A tile's values lie in the order of its cells, in blocks that each have planes for all places.
 * Its cells lie place by place, and there digit by digit. */
typedef struct gfb_left {
    const gfb_arithmetic *arithmetic;
    const gfb_matrix_plan *plan;
    size_t rows, inner;
    size_t height, depth;          /* of a whole tile */
    size_t value_bytes, map_bytes; /* for a tile; for one digit of one place of it */
    bool expanded;                 /* `tiles` holds cells, not values */
    uint8_t *tiles;                /* all of them, or NULL */
} gfb_left;

/* `left` if this plan evaluated it, and otherwise NULL. A field has one plan for each lane field.
 */
static inline const gfb_left *gfb_left_for(const gfb_left *left, const gfb_matrix_plan *plan) {
    return left && left->plan->cell_rows == plan->cell_rows ? left : NULL;
}

gfb_left gfb_left_shape(const gfb_arithmetic *arithmetic, const gfb_matrix_plan *plan, size_t rows,
                        size_t inner);

/* The room for all the tiles, as a real number because it may be too large to hold. */
double gfb_left_bytes(const gfb_left *left, bool expanded);

/* The map of the tile that starts at this entry, without its cells. */
gfb_map gfb_left_map(const gfb_left *left, size_t row, size_t k);

/* The stored values or cells of that tile. */
uint8_t *gfb_left_tile(const gfb_left *left, size_t row, size_t k);

/* Scratch for gfb_left_evaluate() and gfb_left_store(). */
size_t gfb_left_scratch(const gfb_left *left);

void gfb_left_evaluate(const gfb_left *left, uint8_t *values, gfb_view a, size_t row, size_t k,
                       uint8_t *scratch);

/* Write the cells of `map`, for one digit of one place. */
void gfb_left_expand(const gfb_left *left, const gfb_map *map, const uint8_t *values, size_t place,
                     size_t digit);

/* Fill `tiles`. `values` is more scratch, of value_bytes. */
void gfb_left_store(const gfb_left *left, gfb_view a, uint8_t *values, uint8_t *scratch);

#endif
