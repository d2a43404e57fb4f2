#include "algebra/gf2x.h"

int gfb_gf2x_degree(const gfb_bits *polynomial) {
    return gfb_top_bit_var(polynomial->word, GFB_COUNT(polynomial->word));
}

/* sum += term·x^shift, where `degree` is the degree of term. */
static void add_shifted(uint64_t *sum, const uint64_t *term, int degree, size_t shift) {
    if (degree < 0) return;
    size_t words = (size_t)degree / 64 + 1, bits = shift % 64;
    uint64_t carry = 0;
    sum += shift / 64;
    for (size_t i = 0; i < words; i++) {
        sum[i] ^= term[i] << bits | carry;
        carry = term[i] >> 1 >> (63 - bits);
    }
    if (carry) sum[words] ^= carry;
}

/* Euclid's algorithm. Returns whether the gcd is 1, and then *inverse·element = 1. */
static bool invert(gfb_bits *inverse, const gfb_bits *element, const gfb_bits *modulus) {
    /* remainder[i] = factor[i]·element, modulo the modulus. */
    gfb_bits remainder[2] = {*element, *modulus}, factor[2] = {{{1}}, {{0}}};
    int degree[2] = {gfb_gf2x_degree(element), gfb_gf2x_degree(modulus)};
    for (;;) {
        int high = degree[1] > degree[0], low = !high;
        if (degree[low] <= 0) {
            int last = degree[low] < 0 ? high : low;
            *inverse = factor[last];
            return degree[last] == 0;
        }
        size_t shift = (size_t)(degree[high] - degree[low]);
        add_shifted(remainder[high].word, remainder[low].word, degree[low], shift);
        add_shifted(factor[high].word, factor[low].word, gfb_gf2x_degree(&factor[low]), shift);
        degree[high] = gfb_top_bit_var(remainder[high].word, (size_t)degree[high] / 64 + 1);
    }
}

gfb_bits gfb_gf2x_inverse(const gfb_bits *element, const gfb_bits *modulus) {
    gfb_bits inverse;
    invert(&inverse, element, modulus);
    return inverse;
}

/* Move bit i to bit 2i. */
static uint64_t spread(uint32_t half) {
    uint64_t word = half;
    word = (word | word << 16) & 0x0000ffff0000ffff;
    word = (word | word << 8) & 0x00ff00ff00ff00ff;
    word = (word | word << 4) & 0x0f0f0f0f0f0f0f0f;
    word = (word | word << 2) & 0x3333333333333333;
    return (word | word << 1) & 0x5555555555555555;
}

/* Square modulo a polynomial of this degree, whose product by x^i is shifted[i]. */
static void square(gfb_bits *x, const gfb_bits shifted[64], size_t degree) {
    const size_t words = degree / 64 + 1;
    uint64_t wide[2 * GFB_COUNT(x->word)];
    for (size_t i = 0; i < 2 * words; i++) wide[i] = spread(gfb_get_bits(x->word, 32 * i, 32));
    for (int top = 2 * (int)degree;
         (top = gfb_top_bit_var(wide, (size_t)top / 64 + 1)) >= (int)degree;) {
        size_t shift = (size_t)top - degree;
        gfb_xor_words(wide + shift / 64, shifted[shift % 64].word, (degree + shift % 64) / 64 + 1);
    }
    memcpy(x->word, wide, 8 * words);
}

static bool is_prime(size_t number) {
    for (size_t divisor = 2; divisor * divisor <= number; divisor++)
        if (number % divisor == 0) return false;
    return number > 1;
}

/* Rabin's test: f of degree m is irreducible exactly when it divides x^(2^m) - x, and is prime to
 * x^(2^(m/p)) - x for each prime p dividing m. A few more gcds find small factors early. */
bool gfb_gf2x_irreducible(const gfb_bits *polynomial) {
    int signed_degree = gfb_gf2x_degree(polynomial);
    if (signed_degree <= 1) return signed_degree == 1;
    const size_t degree = (size_t)signed_degree;
    gfb_bits shifted[64] = {{{0}}}, power = {{2}}, unused;
    for (size_t i = 0; i < 64; i++)
        add_shifted(shifted[i].word, polynomial->word, signed_degree, i);
    for (size_t i = 1; i < degree; i++) {
        square(&power, shifted, degree);
        if (i > 16 && (degree % i != 0 || !is_prime(degree / i))) continue;
        gfb_bits difference = power;
        difference.word[0] ^= 2;
        if (!invert(&unused, &difference, polynomial)) return false;
    }
    square(&power, shifted, degree);
    return gfb_bits_equal_var(&power, &(gfb_bits){{2}});
}

gfb_bits gfb_sparse_modulus(unsigned degree) {
    gfb_bits modulus = gfb_unit_bits(degree);
    if (degree > 1) modulus.word[0] |= 1;
    for (size_t i = 0; i < 3 && gfb_sparse_exponents[degree][i]; i++)
        gfb_flip_bit(modulus.word, gfb_sparse_exponents[degree][i]);
    return modulus;
}
