#include "curve/riemann_roch.h"

static size_t u_length(const gfb_space *space) {
    return space->degree + 1;
}

static size_t v_length(const gfb_space *space) {
    return space->curve->genus ? space->degree - space->curve->genus : 0;
}

size_t gfb_row_length(const gfb_space *space) {
    return u_length(space) + v_length(space);
}

/* Column `first + i` of `out` becomes factor·x^i, for i < count. At infinity, where the place's x
 * stands for 1/x, the powers run down instead. */
static void fill_powers(const gfb_gfq *field, gfb_mat out, size_t first, size_t count,
                        gfb_poly factor, const gfb_place *place) {
    for (size_t i = 0; i < count; i++) {
        const size_t column = first + (place->poly.length ? i : count - 1 - i);
        for (size_t row = 0; row < out.rows; row++) gfb_row(out, row)[column] = factor.at[row];
        factor = gfb_poly_mul_mod(field, factor, place->x, place->modulus);
    }
}

/* The map from a function to scale·(u + v·w) at a place. */
static void fill_numerator(gfb_mat out, const gfb_space *space, const gfb_place *place, gfb_poly w,
                           gfb_poly scale) {
    const gfb_gfq *field = space->curve->field;
    fill_powers(field, out, 0, u_length(space), scale, place);
    fill_powers(field, out, u_length(space), v_length(space),
                gfb_poly_mul_mod(field, scale, w, place->modulus), place);
}

gfb_status gfb_row_values(gfb_arena *arena, gfb_mat *map, const gfb_space *space,
                          const gfb_place *place) {
    const gfb_gfq *field = space->curve->field;
    gfb_poly scale = gfb_poly_monomial(1, 0);
    GFB_TRY(gfb_mat_new(arena, map, gfb_place_degree(place), gfb_row_length(space)));
    if (place->poly.length && space->den.length)
        scale = gfb_poly_inverse_mod(
            field, gfb_poly_compose_mod(field, space->den, place->x, place->modulus),
            place->modulus);
    fill_numerator(*map, space, place, place->w, scale);
    return GFB_OK;
}

gfb_status gfb_space_values(gfb_arena *arena, gfb_mat *values, const gfb_space *space,
                            const gfb_place *place) {
    const gfb_gfq *field = space->curve->field;
    gfb_mat map, columns;
    GFB_TRY(gfb_row_values(arena, &map, space, place));
    gfb_arena work = {0};
    gfb_status status = gfb_mat_transpose(&work, &columns, space->functions);
    if (status == GFB_OK) status = gfb_mat_mul(arena, field, values, map, columns);
    gfb_arena_free(&work);
    return status;
}

/* The functions over space->den with no poles but these, and which vanish at `zero`, if given. */
static gfb_status find_functions(gfb_arena *arena, gfb_space *space, const gfb_place *const *poles,
                                 size_t pole_count, const gfb_place *zero) {
    const gfb_curve *curve = space->curve;
    const gfb_poly one = gfb_poly_monomial(1, 0);
    size_t rows = space->degree + (zero ? gfb_place_degree(zero) : 0), used = 0;
    gfb_mat conditions;
    GFB_TRY(gfb_mat_new(arena, &conditions, rows, gfb_row_length(space)));
    for (size_t i = 0; curve->genus && i < pole_count; i++) {
        gfb_mat block = gfb_mat_rows(conditions, used, gfb_place_degree(poles[i]));
        fill_numerator(block, space, poles[i], gfb_poly_add(poles[i]->w, curve->h), one);
        used += block.rows;
    }
    if (zero)
        fill_numerator(gfb_mat_rows(conditions, used, gfb_place_degree(zero)), space, zero, zero->w,
                       one);
    return gfb_mat_kernel(arena, curve->field, &space->functions, conditions);
}

