#include "field/modulus.h"

enum { MAX_DEPTH = 8 };

typedef struct parser {
    gfb_scanner *text;
    uint32_t base;
    unsigned k, depth;
    int variable; /* 0 until it is first met */
} parser;

typedef struct term {
    uint32_t coefficient;
    uint64_t exponent;
} term;

gfb_status gfb_refuse_degree(gfb_scanner *text) {
    gfb_scan_complain(text, "the field is larger than the limit, GF(2^2048)");
    return GFB_ERR_LIMIT;
}

bool gfb_at_over(gfb_scanner text) {
    return gfb_scan_accept(&text, "over");
}

static bool is_letter(int character) {
    return character >= 'a' && character <= 'z';
}

static bool accept_plus(gfb_scanner *text) {
    return gfb_scan_accept(text, "+") || gfb_scan_accept(text, "-");
}

static uint32_t small_power(uint32_t x, uint32_t exponent, uint32_t modulus) {
    uint32_t power = 1;
    for (; exponent; exponent >>= 1, x = gfb_small_mul(x, x, modulus))
        if (exponent & 1) power = gfb_small_mul(power, x, modulus);
    return power;
}

static gfb_status read_term(parser *self, term *product);

static gfb_status read_bracket(parser *self, uint32_t *sum) {
    if (++self->depth > MAX_DEPTH)
        return GFB_SCAN_FAIL(self->text, "brackets nest more than 8 deep");
    *sum = 0;
    do {
        gfb_scanner before = *self->text;
        term next;
        GFB_TRY(read_term(self, &next));
        if (next.exponent) return GFB_SCAN_FAIL(&before, "brackets may hold only a coefficient");
        *sum ^= next.coefficient;
    } while (accept_plus(self->text));
    self->depth--;
    return gfb_scan_accept(self->text, ")") ? GFB_OK : GFB_SCAN_FAIL(self->text, "expected + or )");
}

static gfb_status read_atom(parser *self, term *atom) {
    gfb_scanner *text = self->text;
    const int next = gfb_scan_peek(text);
    gfb_scanner before = *text;
    *atom = (term){1, 0};
    if (gfb_scan_accept(text, "(")) return read_bracket(self, &atom->coefficient);
    if (next >= '0' && next <= '9') {
        GFB_TRY(gfb_scan_number(text, &atom->coefficient));
        if (atom->coefficient >> self->k == 0) return GFB_OK;
        return GFB_SCAN_FAIL(&before, self->k > 1 ? "this coefficient is not in the base field"
                                                  : "a coefficient must be 0 or 1, because only "
                                                    "characteristic 2 is served");
    }
    if (!is_letter(next) || gfb_at_over(before)) return GFB_SCAN_FAIL(text, "expected a term");
    text->next++;
    if (next == 'a' && self->k > 1) {
        atom->coefficient = 2;
        return GFB_OK;
    }
    if (self->variable && self->variable != next)
        return GFB_SCAN_FAIL(&before, self->k > 1 ? "a second variable; coefficients are in a"
                                                  : "a second variable; a tower needs \"over\" "
                                                    "and the modulus of its base");
    self->variable = next;
    atom->exponent = 1;
    return GFB_OK;
}

static bool accept_times(gfb_scanner *text) {
    const int next = gfb_scan_peek(text);
    return gfb_scan_accept(text, "*") || next == '(' || (is_letter(next) && !gfb_at_over(*text));
}

static gfb_status read_term(parser *self, term *product) {
    gfb_scanner *text = self->text;
    *product = (term){1, 0};
    do {
        gfb_scanner before = *text;
        term factor;
        uint32_t power = 1;
        GFB_TRY(read_atom(self, &factor));
        if (factor.exponent && product->exponent)
            return GFB_SCAN_FAIL(&before, "expected + before this term");
        if (gfb_scan_power(text)) GFB_TRY(gfb_scan_exponent(text, &power));
        product->exponent += factor.exponent * power;
        if (product->exponent * self->k > GFB_MAX_DEGREE) return gfb_refuse_degree(&before);
        if (power == UINT32_MAX) return GFB_SCAN_FAIL(&before, "the exponent is too large");
        product->coefficient = gfb_small_mul(
            product->coefficient, small_power(factor.coefficient, power, self->base), self->base);
    } while (accept_times(text));
    return GFB_OK;
}

