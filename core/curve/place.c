#include "curve/place.h"

#include "algebra/gfq_matrix.h"
#include "algebra/linear.h"
#include "curve/tensor.h"

enum { RESIDUE_WORDS = 8 * GFB_POLY_CAPACITY / 2 / 64 };

static void pack(uint64_t *words, const gfb_gfq *field, gfb_poly poly) {
    memset(words, 0, sizeof(uint64_t[RESIDUE_WORDS]));
    gfb_gfq_pack(field, words, 0, 1, poly.at, 1, poly.length);
}

/* Solve z^2 + z = c modulo p, a GF(2)-linear equation. *found is false if there is no solution. */
static gfb_status solve_quadratic(gfb_arena *work, const gfb_gfq *field, gfb_poly *z, bool *found,
                                  gfb_poly c, gfb_poly p) {
    const size_t k = field->k, degree = p.length - 1;
    uint64_t image[RESIDUE_WORDS], source[RESIDUE_WORDS];
    gfb_solver solver;
    GFB_TRY(gfb_solver_new(work, &solver, k * degree, k * degree));
    for (size_t bit = 0; bit < k * degree; bit++) {
        gfb_poly unit = gfb_poly_monomial((uint8_t)(1 << bit % k), bit / k);
        pack(image, field, gfb_poly_add(gfb_poly_square_mod(field, unit, 1, p), unit));
        pack(source, field, unit);
        gfb_solver_add(&solver, image, source);
    }
    pack(image, field, c);
    memset(source, 0, sizeof source);
    const uint64_t *solution = gfb_solver_add(&solver, image, source);
    uint8_t coefficients[GFB_POLY_CAPACITY];
    for (size_t i = 0; solution && i < degree; i++)
        coefficients[i] = (uint8_t)gfb_get_bits(solution, i * k, k);
    *found = solution != NULL;
    *z = gfb_poly_from(coefficients, solution ? degree : 0);
    return GFB_OK;
}

/* Rows 1, t, t^2, ... for t = y + shift, as pairs (u, v) = u + v·y, where y^2 = y + c modulo p. */
static void list_powers(const gfb_gfq *field, gfb_mat powers, gfb_poly shift, gfb_poly c,
                        gfb_poly p) {
    const size_t half = powers.cols / 2;
    gfb_poly u = gfb_poly_monomial(1, 0), v = {0};
    for (size_t i = 0; i < powers.rows; i++) {
        memcpy(gfb_row(powers, i), u.at, half);
        memcpy(gfb_row(powers, i) + half, v.at, half);
        gfb_poly next_v = gfb_poly_add(gfb_poly_add(u, v), gfb_poly_mul_mod(field, v, shift, p));
        u = gfb_poly_add(gfb_poly_mul_mod(field, u, shift, p), gfb_poly_mul_mod(field, v, c, p));
        v = next_v;
    }
}

/* Give an inert place's residue field the first generator t = y + shift(x), and write x and y in
 * it. Over a polynomial of degree 1, that is t = y. */
static gfb_status describe_inert(gfb_arena *work, const gfb_gfq *field, gfb_place *place,
                                 gfb_poly c, gfb_poly p) {
    const size_t half = p.length - 1, degree = 2 * half;
    gfb_mat powers, in_t, top;
    GFB_TRY(gfb_mat_new(work, &powers, degree + 1, degree));
    gfb_status status = GFB_ERR_PLAN;
    for (uint64_t index = 0; status == GFB_ERR_PLAN; index++) {
        list_powers(field, powers, gfb_poly_numbered(field, index), c, p);
        status = gfb_mat_invert(work, field, &in_t, gfb_mat_rows(powers, 0, degree), "A basis");
    }
    GFB_TRY(status);
    GFB_TRY(gfb_mat_mul(work, field, &top, gfb_mat_rows(powers, degree, 1), in_t));
    place->kind = GFB_PLACE_INERT;
    place->modulus = gfb_poly_add(gfb_poly_from(top.entries, degree), gfb_poly_monomial(1, degree));
    if (half > 1) place->x = gfb_poly_from(gfb_row(in_t, 1), degree);
    place->y = gfb_poly_from(gfb_row(in_t, half), degree);
    return GFB_OK;
}

/* The places of w^2 + h·w = g over p. The first already holds its polynomial, modulus and x. */
static gfb_status lift(gfb_arena *work, const gfb_gfq *field, gfb_fibre *fibre, gfb_poly h,
                       gfb_poly g, gfb_poly p) {
    gfb_place *first = &fibre->places[0];
    h = gfb_poly_mod(field, h, p);
    if (!h.length) {
        first->kind = GFB_PLACE_RAMIFIED;
        first->w = gfb_poly_square_mod(field, g, field->k * (p.length - 1) - 1, p);
        return GFB_OK;
    }
    gfb_poly c = gfb_poly_mul_mod(
        field, g, gfb_poly_square_mod(field, gfb_poly_inverse_mod(field, h, p), 1, p), p);
    bool split = false;
    GFB_TRY(solve_quadratic(work, field, &first->y, &split, c, p));
    if (split) {
        first->kind = GFB_PLACE_SPLIT;
        fibre->places[fibre->count++] = *first;
        fibre->places[1].y = gfb_poly_add(first->y, gfb_poly_monomial(1, 0));
    } else if (p.length - 1 > GFB_MAX_PLACE_DEGREE) {
        *first = (gfb_place){.kind = GFB_PLACE_INERT,
                             .poly = p,
                             .modulus = gfb_poly_monomial(1, 2 * (p.length - 1))};
        return GFB_OK;
    } else {
        GFB_TRY(describe_inert(work, field, first, c, p));
        h = gfb_poly_compose_mod(field, h, first->x, first->modulus);
    }
    for (size_t i = 0; i < fibre->count; i++)
        fibre->places[i].w = gfb_poly_mul_mod(field, h, fibre->places[i].y, first->modulus);
    return GFB_OK;
}

