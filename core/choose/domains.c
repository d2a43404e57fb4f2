#include "choose/domains.h"

#include "arrays/copy.h"
#include "arrays/powers.h"
#include "choose/plane_form.h"
#include "fft/forms.h"

static gfb_status check_independent(gfb_arena *work, const uint8_t *basis, size_t count,
                                    size_t degree) {
    gfb_solver solver;
    GFB_TRY(gfb_solver_new(work, &solver, degree, 1));
    for (size_t j = 0; j < count; j++) {
        const gfb_bits vector = gfb_load_element(basis + j * gfb_size_for(degree), degree);
        if (gfb_solver_add(&solver, vector.word, vector.word))
            return GFB_FAIL(
                GFB_ERR_ARGUMENT, "The basis is not independent over GF(2): element %zu is %s.", j,
                gfb_top_bit_var(vector.word, GFB_MAX_WORDS) < 0 ? "zero" : "a sum of earlier ones");
    }
    return GFB_OK;
}

/* Also the steps, in the field's own form. `values` goes through W_j at each basis vector. */
static void list_layers(gfb_domain *self, uint8_t *steps, uint8_t *values) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t size = arithmetic->size, count = self->layers;
    uint8_t *sums = values + count * size, slope[GFB_MAX_ELEMENT_SIZE];
    memcpy(values, self->basis, count * size);
    memcpy(slope, arithmetic->one, size);
    for (size_t j = 0; j < count; j++, steps += count * size) {
        const uint8_t *height = memcpy(self->heights + j * size, values + j * size, size);
        uint8_t *inverse = self->inverse_heights + j * size;
        gfb_invert_run(arithmetic, inverse, height, 1);
        gfb_run(&arithmetic->mul, self->slopes + j * size, slope, inverse, 1, NULL);
        gfb_run(&arithmetic->mul, slope, slope, height, 1, NULL);
        if (self->unit_slopes == j && memcmp(self->slopes + j * size, arithmetic->one, size) == 0)
            self->unit_slopes++;
        if (j + 1 == count) break;
        gfb_run(&arithmetic->scale, steps, values + (j + 1) * size, NULL, count - 1 - j, inverse);
        for (size_t i = 1; i < count - 1 - j; i++)
            gfb_add_bytes(steps + i * size, steps + i * size, steps + (i - 1) * size, size);
        gfb_replicate(sums, height, size, count);
        gfb_add_bytes(sums, sums, values, count * size);
        gfb_run(&arithmetic->mul, values, values, sums, count, NULL);
    }
}

/* A carry-less kernel of its own, unless the field's products are better made another way. */
static gfb_butterflies butterflies_for(const gfb_arithmetic *arithmetic) {
    const gfb_direct *direct = arithmetic->direct;
    if (direct && (!direct->mapped || arithmetic->chain.into)) {
        if (direct->modulus.size == 8)
            return arithmetic->backend->word_butterflies(&direct->modulus);
        if (gfb_is_pair_modulus(&direct->modulus))
            return arithmetic->backend->pair_butterflies(&direct->modulus);
    }
    const size_t grain = gfb_max(arithmetic->size < 8 ? 64 / arithmetic->size : 4,
                                 gfb_routine_for(arithmetic->chain.scale, 32)->grain);
    return (gfb_butterflies){gfb_layer_by_routines, grain};
}

/* A prepared twiddle takes a pair of words with five multiplies, and little else. */
static double fused_cycles(const gfb_arithmetic *arithmetic) {
    return arithmetic->size == 16 ? 5 * arithmetic->costs->clmul + arithmetic->costs->word / 2
                                  : arithmetic->direct->flat.cycles;
}

static gfb_status make_element_form(gfb_domain *self, const uint8_t *steps) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const gfb_chain *chain = &arithmetic->chain;
    const gfb_butterflies butterflies = butterflies_for(arithmetic);
    const bool fused = butterflies.kernel != gfb_layer_by_routines;
    const size_t count = (size_t)self->layers * self->layers;
    gfb_form *form = &self->elements;
    *form = (gfb_form){.into = chain->into,
                       .from = chain->from,
                       .grain = butterflies.grain,
                       .kernel = butterflies.kernel,
                       .context = fused ? (const void *)&arithmetic->direct->modulus : arithmetic,
                       .twiddle_size = arithmetic->size,
                       .converting = chain->into ? chain->into->cycles : 0,
                       .butterfly = {fused ? fused_cycles(arithmetic)
                                           : gfb_call_cycles(chain->scale, 256) / 256 +
                                                 arithmetic->add.cycles / 2}};
    GFB_NEW(&self->arena, form->steps, count * arithmetic->size);
    if (count) gfb_form_enter(arithmetic, form, form->steps, steps, count);
    return GFB_OK;
}

static gfb_status fill(gfb_arena *work, gfb_domain *self, const uint8_t *basis) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t size = arithmetic->size, count = gfb_min(self->dimension, GFB_MOST_LAYERS);
    self->layers = (unsigned)count;
    if (basis) GFB_TRY(check_independent(work, basis, self->dimension, arithmetic->degree));
    GFB_NEW(&self->arena, self->basis, 4 * count * size);
    self->heights = self->basis + count * size;
    self->inverse_heights = self->heights + count * size;
    self->slopes = self->inverse_heights + count * size;
    if (basis) gfb_copy_clean(arithmetic->backend, self->basis, basis, arithmetic->degree, count);
    for (size_t j = 0; !basis && j < count; j++)
        self->basis[j * size + j / 8] = (uint8_t)(1 << j % 8);
    uint8_t *steps = NULL;
    GFB_NEW(work, steps, (count + 2) * count * size);
    list_layers(self, steps, steps + count * count * size);
    GFB_TRY(make_element_form(self, steps));
    return gfb_offer_plane_form(work, self, steps);
}

gfb_status gfb_domain_fill(gfb_domain *domain, const uint8_t *basis) {
    gfb_arena work = {0};
    const gfb_status status = fill(&work, domain, basis);
    gfb_arena_free(&work);
    return status;
}
