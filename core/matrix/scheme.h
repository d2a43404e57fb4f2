/* A plan, arranged for matrix products.
 *
 * At each of its slots, A's values become the cells of a linear map and B's values its digits. A
 * slot is a product in GF(256) or in GF(16). For GF(16), one cell serves two rows of A, and where
 * a digit is a byte, two of its columns as well. */
#ifndef GFB_MATRIX_SCHEME_H
#define GFB_MATRIX_SCHEME_H

#include "engine/backend.h"
#include "plan/line.h"

typedef struct gfb_scheme {
    bool identity;    /* an element is its own value, so there is nothing to encode or decode */
    size_t slots;     /* 0: the field has no such scheme */
    size_t lanes;     /* bytes in an element's values */
    size_t cell_rows; /* of A: 1 or 2 */
    size_t cell_cols; /* likewise */
    size_t passes;    /* for a slot: 2 if each nibble of a value of B is a digit of its own */
    gfb_map encode[2], decode;
    gfb_map expand[2]; /* for each pass, from `cell_cols` bytes of A's values to a cell */
} gfb_scheme;

/* A scheme of the line plan, without its cells. That is enough to count its cycles. */
gfb_scheme gfb_scheme_shape(const gfb_backend *backend, unsigned degree, gfb_line_aim aim);

/* `plan` may be NULL where gfb_scheme_shape() gives the identity. */
gfb_status gfb_scheme_new(gfb_arena *arena, gfb_scheme *scheme, const gfb_backend *backend,
                          const gfb_definition *definition, const gfb_bitplan *plan,
                          gfb_line_aim aim);

/* The sums of the slots are held in this many planes for each `cell_rows` rows. */
static inline size_t gfb_scheme_sums(const gfb_scheme *scheme) {
    return scheme->lanes * scheme->cell_rows;
}

#endif
