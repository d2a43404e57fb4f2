#include "algebra/ring.h"

#include "support/text.h"

gfb_ring gfb_ring_new(uint32_t base, unsigned n, const gfb_bits *tail) {
    unsigned k = (unsigned)gfb_degree_var(base);
    return (gfb_ring){k == 1 ? GFB_BASE_GF2 : base, k, n, k * n, false, *tail};
}

gfb_ring gfb_binary_ring(const gfb_bits *modulus) {
    gfb_bits tail = *modulus;
    unsigned degree = (unsigned)gfb_top_bit_var(tail.word, GFB_COUNT(tail.word));
    gfb_flip_bit(tail.word, degree);
    return gfb_ring_new(GFB_BASE_GF2, degree, &tail);
}

gfb_ring gfb_ring_from_polynomial(uint32_t base, gfb_polynomial modulus) {
    gfb_bits tail = {{0}};
    size_t k = (size_t)gfb_degree_var(base), n = modulus.length - 1;
    for (size_t j = 0; j < n; j++) gfb_xor_bits(tail.word, j * k, k, modulus.coefficients[j]);
    return gfb_ring_new(base, (unsigned)n, &tail);
}

bool gfb_ring_equal(const gfb_ring *a, const gfb_ring *b) {
    return a->base == b->base && a->n == b->n && a->fan_paar == b->fan_paar &&
           gfb_bits_equal_var(&a->tail, &b->tail);
}

gfb_bits gfb_ring_generator(const gfb_ring *ring) {
    return ring->n == 1 ? ring->tail : gfb_unit_bits(ring->k);
}

uint32_t gfb_small_mul(uint32_t x, uint32_t y, uint32_t modulus) {
    int degree = gfb_degree_var(modulus);
    uint32_t product = 0;
    for (int bit = degree - 1; bit >= 0; bit--) {
        product = product << 1 ^ (x & (uint32_t)gfb_mask(y >> bit));
        product ^= modulus & (uint32_t)gfb_mask(product >> degree);
    }
    return product;
}

uint32_t gfb_small_evaluate(uint32_t coefficients, uint32_t point, uint32_t modulus) {
    uint32_t value = 0;
    for (int bit = gfb_degree_var(coefficients); bit >= 0; bit--)
        value = gfb_small_mul(value, point, modulus) ^ (coefficients >> bit & 1);
    return value;
}

uint32_t gfb_standard_modulus(unsigned bits) {
    return bits == 1 ? GFB_BASE_GF2 : bits == 2 ? 0x7 : bits == 4 ? 0x13 : GFB_AES_MODULUS;
}

uint32_t gfb_small_root(uint32_t polynomial, uint32_t modulus) {
    uint32_t root = 0;
    while (gfb_small_evaluate(polynomial, root, modulus)) root++;
    return root;
}

void gfb_ring_base_multiples(const gfb_ring *ring, gfb_bits *multiples, const gfb_bits *x) {
    const size_t k = ring->k;
    multiples[0] = *x;
    for (size_t i = 1; i < k; i++) {
        multiples[i] = (gfb_bits){{0}};
        for (size_t at = 0; at < ring->m; at += k) {
            uint32_t doubled = gfb_get_bits(multiples[i - 1].word, at, k) << 1;
            doubled ^= ring->base & (uint32_t)gfb_mask(doubled >> k);
            gfb_xor_bits(multiples[i].word, at, k, doubled);
        }
    }
}

/* Horner's rule over the lowest `length` coordinates of y: z = z·b + y_j·x, where b^n = tail. */
static gfb_bits tower_mul(const gfb_ring *ring, const gfb_bits *x, const gfb_bits *y,
                          size_t length) {
    const size_t k = ring->k, words = gfb_words_for(ring->m);
    gfb_bits of_x[GFB_MAX_BASE_DEGREE], of_tail[GFB_MAX_BASE_DEGREE], z = {{0}};
    gfb_ring_base_multiples(ring, of_x, x);
    gfb_ring_base_multiples(ring, of_tail, &ring->tail);
    for (size_t j = length; j--;) {
        uint32_t overflow = gfb_get_bits(z.word, ring->m - k, k);
        uint32_t coordinate = gfb_get_bits(y->word, j * k, k);
        gfb_xor_bits(z.word, ring->m - k, k, overflow);
        for (size_t i = words - 1; i > 0; i--)
            z.word[i] = z.word[i] << k | z.word[i - 1] >> (64 - k);
        z.word[0] <<= k;
        for (size_t i = 0; i < k; i++) {
            gfb_xor_masked(z.word, of_tail[i].word, gfb_mask(overflow >> i), words);
            gfb_xor_masked(z.word, of_x[i].word, gfb_mask(coordinate >> i), words);
        }
    }
    gfb_wipe(of_x, k * sizeof of_x[0]);
    return z;
}

