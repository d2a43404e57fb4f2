/* The small field GF(q), q <= 256, that a curve lies over. By table, so for public values only. */
#ifndef GFB_ALGEBRA_GFQ_H
#define GFB_ALGEBRA_GFQ_H

#include "support/arena.h"

typedef struct gfb_gfq {
    uint32_t modulus;
    unsigned k, q;     /* q = 2^k */
    uint8_t *products; /* q rows of q */
    uint8_t inverse[256];
} gfb_gfq;

gfb_status gfb_gfq_new(gfb_arena *arena, gfb_gfq *field, uint32_t modulus);

static inline uint8_t gfb_gfq_mul(const gfb_gfq *field, uint8_t x, uint8_t y) {
    return field->products[(size_t)x * field->q + y];
}

/* Adds factor·values, at k bits each, to a vector of bits from coordinate `first` on. The values
 * lie `step` apart. */
void gfb_gfq_pack(const gfb_gfq *field, uint64_t *bits, size_t first, uint8_t factor,
                  const uint8_t *values, size_t step, size_t count);

/* sum += factor·term, on vectors. */
void gfb_gfq_axpy(const gfb_gfq *field, uint8_t *restrict sum, uint8_t factor,
                  const uint8_t *restrict term, size_t length);

#endif
