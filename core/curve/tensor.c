/* A small product is a sum of r terms weight_i·form_i(u)·form_i(v). Only the linear forms are
 * designed here; the weights are solved from the products of all basis pairs. */
#include "curve/tensor.h"

#include "algebra/gfq_matrix.h"
#include "algebra/poly.h"
#include "algebra/ring.h"

enum { GF4_MODULUS = 0x7, KARATSUBA = 3 };

unsigned gfb_place_cost(unsigned k, size_t degree) {
    static const uint8_t over_gf2[GFB_MAX_PLACE_DEGREE + 1] = {0, 1, 3, 6, 9, 13, 15, 0, 24};
    if (degree > GFB_MAX_PLACE_DEGREE || k * degree > GFB_MAX_RESIDUE_BITS) return 0;
    if (k == 1) return over_gf2[degree];
    unsigned needed = 2 * (unsigned)degree - 1, points = (1U << k) + 1;
    return needed <= points ? needed : points + (needed - points) / 2 * KARATSUBA;
}

/* Evaluate at infinity and at the points of GF(q). When those run out, reduce modulo irreducible
 * quadratics, and multiply there by Karatsuba's rule. */
void gfb_interpolation_forms(const gfb_gfq *field, gfb_mat forms) {
    size_t row = 0;
    gfb_row(forms, row++)[forms.cols - 1] = 1;
    for (uint64_t index = field->q; row < forms.rows; index++) {
        gfb_poly modulus = gfb_poly_numbered(field, index);
        if (modulus.at[modulus.length - 1] != 1 || !gfb_poly_irreducible(field, modulus)) continue;
        for (size_t j = 0; j < forms.cols; j++) {
            gfb_poly residue = gfb_poly_mod(field, gfb_poly_monomial(1, j), modulus);
            gfb_row(forms, row)[j] = residue.at[0];
            if (modulus.length == 2) continue;
            gfb_row(forms, row + 1)[j] = residue.at[1];
            gfb_row(forms, row + 2)[j] = residue.at[0] ^ residue.at[1];
        }
        row += modulus.length == 2 ? 1 : KARATSUBA;
    }
}

/* Over GF(2) at odd degree: sums of coefficients, one bit each. Degree 5 is Montgomery's rule. */
static void odd_binary_forms(gfb_mat forms) {
    static const uint8_t to_three[] = {1, 2, 3, 4, 5, 6};
    static const uint8_t five[] = {1, 2, 8, 16, 3, 24, 17, 13, 22, 27, 23, 29, 31};
    const uint8_t *sums = forms.cols == 5 ? five : to_three;
    for (size_t i = 0; i < forms.rows; i++)
        for (size_t j = 0; j < forms.cols; j++) gfb_row(forms, i)[j] = sums[i] >> j & 1;
}

/* Over GF(2) at even degree: take coordinates over GF(4), interpolate there, and then spend three
 * products on each product in GF(4). */
static gfb_status even_binary_forms(gfb_arena *work, gfb_mat forms, gfb_poly modulus_poly) {
    uint32_t modulus = 0;
    for (size_t i = 0; i < modulus_poly.length; i++) modulus |= (uint32_t)modulus_poly.at[i] << i;
    const uint32_t omega = gfb_small_root(GF4_MODULUS, modulus);
    gfb_gfq gf4;
    gfb_mat outer;
    GFB_TRY(gfb_gfq_new(work, &gf4, GF4_MODULUS));
    GFB_TRY(gfb_mat_new(work, &outer, forms.rows / KARATSUBA, forms.cols / 2));
    gfb_interpolation_forms(&gf4, outer);
    for (uint32_t index = 1; index < 1U << forms.cols; index++) {
        gfb_poly coordinates = gfb_poly_numbered(&gf4, index);
        uint32_t element = 0;
        for (size_t j = 0; j < coordinates.length; j++)
            element ^= gfb_small_mul(gfb_small_evaluate(coordinates.at[j], omega, modulus), 1U << j,
                                     modulus);
        if (element & (element - 1)) continue; /* only basis elements give columns */
        for (size_t i = 0; i < outer.rows; i++) {
            unsigned value = 0;
            for (size_t j = 0; j < outer.cols; j++)
                value ^= gfb_gfq_mul(&gf4, gfb_row(outer, i)[j], coordinates.at[j]);
            for (unsigned sum = 1; sum <= KARATSUBA; sum++)
                gfb_row(forms, KARATSUBA * i + sum - 1)[gfb_degree_var(element)] =
                    (uint8_t)__builtin_parity(value & sum);
        }
    }
    return GFB_OK;
}