/* x times the top generator X of the Fan-Paar tower of `bits`, where X^2 = X'·X + 1 and X' is the
 * generator one level down: (x0 + x1·X)·X = x1 + (x0 + x1·X')·X. */
static uint64_t fan_paar_times_generator(uint64_t x, unsigned bits) {
    if (bits == 1) return x;
    uint64_t low = x & gfb_last_word_mask(bits / 2), high = x >> bits / 2;
    return high | (low ^ fan_paar_times_generator(high, bits / 2)) << bits / 2;
}

static uint64_t fan_paar_mul(uint64_t x, uint64_t y, unsigned bits);

/* One level of the tower, by Karatsuba's rule on halves of `half` bits. */
static void fan_paar_level(uint64_t z[2], const uint64_t x[2], const uint64_t y[2], unsigned half) {
    uint64_t high = fan_paar_mul(x[1], y[1], half);
    z[0] = fan_paar_mul(x[0], y[0], half) ^ high;
    z[1] = fan_paar_mul(x[0] ^ x[1], y[0] ^ y[1], half) ^ z[0];
    z[1] ^= fan_paar_times_generator(high, half);
}

static uint64_t fan_paar_mul(uint64_t x, uint64_t y, unsigned bits) {
    if (bits == 1) return x & y;
    unsigned half = bits / 2;
    uint64_t low = gfb_last_word_mask(half), z[2];
    fan_paar_level(z, (uint64_t[]){x & low, x >> half}, (uint64_t[]){y & low, y >> half}, half);
    return z[0] | z[1] << half;
}

gfb_bits gfb_ring_mul(const gfb_ring *ring, const gfb_bits *x, const gfb_bits *y) {
    if (!ring->fan_paar) return tower_mul(ring, x, y, ring->n);
    gfb_bits z = {{0}};
    if (ring->m == 128)
        fan_paar_level(z.word, x->word, y->word, 64);
    else
        z.word[0] = fan_paar_mul(x->word[0], y->word[0], ring->m);
    return z;
}

gfb_bits gfb_ring_mul_var(const gfb_ring *ring, const gfb_bits *x, const gfb_bits *y) {
    if (ring->fan_paar) return gfb_ring_mul(ring, x, y);
    int used = gfb_top_bit_var(y->word, gfb_words_for(ring->m)) + 1;
    return tower_mul(ring, x, y, gfb_divide_up((size_t)used, ring->k));
}

gfb_bits gfb_ring_square_var(const gfb_ring *ring, const gfb_bits *x, unsigned times) {
    gfb_bits power = *x;
    while (times--) power = gfb_ring_mul_var(ring, &power, &power);
    return power;
}

char *gfb_ring_text(gfb_arena *arena, const gfb_ring *ring) {
    gfb_writer text = {.arena = arena};
    if (ring->fan_paar) {
        gfb_write(&text, "X_i^2+X_(i-1)*X_i+1 for i < %d, with X_(-1) = 1",
                  gfb_degree_var(ring->m));
        return text.characters;
    }
    gfb_write_term(&text, true, 1, 'x', ring->n);
    for (size_t j = ring->n; j--;) {
        uint32_t coefficient = gfb_get_bits(ring->tail.word, j * ring->k, ring->k);
        if (coefficient) gfb_write_term(&text, false, coefficient, 'x', j);
    }
    if (ring->k > 1) {
        gfb_write(&text, " over ");
        gfb_write_term(&text, true, ring->base, 'x', 0);
    }
    return text.characters;
}
