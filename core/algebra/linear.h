/* GF(2)-linear maps. They are public; gfb_linear_apply() and gfb_linear_element() take secrets. */
#ifndef GFB_ALGEBRA_LINEAR_H
#define GFB_ALGEBRA_LINEAR_H

#include "algebra/bits.h"
#include "support/arena.h"

/* A map, as the images of the unit vectors. Where a map is optional, NULL images are the identity.
 */
typedef struct gfb_linear {
    size_t inputs, outputs; /* in bits */
    size_t words;           /* in one image */
    uint64_t *images;
} gfb_linear;

static inline uint64_t *gfb_image(const gfb_linear *map, size_t input) {
    return map->images + input * map->words;
}

/* The zero map. */
gfb_status gfb_linear_new(gfb_arena *arena, gfb_linear *map, size_t inputs, size_t outputs);
gfb_status gfb_linear_identity(gfb_arena *arena, gfb_linear *map, size_t bits);

/* `out` and `in` must not overlap. */
void gfb_linear_apply(const gfb_linear *map, uint64_t *out, const uint64_t *in);

/* sum += the image of `in`, which is public. */
void gfb_linear_add_var(const gfb_linear *map, uint64_t *sum, const uint64_t *in);

/* An optional map, on one element. */
gfb_bits gfb_linear_element(const gfb_linear *map, const gfb_bits *element);
gfb_bits gfb_linear_element_var(const gfb_linear *map, const gfb_bits *element);

/* The map that applies `first` and then `second`. Either may be the optional identity. */
gfb_status gfb_linear_compose(gfb_arena *arena, gfb_linear *map, const gfb_linear *first,
                              const gfb_linear *second);

/* Finds a linear map from pairs (from, to) that it must join, by Gaussian elimination. */
typedef struct gfb_solver {
    size_t inputs, outputs, rank;
    size_t from_words, row_words;
    uint64_t *rows; /* row i is zero, or a pair whose `from` has i as its highest bit */
    uint64_t *rest; /* the row being reduced */
} gfb_solver;

gfb_status gfb_solver_new(gfb_arena *arena, gfb_solver *solver, size_t inputs, size_t outputs);
void gfb_solver_reset(gfb_solver *solver);

/* NULL if `from` is independent of the earlier ones. Otherwise `to` plus the image that they force
 * on `from`, which is zero exactly when the pair agrees with them. */
const uint64_t *gfb_solver_add(gfb_solver *solver, const uint64_t *from, const uint64_t *to);

/* A map that joins the independent pairs. */
gfb_status gfb_solver_finish(gfb_arena *arena, gfb_linear *map, const gfb_solver *solver);

/* A map that undoes `map`, whose nonzero images must be independent. */
gfb_status gfb_linear_invert(gfb_arena *arena, gfb_linear *inverse, const gfb_linear *map);

#endif
