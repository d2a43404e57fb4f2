#include "plan/bitplan.h"

#include "plan/verify.h"

void gfb_bitplan_add_place(gfb_bitplan *plan, const gfb_ring *residue, unsigned degree) {
    plan->places[plan->place_count++] = (gfb_bitplace){*residue, plan->value_size, NULL, degree};
    plan->value_size += gfb_size_for(residue->m);
}

/* Entry (row, col) acts from bit col_bit[col] to bit row_bit[row]. */
static void expand_matrix(const gfb_linear *map, gfb_matrix matrix, uint32_t base,
                          const size_t *row_bit, const size_t *col_bit) {
    const size_t k = (size_t)gfb_degree_var(base);
    for (size_t row = 0; row < matrix.rows; row++)
        for (size_t col = 0; col < matrix.cols; col++) {
            uint32_t entry = matrix.entries[row * matrix.cols + col];
            for (size_t i = 0; i < k; i++) {
                gfb_xor_bits(gfb_image(map, col_bit[col] + i), row_bit[row], k, entry);
                entry = entry << 1 ^ (entry >> (k - 1) ? base : 0);
            }
        }
}

gfb_status gfb_bitplan_from_matrices(gfb_arena *arena, gfb_bitplan *plan,
                                     const gfb_plan *matrices) {
    const uint32_t base = matrices->base_modulus;
    const size_t k = (size_t)gfb_degree_var(base), n = matrices->decode.rows;
    size_t *value_bit = NULL, *element_bit = NULL;
    GFB_NEW(arena, value_bit, matrices->decode.cols);
    GFB_NEW(arena, element_bit, n);
    *plan = (gfb_bitplan){.curve = "unknown", .k = (unsigned)k};
    GFB_NEW(arena, plan->places, matrices->place_count);
    for (size_t p = 0, row = 0; p < matrices->place_count; p++) {
        gfb_ring residue = gfb_ring_from_polynomial(base, gfb_plan_place_modulus(matrices, p));
        const unsigned degree = residue.n;
        for (size_t j = 0; j < degree; j++) value_bit[row++] = 8 * plan->value_size + j * k;
        /* At degree 1 the residue field is GF(q) itself, whatever the point. */
        if (degree == 1) residue = gfb_binary_ring(&(gfb_bits){{base}});
        gfb_bitplan_add_place(plan, &residue, degree);
    }
    for (size_t j = 0; j < n; j++) element_bit[j] = j * k;
    for (size_t side = 0; side < 2; side++) {
        GFB_TRY(gfb_linear_new(arena, &plan->encode[side], k * n, 8 * plan->value_size));
        expand_matrix(&plan->encode[side], side ? matrices->encode_y : matrices->encode_x, base,
                      value_bit, element_bit);
    }
    GFB_TRY(gfb_linear_new(arena, &plan->decode, 8 * plan->value_size, k * n));
    expand_matrix(&plan->decode, matrices->decode, base, element_bit, value_bit);
    return GFB_OK;
}

gfb_status gfb_bitplan_change_basis(gfb_arena *arena, gfb_bitplan *plan, const gfb_linear *into,
                                    const gfb_linear *from) {
    if (!into->images) return GFB_OK;
    for (size_t side = 0; side < 2; side++)
        GFB_TRY(gfb_linear_compose(arena, &plan->encode[side], into, &plan->encode[side]));
    return gfb_linear_compose(arena, &plan->decode, &plan->decode, from);
}
