/* A plan, arranged for matrix products.
 *
 * At each of its places, A's values become the cells of a linear map and B's values its digits. A
 * place is a product in GF(256) or in GF(16). For GF(16), one cell serves two rows of A, and where
 * a digit is a byte, two of its columns as well. */
#ifndef GFB_MATRIX_MATRIX_PLAN_H
#define GFB_MATRIX_MATRIX_PLAN_H

#include "kernels/backend.h"
#include "plan/line.h"

typedef struct gfb_matrix_plan {
    bool identity;       /* an element is its own value, so there is nothing to encode or decode */
    size_t places;       /* 0: the field has no such plan */
    size_t lanes;        /* bytes in an element's values */
    size_t cell_rows;    /* of A: 1 or 2 */
    size_t cell_cols;    /* likewise */
    size_t value_digits; /* for a place: 2 if each nibble of a value of B is a digit of its own */
    gfb_map encode[2], decode;
    gfb_map expand[2]; /* for each digit, from `cell_cols` bytes of A's values to a cell */
} gfb_matrix_plan;

/* The line plan, without its cells. That is enough to count its cycles. */
gfb_matrix_plan gfb_matrix_plan_shape(const gfb_backend *backend, unsigned degree,
                                      gfb_lane_field lane_field);

/* `plan` may be NULL where gfb_matrix_plan_shape() gives the identity. */
gfb_status gfb_matrix_plan_new(gfb_arena *arena, gfb_matrix_plan *self, const gfb_backend *backend,
                               const gfb_definition *definition, const gfb_bitplan *plan,
                               gfb_lane_field lane_field);

/* The sums of the places are held in this many planes for each `cell_rows` rows. */
static inline size_t gfb_sum_planes(const gfb_matrix_plan *plan) {
    return plan->lanes * plan->cell_rows;
}

#endif