/* Row i of `weights` is weight_i, as an element of the residue field. */
static gfb_status small_product(gfb_arena *work, const gfb_gfq *field, gfb_mat *forms,
                                gfb_mat *weights, gfb_poly modulus) {
    const size_t degree = modulus.length - 1;
    GFB_TRY(gfb_mat_new(work, forms, gfb_place_cost(field->k, degree), degree));
    if (field->k > 1)
        gfb_interpolation_forms(field, *forms);
    else if (degree % 2)
        odd_binary_forms(*forms);
    else
        GFB_TRY(even_binary_forms(work, *forms, modulus));

    gfb_mat terms, products;
    GFB_TRY(gfb_mat_new(work, &terms, degree * degree, forms->rows));
    GFB_TRY(gfb_mat_new(work, &products, degree * degree, degree));
    for (size_t pair = 0; pair < terms.rows; pair++) {
        size_t i = pair / degree, j = pair % degree;
        for (size_t r = 0; r < forms->rows; r++)
            gfb_row(terms, pair)[r] =
                gfb_gfq_mul(field, gfb_row(*forms, r)[i], gfb_row(*forms, r)[j]);
        gfb_poly product = gfb_poly_mod(field, gfb_poly_monomial(1, i + j), modulus);
        memcpy(gfb_row(products, pair), product.at, degree);
    }
    return gfb_mat_solve(work, field, weights, terms, products);
}

static gfb_matrix rows_of(gfb_matrix matrix, size_t first, size_t count) {
    return (gfb_matrix){count, matrix.cols, matrix.entries + first * matrix.cols};
}

static gfb_status expand(gfb_arena *arena, gfb_arena *work, gfb_plan *tensor, const gfb_gfq *field,
                         const gfb_plan *plan) {
    const size_t n = plan->decode.rows;
    size_t count = 0;
    for (size_t p = 0; p < plan->place_count; p++)
        count += gfb_place_cost(field->k, plan->place_moduli[p].length - 1);
    gfb_mat x, y, z, combine;
    GFB_TRY(gfb_mat_new(arena, &x, count, n));
    GFB_TRY(gfb_mat_new(arena, &y, count, n));
    GFB_TRY(gfb_mat_new(arena, &z, n, count));
    GFB_TRY(gfb_mat_new(work, &combine, plan->decode.cols, count));
    for (size_t p = 0, row = 0, term = 0; p < plan->place_count; p++) {
        const gfb_polynomial modulus = plan->place_moduli[p];
        gfb_mat forms, weights;
        GFB_TRY(small_product(work, field, &forms, &weights,
                              gfb_poly_from(modulus.coefficients, modulus.length)));
        gfb_mat_add_product(field, gfb_mat_rows(x, term, forms.rows), gfb_mat_publish(forms),
                            rows_of(plan->encode_x, row, forms.cols));
        gfb_mat_add_product(field, gfb_mat_rows(y, term, forms.rows), gfb_mat_publish(forms),
                            rows_of(plan->encode_y, row, forms.cols));
        for (size_t r = 0; r < forms.rows; r++)
            for (size_t j = 0; j < forms.cols; j++)
                gfb_row(combine, row + j)[term + r] = gfb_row(weights, r)[j];
        row += forms.cols;
        term += forms.rows;
    }
    gfb_mat_add_product(field, z, plan->decode, gfb_mat_publish(combine));
    *tensor = (gfb_plan){plan->base_modulus, plan->modulus,     count, NULL, gfb_mat_publish(x),
                         gfb_mat_publish(y), gfb_mat_publish(z)};
    return GFB_OK;
}

gfb_status gfb_plan_expand(gfb_arena *arena, gfb_plan *tensor, const gfb_gfq *field,
                           const gfb_plan *plan) {
    gfb_arena work = {0};
    gfb_status status = expand(arena, &work, tensor, field, plan);
    gfb_arena_free(&work);
    return status;
}
