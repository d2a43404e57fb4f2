#include "plan/verify.h"

#include "algebra/flat.h"
#include "algebra/gf2x.h"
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
    gfb_status status = GFB_OK;
    if (modulus.length <= GFB_MAX_PLAN_N + 1) {
        if (!gfb_poly_irreducible(field, gfb_poly_from(modulus.coefficients, modulus.length)))
            status = GFB_ERR_SPEC;
    } else {
        const gfb_ring ring = gfb_ring_from_polynomial(field->modulus, modulus);
        gfb_arena work = {0};
        status = gfb_flatten(&work, &(gfb_flat){0}, &ring, false);
        gfb_arena_free(&work);
    }
    if (status != GFB_ERR_SPEC) return status;
    return GFB_FAIL(GFB_ERR_PLAN, "The plan's %s is reducible.", name);
}

static gfb_status check_matrix(const gfb_gfq *field, gfb_matrix matrix, size_t rows, size_t cols,
                               const char *name) {
    if (matrix.rows != rows || matrix.cols != cols)
        return GFB_FAIL(GFB_ERR_PLAN, "The plan's %s is %zu by %zu, and should be %zu by %zu.",
                        name, matrix.rows, matrix.cols, rows, cols);
    return check_entries(field, matrix.entries, rows * cols, name);
}

static gfb_status check_shape(const gfb_gfq *field, const gfb_plan *plan) {
    GFB_TRY(check_modulus(field, plan->modulus,
                          gfb_min(GFB_MAX_FEWEST_N, GFB_MAX_DEGREE / field->k), "modulus"));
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

/* A matrix over GF(q), as a map on bits. */
static gfb_status map_of(gfb_arena *work, gfb_linear *map, const gfb_gfq *field,
                         gfb_matrix matrix) {
    GFB_TRY(gfb_linear_new(work, map, field->k * matrix.cols, field->k * matrix.rows));
    for (size_t bit = 0; bit < map->inputs; bit++)
        gfb_gfq_pack(field, gfb_image(map, bit), 0, (uint8_t)(1 << bit % field->k),
                     matrix.entries + bit / field->k, matrix.cols, matrix.rows);
    return GFB_OK;
}

/* With the left operand fixed at b^i, all that follows the right encoder is one linear map. `used`
 * marks the bits that it does not drop. */
static void fix_left(const gfb_linear *rest, uint64_t *used, const gfb_gfq *field,
                     const gfb_plan *plan, const gfb_linear *decode, size_t i) {
    const size_t k = field->k, n = plan->encode_x.cols;
    memset(rest->images, 0, 8 * rest->inputs * rest->words);
    memset(used, 0, 8 * gfb_words_for(rest->inputs));
    for (size_t p = 0, row = 0, degree = 0; p < plan->place_count; p++, row += degree) {
        const gfb_polynomial modulus = gfb_plan_place_modulus(plan, p);
        uint8_t value[33] = {0}; /* the left one, times t for each row so far */
        degree = modulus.length - 1;
        for (size_t c = 0; c < degree; c++) value[c] = plan->encode_x.entries[(row + c) * n + i];
        gfb_linear own = *decode;
        own.images = gfb_image(decode, row * k), own.inputs = degree * k;
        for (size_t bit = row * k; bit < (row + degree) * k; bit++) {
            uint64_t product = 0;
            gfb_gfq_pack(field, &product, 0, (uint8_t)(1 << bit % k), value, 1, degree);
            gfb_linear_add_var(&own, gfb_image(rest, bit), &product);
            if (product) gfb_flip_bit(used, bit);
            if ((bit + 1) % k) continue;
            memmove(value + 1, value, degree), value[0] = 0;
            gfb_gfq_axpy(field, value, value[degree], modulus.coefficients, degree);
        }
    }
}

static gfb_status refuse_pair(size_t i, size_t j, size_t k, const gfb_bits *found,
                              const gfb_bits *expected) {
    size_t c = 0;
    while (gfb_get_bits(found->word, c * k, k) == gfb_get_bits(expected->word, c * k, k)) c++;
    return GFB_FAIL(GFB_ERR_PLAN,
                    "The plan fails on the basis pair (%zu, %zu): coordinate %zu "
                    "of b^%zu * b^%zu comes out as %u, and should be %u.",
                    i, j, c, i, j, gfb_get_bits(found->word, c * k, k),
                    gfb_get_bits(expected->word, c * k, k));
}

/* Both sides are bilinear over GF(q), so agreement on the pairs (b^i, b^j) is a proof. */
static gfb_status verify(gfb_arena *work, const gfb_plan *plan) {
    gfb_gfq field;
    GFB_TRY(gfb_gfq_new(work, &field, plan->base_modulus));
    GFB_TRY(check_shape(&field, plan));
    const gfb_ring ring = gfb_ring_from_polynomial(plan->base_modulus, plan->modulus);
    const gfb_bits b = gfb_ring_generator(&ring);
    gfb_linear right, decode, rest;
    gfb_bits *powers = NULL;
    uint64_t *used = NULL;
    GFB_TRY(map_of(work, &right, &field, plan->encode_y));
    GFB_TRY(map_of(work, &decode, &field, plan->decode));
    GFB_TRY(gfb_linear_new(work, &rest, decode.inputs, decode.outputs));
    GFB_NEW(work, powers, 2 * (size_t)ring.n);
    GFB_NEW(work, used, 2 * right.words);
    powers[0].word[0] = 1;
    for (size_t i = 1; i < 2 * (size_t)ring.n; i++)
        powers[i] = gfb_ring_mul_var(&ring, &powers[i - 1], &b);
    for (size_t i = 0; i < ring.n; i++) {
        fix_left(&rest, used, &field, plan, &decode, i);
        for (size_t j = 0; j < ring.n; j++) {
            uint64_t *values = used + right.words;
            gfb_bits product = {{0}};
            for (size_t w = 0; w < right.words; w++)
                values[w] = gfb_image(&right, j * field.k)[w] & used[w];
            gfb_linear_add_var(&rest, product.word, values);
            if (!gfb_bits_equal_var(&product, &powers[i + j]))
                return refuse_pair(i, j, field.k, &product, &powers[i + j]);
        }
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
