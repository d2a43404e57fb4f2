#include "curve/formulas.h"

#include "algebra/gf2x.h"
#include "curve/tensor.h"

static const gfb_formula *binary_formula(size_t degree, size_t multiplicity) {
    const gfb_formula *formula = gfb_binary_formulas;
    while (formula->degree && (formula->degree != degree || formula->multiplicity != multiplicity))
        formula++;
    return formula;
}

unsigned gfb_local_cost(unsigned base_bits, size_t bits, size_t multiplicity) {
    return base_bits == 1 ? binary_formula(bits, multiplicity)->count
                          : gfb_place_cost(base_bits, bits / base_bits * multiplicity);
}

/* A row for each product, and a column for each power of the formula's z. */
static gfb_status forms_on_powers(gfb_arena *arena, gfb_mat *forms, const gfb_gfq *base,
                                  size_t bits, size_t multiplicity) {
    GFB_TRY(gfb_mat_new(arena, forms, gfb_local_cost(base->k, bits, multiplicity),
                        bits / base->k * multiplicity));
    if (base->k > 1) {
        gfb_interpolation_forms(base, *forms);
        return GFB_OK;
    }
    const gfb_formula *formula = binary_formula(bits, multiplicity);
    for (size_t i = 0; i < forms->rows * forms->cols; i++)
        forms->entries[i] = formula->forms[i / forms->cols] >> i % forms->cols & 1;
    return GFB_OK;
}

static bool is_root(const gfb_gfq *field, const gfb_place *place, const gfb_poly *value) {
    const size_t bits = field->k * gfb_place_degree(place);
    const uint64_t modulus = gfb_sparse_modulus((unsigned)bits).word[0];
    gfb_poly binary = {.length = bits + 1};
    for (size_t i = 0; i <= bits; i++) binary.at[i] = modulus >> i & 1;
    return !gfb_poly_compose_mod(field, binary, *value, place->modulus).length;
}

/* Interpolation takes any z whose powers are a basis. A binary formula needs a root of its modulus.
 */
gfb_status gfb_local_forms(gfb_arena *arena, gfb_linear *forms, const gfb_gfq *field, gfb_base base,
                           const gfb_place *place, const gfb_place *thick) {
    const size_t degree = gfb_place_degree(place), length = gfb_place_degree(thick);
    gfb_mat rule;
    gfb_solver solver;
    GFB_TRY(forms_on_powers(arena, &rule, base.field, field->k * degree, length / degree));
    GFB_TRY(gfb_solver_new(arena, &solver, field->k * length, base.field->k * rule.rows));
    for (uint64_t index = 0; solver.rank < solver.inputs; index++) {
        gfb_poly z = gfb_poly_numbered(field, index), power = gfb_poly_monomial(1, 0);
        if (base.field->k == 1 && !is_root(field, place, &z)) continue;
        z = gfb_local_parameter(field, place, &thick->modulus, z);
        gfb_solver_reset(&solver);
        for (size_t j = 0; j < rule.cols; j++) {
            uint8_t factor = 1;
            for (size_t bit = 0; bit < base.field->k; bit++) {
                uint64_t value = 0, factors[2] = {0};
                gfb_gfq_pack(field, &value, 0, factor, power.at, 1, length);
                gfb_gfq_pack(base.field, factors, 0, (uint8_t)(1 << bit), rule.entries + j,
                             rule.cols, rule.rows);
                gfb_solver_add(&solver, &value, factors);
                factor = gfb_gfq_mul(field, factor, base.generator);
            }
            power = gfb_poly_mul_mod(field, power, z, thick->modulus);
        }
    }
    return gfb_solver_finish(arena, forms, &solver);
}
