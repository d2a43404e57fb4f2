#include "curve/setup.h"

#include "curve/riemann_roch.h"
#include "curve/tensor.h"

/* Stack the values of the basis of L(D1+D2) at each place. */
static gfb_status build_t(gfb_arena *arena, gfb_arena *work, gfb_mat *t, const gfb_space *sum,
                          const gfb_choice *choice) {
    GFB_TRY(gfb_mat_new(arena, t, sum->functions.rows, sum->functions.rows));
    for (size_t p = 0, row = 0; p < choice->place_count; p++) {
        gfb_mat values;
        GFB_TRY(gfb_space_values(work, &values, sum, choice->places[p]));
        memcpy(gfb_row(*t, row), values.entries, values.rows * values.cols);
        row += values.rows;
    }
    return GFB_OK;
}

/* Column 0 of T, for the constant function, and then n-1 columns from `second`. */
static gfb_status take_encoder(gfb_arena *arena, gfb_matrix *encoder, gfb_mat t, size_t n,
                               size_t second) {
    gfb_mat columns;
    GFB_TRY(gfb_mat_new(arena, &columns, t.rows, n));
    for (size_t i = 0; i < t.rows; i++) {
        gfb_row(columns, i)[0] = gfb_row(t, i)[0];
        memcpy(gfb_row(columns, i) + 1, gfb_row(t, i) + second, n - 1);
    }
    *encoder = gfb_mat_publish(columns);
    return GFB_OK;
}

static gfb_status publish_choice(gfb_arena *arena, gfb_construction *out,
                                 const gfb_choice *choice) {
    const gfb_curve *curve = choice->curve;
    out->q = curve->field->q;
    out->n = (unsigned)gfb_place_degree(&choice->q);
    out->genus = curve->genus;
    out->subfield = curve->field->k;
    if (curve->genus) {
        gfb_poly num, den;
        gfb_curve_fraction(curve, &num, &den);
        GFB_TRY(gfb_poly_publish(arena, &out->num, num, num.length));
        GFB_TRY(gfb_poly_publish(arena, &out->den, den, den.length));
        GFB_NEED(out->equation = gfb_curve_equation(arena, curve));
    }
    GFB_TRY(gfb_place_publish(arena, &out->place_q, curve, &choice->q));
    GFB_TRY(gfb_place_publish(arena, &out->place_d1, curve, &choice->d1));
    GFB_TRY(gfb_place_publish(arena, &out->place_d2, curve, &choice->d2));
    const gfb_curve_place **places = NULL;
    gfb_polynomial *moduli = NULL;
    GFB_NEW(arena, places, choice->place_count);
    GFB_NEW(arena, moduli, choice->place_count);
    for (size_t p = 0; p < choice->place_count; p++) {
        GFB_TRY(gfb_place_publish(arena, &places[p], curve, choice->places[p]));
        moduli[p] = places[p]->modulus;
    }
    out->places = places;
    out->plan = (gfb_plan){.base_modulus = curve->field->modulus,
                           .modulus = out->place_q->poly,
                           .place_count = choice->place_count,
                           .place_moduli = moduli};
    return GFB_OK;
}

static gfb_status set_up(gfb_arena *arena, gfb_arena *work, gfb_construction *out,
                         const gfb_choice *choice) {
    const gfb_curve *curve = choice->curve;
    const gfb_place *const poles[2] = {&choice->d1, &choice->d2};
    const size_t n = gfb_place_degree(&choice->q);
    gfb_space spaces[2], sum;
    for (size_t i = 0; i < 2; i++)
        GFB_TRY(gfb_space_of_pole(work, &spaces[i], curve, poles[i], &choice->q));
    GFB_TRY(gfb_space_of_sum(work, &sum, spaces, poles, &choice->q));

    gfb_mat t, t_inverse, lambda, decode;
    GFB_TRY(build_t(arena, work, &t, &sum, choice));
    GFB_TRY(gfb_mat_invert(arena, curve->field, &t_inverse, t, "T"));
    GFB_TRY(gfb_space_values(arena, &lambda, &sum, &choice->q));
    GFB_TRY(gfb_mat_mul(arena, curve->field, &decode, lambda, t_inverse));

    GFB_TRY(publish_choice(arena, out, choice));
    GFB_TRY(gfb_space_publish(arena, &out->basis_d1, &spaces[0], 0, n));
    GFB_TRY(gfb_space_publish(arena, &out->basis_d2, &spaces[1], 0, n));
    GFB_TRY(gfb_space_publish(arena, &out->basis_m, &sum, 2 * n - 1, curve->genus));
    out->t = gfb_mat_publish(t);
    out->t_inverse = gfb_mat_publish(t_inverse);
    out->lambda = gfb_mat_publish(lambda);
    out->plan.decode = gfb_mat_publish(decode);
    GFB_TRY(take_encoder(arena, &out->plan.encode_x, t, n, 1));
    GFB_TRY(take_encoder(arena, &out->plan.encode_y, t, n, n));
    return gfb_plan_expand(arena, &out->tensor, curve->field, &out->plan);
}

gfb_status gfb_set_up(const gfb_construction **construction, const gfb_choice *choice) {
    gfb_arena arena = {0}, work = {0};
    gfb_owned_construction *owned = NULL;
    GFB_NEW(&arena, owned, 1);
    owned->arena = arena;
    gfb_status status = set_up(&owned->arena, &work, &owned->contents, choice);
    gfb_arena_free(&work);
    if (status == GFB_OK)
        *construction = &owned->contents;
    else
        gfb_arena_free(&owned->arena);
    return status;
}

void gfb_construction_free(const gfb_construction *construction) {
    if (construction) gfb_arena_free(&((gfb_owned_construction *)construction)->arena);
}