/* The ring of a polynomial whose coefficients take k bits each. */
static gfb_status finish(gfb_scanner *start, gfb_ring *ring, gfb_bits *polynomial, uint32_t base) {
    const int k = gfb_degree_var(base);
    const int top = gfb_top_bit_var(polynomial->word, GFB_COUNT(polynomial->word));
    if (top < k) return GFB_SCAN_FAIL(start, "a modulus needs a degree of 1 or more");
    if (top % k) return GFB_SCAN_FAIL(start, "the leading coefficient of a modulus must be 1");
    gfb_flip_bit(polynomial->word, (size_t)top);
    *ring = gfb_ring_new(base, (unsigned)(top / k), polynomial);
    return GFB_OK;
}

gfb_status gfb_read_polynomial(gfb_scanner *text, gfb_ring *ring, uint32_t base) {
    parser self = {text, base, (unsigned)gfb_degree_var(base), 0, 0};
    gfb_scanner start = *text;
    gfb_bits polynomial = {{0}};
    do {
        gfb_scanner before = *text;
        term next;
        GFB_TRY(read_term(&self, &next));
        const size_t at = (size_t)next.exponent * self.k;
        if (next.coefficient && gfb_get_bits(polynomial.word, at, self.k) == next.coefficient)
            return GFB_SCAN_FAIL(&before, "this term stands twice, and would cancel");
        gfb_xor_bits(polynomial.word, at, self.k, next.coefficient);
    } while (accept_plus(text));
    const int next = gfb_scan_peek(text);
    if (next && next != ')' && !gfb_at_over(*text))
        return GFB_SCAN_FAIL(text, next >= '0' && next <= '9' ? "expected ^ or + before this number"
                                                              : "expected + or the end");
    return finish(&start, ring, &polynomial, base);
}

gfb_status gfb_read_integer_modulus(gfb_scanner *text, gfb_ring *ring, unsigned radix) {
    gfb_scanner start = *text;
    gfb_bits polynomial = {{0}};
    const char *expected = radix == 16 ? "expected a hex digit"
                           : radix == 2
                               ? "expected a binary digit"
                               : "expected a decimal digit; a modulus in hex goes after 0x";
    do {
        uint64_t carry = (unsigned)gfb_hex_digit(gfb_scan_peek(text));
        if (carry >= radix) return GFB_SCAN_FAIL(text, expected);
        for (size_t i = 0; i <= GFB_MAX_WORDS; i++) {
            const uint64_t low = (polynomial.word[i] & UINT32_MAX) * radix + carry;
            const uint64_t high = (polynomial.word[i] >> 32) * radix + (low >> 32);
            polynomial.word[i] = high << 32 | (low & UINT32_MAX);
            carry = high >> 32;
        }
        if (polynomial.word[GFB_MAX_WORDS] > 1) return gfb_refuse_degree(&start);
        text->next++;
        gfb_scan_accept(text, "_");
    } while (gfb_scan_peek(text) && gfb_scan_peek(text) != ')');
    return finish(&start, ring, &polynomial, GFB_BASE_GF2);
}

gfb_status gfb_read_exponents(gfb_scanner *text, gfb_ring *ring) {
    gfb_scanner start = *text;
    gfb_bits polynomial = {{0}};
    const char *closing = gfb_scan_accept(text, "[") ? "]" : gfb_scan_accept(text, "(") ? ")" : "";
    do {
        if (gfb_scan_accept(text, "-1")) break; /* OpenSSL ends its lists so */
        gfb_scanner before = *text;
        uint32_t exponent = 0;
        GFB_TRY(gfb_scan_number(text, &exponent));
        if (exponent > GFB_MAX_DEGREE) return gfb_refuse_degree(&before);
        if (gfb_bit(polynomial.word, exponent))
            return GFB_SCAN_FAIL(&before, "this exponent stands twice. A list of coefficients does "
                                          "not say which end is highest: write a polynomial");
        gfb_flip_bit(polynomial.word, exponent);
    } while (gfb_scan_accept(text, ",") ||
             (gfb_scan_peek(text) >= '0' && gfb_scan_peek(text) <= '9'));
    if (!gfb_scan_accept(text, closing)) return GFB_SCAN_FAIL(text, "expected a closing bracket");
    polynomial.word[0] |= 1; /* standards leave it out, as every modulus has it */
    return finish(&start, ring, &polynomial, GFB_BASE_GF2);
}