gfb_status gfb_places_over(gfb_fibre *fibre, const gfb_curve *curve, gfb_poly poly) {
    const gfb_poly t = gfb_poly_monomial(1, 1), p = poly.length ? poly : t;
    fibre->count = 1;
    fibre->places[0] =
        (gfb_place){.poly = poly, .modulus = p, .x = gfb_poly_mod(curve->field, t, p)};
    if (curve->genus == 0) return GFB_OK;
    /* In the variable 1/x, the coefficients of highest weight are the constant terms. */
    const size_t weight = curve->genus + 1;
    gfb_poly h = poly.length ? curve->h : gfb_poly_monomial(curve->h.at[weight], 0);
    gfb_poly g = poly.length ? curve->g : gfb_poly_monomial(curve->g.at[2 * weight], 0);
    gfb_arena work = {0};
    gfb_status status = lift(&work, curve->field, fibre, h, g, p);
    gfb_arena_free(&work);
    return status;
}

/* The polynomial in 1/x, times x^degree. */
static gfb_poly reversed(const gfb_poly *a, size_t degree) {
    uint8_t coefficients[GFB_POLY_CAPACITY];
    for (size_t i = 0; i <= degree; i++) coefficients[i] = a->at[degree - i];
    return gfb_poly_from(coefficients, degree + 1);
}

/* Raising to the residue field's size fixes the value, and pushes all else past the multiplicity.
 */
gfb_poly gfb_local_parameter(const gfb_gfq *field, const gfb_place *place, const gfb_poly *power,
                             gfb_poly value) {
    const size_t degree = gfb_place_degree(place),
                 rounds = gfb_log_up((power->length - 1) / degree);
    value = gfb_poly_square_mod(field, value, rounds * field->k * degree, *power);
    return gfb_poly_mod(field, gfb_poly_add(value, place->modulus), *power);
}

/* One of x and w is made to vary, and Newton's method brings the other back onto the curve. That is
 * w, unless the place is ramified. */
void gfb_place_thicken(gfb_place *thick, const gfb_curve *curve, const gfb_place *place,
                       size_t multiplicity) {
    const gfb_gfq *field = curve->field;
    const bool ramified = place->kind == GFB_PLACE_RAMIFIED;
    *thick = *place;
    if (multiplicity == 1) return;
    for (size_t i = 1; i < multiplicity; i++)
        thick->modulus = gfb_poly_product(field, thick->modulus, place->modulus);
    const gfb_poly *power = &thick->modulus;
    gfb_poly *chosen = ramified ? &thick->w : &thick->x, *solved = ramified ? &thick->x : &thick->w;
    *chosen = gfb_local_parameter(field, place, power, *chosen);
    const gfb_poly h = place->poly.length ? curve->h : reversed(&curve->h, curve->genus + 1);
    const gfb_poly g = place->poly.length ? curve->g : reversed(&curve->g, 2 * curve->genus + 2);
    for (size_t round = 1; curve->genus && round < multiplicity; round++) {
        gfb_poly slope = gfb_poly_compose_mod(field, h, thick->x, *power);
        const gfb_poly error =
            gfb_poly_add(gfb_poly_mul_mod(field, gfb_poly_add(thick->w, slope), thick->w, *power),
                         gfb_poly_compose_mod(field, g, thick->x, *power));
        if (ramified) {
            slope = gfb_poly_compose_mod(field, gfb_poly_derivative(h), thick->x, *power);
            slope =
                gfb_poly_add(gfb_poly_mul_mod(field, slope, thick->w, *power),
                             gfb_poly_compose_mod(field, gfb_poly_derivative(g), thick->x, *power));
        }
        *solved = gfb_poly_add(
            *solved,
            gfb_poly_mul_mod(field, error, gfb_poly_inverse_mod(field, slope, *power), *power));
    }
}

gfb_status gfb_poly_publish(gfb_arena *arena, gfb_polynomial *copy, gfb_poly poly, size_t length) {
    copy->length = length;
    GFB_NEED(copy->coefficients = gfb_arena_copy(arena, poly.at, length));
    return GFB_OK;
}

gfb_status gfb_place_publish(gfb_arena *arena, const gfb_curve_place **copy, const gfb_curve *curve,
                             const gfb_place *place) {
    static const char *const kinds[] = {"finite", "split", "inert", "ramified"};
    const size_t degree = gfb_place_degree(place);
    gfb_curve_place *out = NULL;
    GFB_NEW(arena, out, 1);
    *copy = out;
    GFB_NEED(out->name = gfb_arena_format(arena, "%s", place->name));
    out->kind = place->poly.length ? kinds[place->kind] : "infinite";
    out->bilinear = gfb_place_cost(curve->field->k, degree);
    GFB_TRY(gfb_poly_publish(arena, &out->modulus, place->modulus, degree + 1));
    if (place->poly.length) {
        GFB_TRY(gfb_poly_publish(arena, &out->poly, place->poly, place->poly.length));
        GFB_TRY(gfb_poly_publish(arena, &out->x, place->x, degree));
    }
    if (place->kind == GFB_PLACE_SPLIT || place->kind == GFB_PLACE_INERT)
        GFB_TRY(gfb_poly_publish(arena, &out->y, place->y, degree));
    return GFB_OK;
}