gfb_status gfb_space_of_pole(gfb_arena *arena, gfb_space *space, const gfb_curve *curve,
                             const gfb_place *pole, const gfb_place *q) {
    *space = (gfb_space){curve, pole->poly.length - 1, .den = pole->poly};
    GFB_TRY(find_functions(arena, space, &pole, 1, NULL));
    if (space->functions.rows != gfb_place_degree(q))
        return GFB_FAIL(GFB_ERR_PLAN, "L(%s) has dimension %zu, not n.", pole->name,
                        space->functions.rows);
    gfb_mat at_q, by_function, normaliser;
    GFB_TRY(gfb_space_values(arena, &at_q, space, q));
    GFB_TRY(gfb_mat_transpose(arena, &by_function, at_q));
    GFB_TRY(gfb_mat_invert(arena, curve->field, &normaliser, by_function, "Evaluation at Q"));
    return gfb_mat_mul(arena, curve->field, &space->functions, normaliser, space->functions);
}

static gfb_poly u_part(const gfb_space *space, size_t function) {
    return gfb_poly_from(gfb_row(space->functions, function), u_length(space));
}

static gfb_poly v_part(const gfb_space *space, size_t function) {
    return gfb_poly_from(gfb_row(space->functions, function) + u_length(space), v_length(space));
}

/* Write a function of `space` over the denominator of `sum`, which has the further factor `other`.
 */
static void widen(uint8_t *row, const gfb_space *sum, const gfb_space *space, size_t function,
                  gfb_poly other) {
    const gfb_gfq *field = sum->curve->field;
    gfb_poly u = gfb_poly_product(field, u_part(space, function), other);
    gfb_poly v = gfb_poly_product(field, v_part(space, function), other);
    memcpy(row, u.at, u_length(sum));
    memcpy(row + u_length(sum), v.at, v_length(sum));
}

gfb_status gfb_space_of_sum(gfb_arena *arena, gfb_space *sum, const gfb_space spaces[2],
                            const gfb_place *const poles[2], const gfb_place *q) {
    const gfb_curve *curve = spaces[0].curve;
    const size_t n = gfb_place_degree(q), shared = 2 * n - 1, dimension = shared + curve->genus;
    *sum = (gfb_space){curve, spaces[0].degree + spaces[1].degree,
                       .den = gfb_poly_product(curve->field, spaces[0].den, spaces[1].den)};
    GFB_TRY(find_functions(arena, sum, poles, 2, q));
    const gfb_mat vanishing = sum->functions;

    gfb_mat candidates, columns;
    GFB_TRY(gfb_mat_new(arena, &candidates, shared + vanishing.rows, gfb_row_length(sum)));
    for (size_t j = 0; j < n; j++) widen(gfb_row(candidates, j), sum, &spaces[0], j, spaces[1].den);
    for (size_t j = 1; j < n; j++)
        widen(gfb_row(candidates, n + j - 1), sum, &spaces[1], j, spaces[0].den);
    memcpy(gfb_row(candidates, shared), vanishing.entries, vanishing.rows * vanishing.cols);

    /* The pivot columns of the transpose are the candidates that raise the rank. */
    GFB_TRY(gfb_mat_transpose(arena, &columns, candidates));
    if (gfb_mat_reduce(curve->field, columns) != dimension)
        return GFB_FAIL(GFB_ERR_PLAN, "L(D1+D2) does not have dimension 2n+g-1.");
    for (size_t j = shared; j < dimension; j++)
        memmove(gfb_row(candidates, j), gfb_row(candidates, gfb_mat_pivot(columns, j)),
                candidates.cols);
    sum->functions = gfb_mat_rows(candidates, 0, dimension);
    return GFB_OK;
}

gfb_status gfb_space_publish(gfb_arena *arena, gfb_basis *basis, const gfb_space *space,
                             size_t first, size_t count) {
    const gfb_curve *curve = space->curve;
    gfb_mat a, b;
    GFB_TRY(gfb_mat_new(arena, &a, count, curve->genus ? u_length(space) : 0));
    GFB_TRY(gfb_mat_new(arena, &b, count, u_length(space)));
    for (size_t j = 0; j < count; j++) {
        gfb_poly of_y = gfb_poly_product(curve->field, v_part(space, first + j), curve->h);
        memcpy(gfb_row(a, j), of_y.at, a.cols);
        memcpy(gfb_row(b, j), gfb_row(space->functions, first + j), b.cols);
    }
    *basis = (gfb_basis){.a = gfb_mat_publish(a), .b = gfb_mat_publish(b)};
    return gfb_poly_publish(arena, &basis->den, space->den, space->den.length);
}
