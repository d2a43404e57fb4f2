/* The schoolbook product: the reference that set-up uses and that checks everything else. */
#ifndef GFB_ALGEBRA_RING_H
#define GFB_ALGEBRA_RING_H

#include "algebra/bits.h"
#include "support/arena.h"

enum { GFB_MAX_BASE_DEGREE = 16, GFB_BASE_GF2 = 0x3, GFB_AES_MODULUS = 0x11b };

/* GF(2^k)[b]/(Q), with coordinate j in bits [jk, jk+k). A plain binary modulus has k = 1. It is a
 * field when Q is irreducible. */
typedef struct gfb_ring {
    uint32_t base;    /* the modulus of GF(2^k), in a */
    unsigned k, n, m; /* m = k·n */
    bool fan_paar;    /* instead, the Fan-Paar tower of m bits: k = 1, and `tail` is unused */
    gfb_bits tail;    /* Q - b^n */
} gfb_ring;

gfb_ring gfb_ring_new(uint32_t base, unsigned n, const gfb_bits *tail);

/* GF(2)[b]/(modulus). */
gfb_ring gfb_binary_ring(const gfb_bits *modulus);

/* The ring with a monic modulus whose coefficients take a byte each. */
gfb_ring gfb_ring_from_polynomial(uint32_t base, gfb_polynomial modulus);

bool gfb_ring_equal(const gfb_ring *a, const gfb_ring *b);

static inline bool gfb_ring_is_binary(const gfb_ring *ring) {
    return ring->k == 1 && !ring->fan_paar;
}

/* The class of b. */
gfb_bits gfb_ring_generator(const gfb_ring *ring);

/* multiples[i] = a^i·x, for i < k. */
void gfb_ring_base_multiples(const gfb_ring *ring, gfb_bits *multiples, const gfb_bits *x);

/* x·y, in constant time. */
gfb_bits gfb_ring_mul(const gfb_ring *ring, const gfb_bits *x, const gfb_bits *y);

/* x·y, in a time that grows with the degree of y. */
gfb_bits gfb_ring_mul_var(const gfb_ring *ring, const gfb_bits *x, const gfb_bits *y);

/* x^(2^times). */
gfb_bits gfb_ring_square_var(const gfb_ring *ring, const gfb_bits *x, unsigned times);

/* The modulus, as a spec. NULL if memory runs out. */
char *gfb_ring_text(gfb_arena *arena, const gfb_ring *ring);

/* x·y modulo a binary polynomial of degree 1 to 31, in constant time. */
uint32_t gfb_small_mul(uint32_t x, uint32_t y, uint32_t modulus);

/* The binary polynomial `coefficients` at `point`, modulo `modulus`. */
uint32_t gfb_small_evaluate(uint32_t coefficients, uint32_t point, uint32_t modulus);

/* The modulus of gf(2^bits), for 1, 2, 4 or 8 bits: the subfields of the AES field. */
uint32_t gfb_standard_modulus(unsigned bits);

/* The least root of `polynomial` modulo `modulus`, which must have one. */
uint32_t gfb_small_root(uint32_t polynomial, uint32_t modulus);

#endif
