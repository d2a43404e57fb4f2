#include "curve/curve.h"

/* w becomes w + s. */
static void translate(gfb_curve *curve, gfb_poly s) {
    curve->g = gfb_poly_add(curve->g, gfb_poly_product(curve->field, s, gfb_poly_add(s, curve->h)));
}

/* The model is singular over the common roots of h and h'^2·g + g'^2. Over their product p, adding
 * a square root of g to w makes p^2 divide g, and then w can be divided by p. */
static bool remove_finite_singularity(gfb_curve *curve) {
    const gfb_gfq *field = curve->field;
    if (curve->h.length == 1) return false;
    gfb_poly dh = gfb_poly_square_mod(field, gfb_poly_derivative(curve->h), 1, curve->h);
    gfb_poly dg = gfb_poly_square_mod(field, gfb_poly_derivative(curve->g), 1, curve->h);
    gfb_poly test = gfb_poly_add(gfb_poly_mul_mod(field, dh, curve->g, curve->h), dg);
    gfb_poly singular = gfb_poly_gcd(field, curve->h, test);
    if (singular.length == 1) return false;
    size_t degree = 0;
    gfb_poly p = gfb_poly_lowest_factors(field, singular, &degree);
    translate(curve, gfb_poly_square_mod(field, curve->g, degree * field->k - 1, p));
    curve->h = gfb_poly_quotient(field, curve->h, p);
    curve->g = gfb_poly_quotient(field, curve->g, gfb_poly_product(field, p, p));
    return true;
}

/* The order of w's pole at infinity, which is the genus plus one on a smooth model. */
static size_t weight(const gfb_curve *curve) {
    return gfb_max(curve->h.length - 1, curve->g.length / 2);
}

/* The same test and cure, in the variable 1/x. */
static bool remove_infinite_singularity(gfb_curve *curve) {
    const gfb_gfq *field = curve->field;
    size_t d = weight(curve);
    if (d == 0 || curve->h.at[d]) return false;
    uint8_t root = curve->g.at[2 * d];
    for (unsigned i = 1; i < field->k; i++) root = gfb_gfq_mul(field, root, root);
    if (gfb_gfq_mul(field, curve->h.at[d - 1], root) != curve->g.at[2 * d - 1]) return false;
    translate(curve, gfb_poly_monomial(root, d));
    return true;
}

gfb_status gfb_curve_smooth(gfb_curve *curve, const gfb_gfq *field, gfb_poly h, gfb_poly g) {
    *curve = (gfb_curve){field, 0, h, g};
    while (remove_finite_singularity(curve)) continue;
    while (remove_infinite_singularity(curve)) continue;
    size_t d = weight(curve);
    if (d == 0)
        return GFB_FAIL(GFB_ERR_SPEC, "The equation splits into two lines, so it is not a curve.");
    if (d == 1)
        return GFB_FAIL(GFB_ERR_SPEC, "The curve has genus 0, so it is the projective line: ask "
                                      "for the curve \"line\".");
    if (d - 1 > GFB_MAX_GENUS)
        return GFB_FAIL(GFB_ERR_LIMIT, "The curve has genus %zu; the limit is %d.", d - 1,
                        GFB_MAX_GENUS);
    curve->genus = (unsigned)d - 1;
    return GFB_OK;
}

void gfb_curve_fraction(const gfb_curve *curve, gfb_poly *num, gfb_poly *den) {
    const gfb_gfq *field = curve->field;
    gfb_poly square = gfb_poly_product(field, curve->h, curve->h);
    gfb_poly common = gfb_poly_gcd(field, square, curve->g);
    common = gfb_poly_scale(field, common, square.at[square.length - 1]);
    *num = gfb_poly_quotient(field, curve->g, common);
    *den = gfb_poly_quotient(field, square, common);
}

char *gfb_curve_equation(gfb_arena *arena, const gfb_curve *curve) {
    gfb_poly num, den;
    gfb_curve_fraction(curve, &num, &den);
    gfb_writer text = {.arena = arena};
    gfb_write(&text, "y^2+y=");
    gfb_poly_write(&text, num, den.length > 1);
    if (den.length > 1) {
        gfb_write(&text, "/");
        gfb_poly_write(&text, den, true);
    }
    return text.characters;
}
