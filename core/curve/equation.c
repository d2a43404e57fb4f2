/* Reads a curve's equation. */
#include "curve/curve.h"

enum { MAX_LENGTH = 2048, MAX_DEGREE = 80, MAX_DEPTH = 8, Y_POWERS = 3 };

/* (of_y[0] + of_y[1]·y + of_y[2]·y^2) / den. */
typedef struct expression {
    gfb_poly of_y[Y_POWERS], den;
} expression;

typedef struct parser {
    gfb_scanner text;
    const gfb_gfq *field;
    unsigned depth;
} parser;

static expression monomial(uint8_t coefficient, size_t x_power, size_t y_power) {
    expression value = {.den = gfb_poly_monomial(1, 0)};
    value.of_y[y_power] = gfb_poly_monomial(coefficient, x_power);
    return value;
}

/* Cancel common factors, and keep degrees low enough for the next product. */
static gfb_status simplify(parser *self, expression *value) {
    gfb_poly common = value->den;
    for (size_t i = 0; i < Y_POWERS; i++)
        common = gfb_poly_gcd(self->field, common, value->of_y[i]);
    value->den = gfb_poly_quotient(self->field, value->den, common);
    size_t length = value->den.length;
    for (size_t i = 0; i < Y_POWERS; i++) {
        value->of_y[i] = gfb_poly_quotient(self->field, value->of_y[i], common);
        length = gfb_max(length, value->of_y[i].length);
    }
    if (length <= MAX_DEGREE + 1) return GFB_OK;
    gfb_scan_complain(&self->text, "the degree in x passes the limit of 80");
    return GFB_ERR_LIMIT;
}

static gfb_status add(parser *self, expression *sum, const expression *term) {
    for (size_t i = 0; i < Y_POWERS; i++)
        sum->of_y[i] = gfb_poly_add(gfb_poly_product(self->field, sum->of_y[i], term->den),
                                    gfb_poly_product(self->field, term->of_y[i], sum->den));
    sum->den = gfb_poly_product(self->field, sum->den, term->den);
    return simplify(self, sum);
}

static gfb_status multiply(parser *self, expression *product, const expression *factor) {
    expression result = {.den = gfb_poly_product(self->field, product->den, factor->den)};
    for (size_t i = 0; i < Y_POWERS; i++)
        for (size_t j = 0; j < Y_POWERS; j++) {
            gfb_poly term = gfb_poly_product(self->field, product->of_y[i], factor->of_y[j]);
            if (!term.length) continue;
            if (i + j >= Y_POWERS) return GFB_SCAN_FAIL(&self->text, "the degree in y passes 2");
            result.of_y[i + j] = gfb_poly_add(result.of_y[i + j], term);
        }
    *product = result;
    return simplify(self, product);
}

static gfb_status take_reciprocal(parser *self, expression *value) {
    if (!value->of_y[0].length || value->of_y[1].length || value->of_y[2].length)
        return GFB_SCAN_FAIL(&self->text, "a divisor must be a nonzero function of x alone");
    *value = (expression){.of_y = {value->den}, .den = value->of_y[0]};
    return GFB_OK;
}

static gfb_status read_sum(parser *self, expression *sum);

static gfb_status read_atom(parser *self, expression *value) {
    gfb_scanner *text = &self->text;
    int next = gfb_scan_peek(text);
    if (gfb_scan_accept(text, "(")) {
        if (++self->depth > MAX_DEPTH) return GFB_SCAN_FAIL(text, "brackets nest more than 8 deep");
        GFB_TRY(read_sum(self, value));
        self->depth--;
        return gfb_scan_accept(text, ")") ? GFB_OK : GFB_SCAN_FAIL(text, "expected )");
    }
    if (next == 'a' && self->field->k == 1) return GFB_SCAN_FAIL(text, "GF(2) has no element a");
    if (next == 'a' || next == 'x' || next == 'y') {
        text->next++;
        *value = monomial(next == 'a' ? 2 : 1, next == 'x', next == 'y');
        return GFB_OK;
    }
    if (next < '0' || next > '9') return GFB_SCAN_FAIL(text, "expected x, y, a, a number or (");
    gfb_scanner before = *text;
    uint32_t number = 0;
    GFB_TRY(gfb_scan_number(text, &number));
    if (number >= self->field->q) return GFB_SCAN_FAIL(&before, "this number is not in GF(q)");
    *value = monomial((uint8_t)number, 0, 0);
    return GFB_OK;
}

static gfb_status read_power(parser *self, expression *power) {
    GFB_TRY(read_atom(self, power));
    if (!gfb_scan_power(&self->text)) return GFB_OK;
    uint32_t exponent = 0;
    GFB_TRY(gfb_scan_exponent(&self->text, &exponent));
    if (exponent == UINT32_MAX) return GFB_SCAN_FAIL(&self->text, "the exponent is too large");
    expression square = *power;
    for (*power = monomial(1, 0, 0); exponent; exponent >>= 1) {
        if (exponent & 1) GFB_TRY(multiply(self, power, &square));
        if (exponent > 1) GFB_TRY(multiply(self, &square, &square));
    }
    return GFB_OK;
}

static gfb_status read_product(parser *self, expression *product) {
    GFB_TRY(read_power(self, product));
    for (int next; (next = gfb_scan_peek(&self->text)) && strchr("*/(axy", next);) {
        expression factor;
        self->text.next += next == '*' || next == '/';
        GFB_TRY(read_power(self, &factor));
        if (next == '/') GFB_TRY(take_reciprocal(self, &factor));
        GFB_TRY(multiply(self, product, &factor));
    }
    return GFB_OK;
}

static gfb_status read_sum(parser *self, expression *sum) {
    GFB_TRY(read_product(self, sum));
    while (gfb_scan_accept(&self->text, "+") || gfb_scan_accept(&self->text, "-")) {
        expression term;
        GFB_TRY(read_product(self, &term));
        GFB_TRY(add(self, sum, &term));
    }
    return GFB_OK;
}

gfb_status gfb_curve_parse(gfb_curve *curve, const gfb_gfq *field, const char *text) {
    if (strnlen(text, MAX_LENGTH + 1) > MAX_LENGTH)
        return GFB_FAIL(GFB_ERR_LIMIT, "The curve is longer than the limit of %d bytes.",
                        MAX_LENGTH);
    if (gfb_text_is(text, "line")) {
        *curve = (gfb_curve){.field = field};
        return GFB_OK;
    }
    parser self = {{"curve", text, text}, field, 0};
    expression left, right;
    GFB_TRY(read_sum(&self, &left));
    if (!gfb_scan_accept(&self.text, "="))
        return GFB_SCAN_FAIL(&self.text, "expected =, as in y^2+y=x^5");
    GFB_TRY(read_sum(&self, &right));
    if (gfb_scan_peek(&self.text)) return GFB_SCAN_FAIL(&self.text, "expected + or the end");
    GFB_TRY(add(&self, &left, &right));
    if (!left.of_y[1].length || !left.of_y[2].length)
        return GFB_FAIL(GFB_ERR_SPEC, "The curve needs terms in both y^2 and y, as in y^2+y=x^5.");
    /* c2·y^2 + c1·y + c0 = 0 is w^2 + c1·w = c0·c2, for w = c2·y. */
    return gfb_curve_smooth(curve, field, left.of_y[1],
                            gfb_poly_product(field, left.of_y[0], left.of_y[2]));
}
