#include "algebra/poly.h"

static void trim(gfb_poly *a) {
    while (a->length && !a->at[a->length - 1]) a->length--;
}

gfb_poly gfb_poly_from(const uint8_t *coefficients, size_t length) {
    gfb_poly a = {.length = length};
    memcpy(a.at, coefficients, length);
    trim(&a);
    return a;
}

gfb_poly gfb_poly_monomial(uint8_t coefficient, size_t exponent) {
    gfb_poly a = {.length = coefficient ? exponent + 1 : 0};
    a.at[exponent] = coefficient;
    return a;
}

gfb_poly gfb_poly_numbered(const gfb_gfq *field, uint64_t index) {
    gfb_poly a = {0};
    for (; index; index >>= field->k) a.at[a.length++] = (uint8_t)(index & (field->q - 1));
    return a;
}

gfb_poly gfb_poly_draw(const gfb_gfq *field, gfb_rng *rng, size_t degree) {
    gfb_poly a = gfb_poly_monomial(1, degree);
    for (size_t i = 0; i < degree; i++) a.at[i] = (uint8_t)gfb_rng_below(rng, field->q);
    return a;
}

bool gfb_poly_equal(gfb_poly a, gfb_poly b) {
    return a.length == b.length && memcmp(a.at, b.at, a.length) == 0;
}

gfb_poly gfb_poly_add(gfb_poly a, gfb_poly b) {
    for (size_t i = 0; i < b.length; i++) a.at[i] ^= b.at[i];
    a.length = gfb_max(a.length, b.length);
    trim(&a);
    return a;
}

gfb_poly gfb_poly_scale(const gfb_gfq *field, gfb_poly a, uint8_t factor) {
    for (size_t i = 0; i < a.length; i++) a.at[i] = gfb_gfq_mul(field, a.at[i], factor);
    trim(&a);
    return a;
}

gfb_poly gfb_poly_product(const gfb_gfq *field, gfb_poly a, gfb_poly b) {
    gfb_poly product = {.length = a.length && b.length ? a.length + b.length - 1 : 0};
    for (size_t i = 0; i < b.length; i++)
        gfb_gfq_axpy(field, product.at + i, b.at[i], a.at, a.length);
    return product;
}

gfb_poly gfb_poly_derivative(gfb_poly a) {
    gfb_poly derivative = {.length = a.length};
    for (size_t i = 1; i < a.length; i += 2) derivative.at[i - 1] = a.at[i];
    trim(&derivative);
    return derivative;
}

/* Leaves the remainder in `a`. */
static gfb_poly divide(const gfb_gfq *field, gfb_poly *a, const gfb_poly *divisor) {
    gfb_poly quotient = {0};
    if (a->length < divisor->length) return quotient;
    uint8_t normaliser = field->inverse[divisor->at[divisor->length - 1]];
    quotient.length = a->length - divisor->length + 1;
    for (size_t i = quotient.length; i--;) {
        quotient.at[i] = gfb_gfq_mul(field, a->at[i + divisor->length - 1], normaliser);
        gfb_gfq_axpy(field, a->at + i, quotient.at[i], divisor->at, divisor->length);
    }
    trim(a);
    return quotient;
}

gfb_poly gfb_poly_quotient(const gfb_gfq *field, gfb_poly a, gfb_poly divisor) {
    return divide(field, &a, &divisor);
}

gfb_poly gfb_poly_mod(const gfb_gfq *field, gfb_poly a, gfb_poly modulus) {
    divide(field, &a, &modulus);
    return a;
}

gfb_poly gfb_poly_mul_mod(const gfb_gfq *field, gfb_poly a, gfb_poly b, gfb_poly modulus) {
    divide(field, &a, &modulus);
    divide(field, &b, &modulus);
    return gfb_poly_mod(field, gfb_poly_product(field, a, b), modulus);
}

gfb_poly gfb_poly_gcd(const gfb_gfq *field, gfb_poly a, gfb_poly b) {
    gfb_poly *high = &a, *low = &b;
    while (low->length) {
        divide(field, high, low);
        gfb_poly *remainder = high;
        high = low;
        low = remainder;
    }
    if (!high->length) return *high;
    return gfb_poly_scale(field, *high, field->inverse[high->at[high->length - 1]]);
}

gfb_poly gfb_poly_inverse_mod(const gfb_gfq *field, gfb_poly a, gfb_poly modulus) {
    /* remainder[i] = factor[i]·a, modulo the modulus. */
    gfb_poly remainder[2] = {gfb_poly_mod(field, a, modulus), modulus};
    gfb_poly factor[2] = {gfb_poly_monomial(1, 0), {0}};
    int low = 0;
    for (; remainder[low].length > 1; low = !low) {
        gfb_poly quotient = divide(field, &remainder[!low], &remainder[low]);
        factor[!low] = gfb_poly_add(factor[!low], gfb_poly_product(field, factor[low], quotient));
    }
    return gfb_poly_scale(field, factor[low], field->inverse[remainder[low].at[0]]);
}

gfb_poly gfb_poly_square_mod(const gfb_gfq *field, gfb_poly a, size_t times, gfb_poly modulus) {
    divide(field, &a, &modulus);
    while (times-- && a.length) {
        gfb_poly square = {.length = 2 * a.length - 1};
        for (size_t i = 0; i < a.length; i++)
            square.at[2 * i] = gfb_gfq_mul(field, a.at[i], a.at[i]);
        a = gfb_poly_mod(field, square, modulus);
    }
    return a;
}

gfb_poly gfb_poly_compose_mod(const gfb_gfq *field, gfb_poly a, gfb_poly point, gfb_poly modulus) {
    gfb_poly value = {0};
    for (size_t i = a.length; i--;)
        value = gfb_poly_add(gfb_poly_mul_mod(field, value, point, modulus),
                             gfb_poly_monomial(a.at[i], 0));
    return value;
}

/* x^(q^d) - x is the product of the irreducible polynomials whose degree divides d. */
gfb_poly gfb_poly_lowest_factors(const gfb_gfq *field, gfb_poly a, size_t *degree) {
    const gfb_poly x = gfb_poly_monomial(1, 1);
    gfb_poly power = x;
    for (*degree = 1; 2 * *degree < a.length; ++*degree) {
        power = gfb_poly_square_mod(field, power, field->k, a);
        gfb_poly factors = gfb_poly_gcd(field, a, gfb_poly_add(power, x));
        if (factors.length > 1) return factors;
    }
    *degree = a.length - 1;
    return a;
}

bool gfb_poly_irreducible(const gfb_gfq *field, gfb_poly a) {
    size_t degree = 0;
    if (a.length > 1) gfb_poly_lowest_factors(field, a, &degree);
    return a.length > 1 && degree == a.length - 1;
}

void gfb_poly_write(gfb_writer *writer, gfb_poly a, bool as_factor) {
    size_t bits = 0;
    for (size_t i = 0; i < a.length; i++) bits += (size_t)__builtin_popcount(a.at[i]);
    bool bracketed = as_factor && bits > 1;
    gfb_write(writer, "%s", bracketed ? "(" : "");
    for (size_t i = a.length; i--;)
        if (a.at[i]) gfb_write_term(writer, i + 1 == a.length, a.at[i], 'x', i);
    gfb_write(writer, "%s", bracketed ? ")" : "");
}
