/* Public polynomials over GF(q), passed by value. */
#ifndef GFB_ALGEBRA_POLY_H
#define GFB_ALGEBRA_POLY_H

#include "algebra/gfq.h"
#include "support/random.h"
#include "support/text.h"

/* The longest product in set-up has the degree of D1 + D2, plus the genus and a little. */
enum { GFB_POLY_CAPACITY = 2 * GFB_MAX_PLAN_N + 4 * GFB_MAX_GENUS };

/* Coefficients from `length` on are zero, and the one before is not. */
typedef struct gfb_poly {
    size_t length;
    uint8_t at[GFB_POLY_CAPACITY];
} gfb_poly;

gfb_poly gfb_poly_from(const uint8_t *coefficients, size_t length);
gfb_poly gfb_poly_monomial(uint8_t coefficient, size_t exponent);

/* The polynomial whose coefficients are the digits of `index` in base q. */
gfb_poly gfb_poly_numbered(const gfb_gfq *field, uint64_t index);

/* A monic polynomial of this degree. */
gfb_poly gfb_poly_draw(const gfb_gfq *field, gfb_rng *rng, size_t degree);

bool gfb_poly_equal(gfb_poly a, gfb_poly b);
gfb_poly gfb_poly_add(gfb_poly a, gfb_poly b);
gfb_poly gfb_poly_scale(const gfb_gfq *field, gfb_poly a, uint8_t factor);
gfb_poly gfb_poly_product(const gfb_gfq *field, gfb_poly a, gfb_poly b);
gfb_poly gfb_poly_derivative(gfb_poly a);
gfb_poly gfb_poly_quotient(const gfb_gfq *field, gfb_poly a, gfb_poly divisor);
gfb_poly gfb_poly_mod(const gfb_gfq *field, gfb_poly a, gfb_poly modulus);
gfb_poly gfb_poly_mul_mod(const gfb_gfq *field, gfb_poly a, gfb_poly b, gfb_poly modulus);

/* Monic, unless both are zero. */
gfb_poly gfb_poly_gcd(const gfb_gfq *field, gfb_poly a, gfb_poly b);

/* `a` must be prime to the modulus. */
gfb_poly gfb_poly_inverse_mod(const gfb_gfq *field, gfb_poly a, gfb_poly modulus);

/* a^(2^times). */
gfb_poly gfb_poly_square_mod(const gfb_gfq *field, gfb_poly a, size_t times, gfb_poly modulus);

/* a(point). */
gfb_poly gfb_poly_compose_mod(const gfb_gfq *field, gfb_poly a, gfb_poly point, gfb_poly modulus);

/* The product of the distinct irreducible factors of lowest degree, and that degree. */
gfb_poly gfb_poly_lowest_factors(const gfb_gfq *field, gfb_poly a, size_t *degree);

bool gfb_poly_irreducible(const gfb_gfq *field, gfb_poly a);

/* Write in the variable x, in brackets if `as_factor` and they are needed. */
void gfb_poly_write(gfb_writer *writer, gfb_poly a, bool as_factor);

#endif
