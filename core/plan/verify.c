#include "plan/verify.h"

#include "algebra/gf2x.h"
#include "algebra/gfq_matrix.h"
#include "algebra/poly.h"
#include "support/validate.h"

gfb_polynomial gfb_plan_place_modulus(const gfb_plan *plan, size_t place) {
    static const uint8_t t[] = {0, 1};
    return plan->place_moduli ? plan->place_moduli[place] : (gfb_polynomial){2, t};
}

static gfb_status check_entries(const gfb_gfq *field, const uint8_t *entries, size_t count,
                                const char *name) {
    if (!entries) return GFB_FAIL(GFB_ERR_ARGUMENT, "The plan has no %s.", name);
    for (size_t i = 0; i < count; i++)
        if (entries[i] >= field->q)
            return GFB_FAIL(GFB_ERR_PLAN, "The plan's %s holds %u, which is not in GF(%u).", name,
                            entries[i], field->q);
    return GFB_OK;
}

static gfb_status check_modulus(const gfb_gfq *field, gfb_polynomial modulus, size_t max_degree,
                                const char *name) {
    if (modulus.length > max_degree + 1)
        return GFB_FAIL(GFB_ERR_LIMIT, "The plan's %s has degree %zu; the limit is %zu.", name,
                        modulus.length - 1, max_degree);
    GFB_TRY(check_entries(field, modulus.coefficients, modulus.length, name));
    if (modulus.length < 2 || modulus.coefficients[modulus.length - 1] != 1)
        return GFB_FAIL(GFB_ERR_PLAN, "The plan's %s is not monic of degree 1 or more.", name);
    if (!gfb_poly_irreducible(field, gfb_poly_from(modulus.coefficients, modulus.length)))
        return GFB_FAIL(GFB_ERR_PLAN, "The plan's %s is reducible.", name);
    return GFB_OK;
}

static gfb_status check_matrix(const gfb_gfq *field, gfb_matrix matrix, size_t rows, size_t cols,
                               const char *name) {
    if (matrix.rows != rows || matrix.cols != cols)
        return GFB_FAIL(GFB_ERR_PLAN, "The plan's %s is %zu by %zu, and should be %zu by %zu.",
                        name, matrix.rows, matrix.cols, rows, cols);
    return check_entries(field, matrix.entries, rows * cols, name);
}

static gfb_status check_shape(const gfb_gfq *field, const gfb_plan *plan) {
    GFB_TRY(check_modulus(field, plan->modulus, GFB_MAX_PLAN_N, "modulus"));
    size_t n = plan->modulus.length - 1, rows = 0;
    for (size_t p = 0; p < plan->place_count; p++) {
        gfb_polynomial modulus = gfb_plan_place_modulus(plan, p);
        GFB_TRY(check_modulus(field, modulus, 32 / field->k, "place modulus"));
        rows += modulus.length - 1;
        if (rows > GFB_MAX_PLAN_ROWS)
            return GFB_FAIL(GFB_ERR_LIMIT, "The plan has more rows than the limit of %d.",
                            GFB_MAX_PLAN_ROWS);
    }
    GFB_TRY(check_matrix(field, plan->encode_x, rows, n, "left encoder"));
    GFB_TRY(check_matrix(field, plan->encode_y, rows, n, "right encoder"));
    return check_matrix(field, plan->decode, n, rows, "decoder");
}

/* product = u ⊙ v. */
static void multiply_values(const gfb_gfq *field, const gfb_plan *plan, uint8_t *product,
                            const uint8_t *u, const uint8_t *v) {
    for (size_t p = 0, row = 0; p < plan->place_count; p++) {
        const gfb_polynomial modulus = gfb_plan_place_modulus(plan, p);
        const size_t degree = modulus.length - 1;
        uint8_t wide[64] = {0};
        for (size_t i = 0; i < degree; i++)
            gfb_gfq_axpy(field, wide + i, u[row + i], v + row, degree);
        for (size_t i = degree - 1; i--;)
            gfb_gfq_axpy(field, wide + i, wide[i + degree], modulus.coefficients, degree);
        memcpy(product + row, wide, degree);
        row += degree;
    }
}

static gfb_status columns_of(gfb_arena *work, gfb_mat *columns, gfb_matrix matrix) {
    return gfb_mat_transpose(work, columns,
                             (gfb_mat){matrix.rows, matrix.cols, (uint8_t *)matrix.entries});
}

/* Both sides are bilinear over GF(q), so agreement on the pairs (b^i, b^j) is a proof. */
static gfb_status verify(gfb_arena *work, const gfb_plan *plan) {
    gfb_gfq field;
    GFB_TRY(gfb_gfq_new(work, &field, plan->base_modulus));
    GFB_TRY(check_shape(&field, plan));
    gfb_mat left, right, decoder;
    GFB_TRY(columns_of(work, &left, plan->encode_x));
    GFB_TRY(columns_of(work, &right, plan->encode_y));
    GFB_TRY(columns_of(work, &decoder, plan->decode));
    const size_t n = left.rows;
    const gfb_poly modulus = gfb_poly_from(plan->modulus.coefficients, n + 1);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            uint8_t values[GFB_MAX_PLAN_ROWS] = {0}, product[GFB_MAX_PLAN_N] = {0};
            multiply_values(&field, plan, values, gfb_row(left, i), gfb_row(right, j));
            gfb_mat_add_product(&field, (gfb_mat){1, n, product},
                                (gfb_matrix){1, decoder.rows, values}, gfb_mat_publish(decoder));
            gfb_poly expected = gfb_poly_mod(&field, gfb_poly_monomial(1, i + j), modulus);
            for (size_t c = 0; c < n; c++)
                if (product[c] != expected.at[c])
                    return GFB_FAIL(GFB_ERR_PLAN,
                                    "The plan fails on the basis pair (%zu, %zu): coordinate %zu "
                                    "of b^%zu * b^%zu comes out as %u, and should be %u.",
                                    i, j, c, i, j, product[c], expected.at[c]);
        }
    return GFB_OK;
}

gfb_status gfb_plan_verify(const gfb_plan *plan) {
    GFB_REQUIRE(plan);
    if (plan->base_modulus < 3 || plan->base_modulus > 0x1ff ||
        !gfb_gf2x_irreducible(&(gfb_bits){{plan->base_modulus}}))
        return GFB_FAIL(GFB_ERR_PLAN,
                        "The plan's base modulus 0x%x is not irreducible of degree 1 to 8.",
                        plan->base_modulus);
    gfb_arena work = {0};
    gfb_status status = verify(&work, plan);
    gfb_arena_free(&work);
    return status;
}
