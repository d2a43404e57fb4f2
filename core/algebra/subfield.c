#include "algebra/subfield.h"

#include "algebra/flat.h"
#include "algebra/gf2x.h"

gfb_bits gfb_draw_element(gfb_rng *rng, unsigned degree) {
    return gfb_candidate_element(gfb_rng_next(rng) >> 16, degree);
}

gfb_bits gfb_subfield_element(const gfb_subfield *self, unsigned value) {
    gfb_bits sum = {{0}};
    for (size_t i = 0; i < self->field->k; i++)
        gfb_xor_masked(sum.word, self->units[i].word, gfb_mask(value >> i), GFB_MAX_WORDS);
    return sum;
}

/* Lists the powers of `generator`, and returns whether it is a root of the subfield's modulus. */
static bool try_generator(gfb_subfield *self, const gfb_bits *generator) {
    gfb_bits power = {{1}};
    for (size_t i = 0; i < self->field->k; i++) {
        self->units[i] = power;
        power = gfb_ring_mul_var(self->ring, &power, generator);
    }
    const gfb_bits rest = gfb_subfield_element(self, self->field->modulus);
    return gfb_bits_equal_var(&power, &rest);
}

/* A trace lies in the subfield, and the powers of one that generates its group run through it all.
 */
void gfb_subfield_find(gfb_subfield *self, const gfb_ring *ring, const gfb_gfq *field) {
    *self = (gfb_subfield){ring, field, {{{1}}}};
    for (uint64_t attempt = 0; field->k > 1; attempt++) {
        gfb_bits conjugate = gfb_candidate_element(attempt, ring->m), trace = {{0}};
        for (size_t done = 0; done < ring->m; done += field->k) {
            gfb_xor_words(trace.word, conjugate.word, GFB_MAX_WORDS);
            conjugate = gfb_ring_square_var(ring, &conjugate, field->k);
        }
        gfb_bits power = trace;
        for (unsigned i = 1; i < field->q; i++, power = gfb_ring_mul_var(ring, &power, &trace))
            if (try_generator(self, &power)) return;
    }
}

/* Its modulus is the minimal polynomial of a random element of gf(2^m). */
gfb_status gfb_draw_tower(gfb_arena *work, gfb_ring *tower, gfb_rng *rng, const gfb_gfq *base,
                          unsigned n) {
    const unsigned degree = base->k * n;
    const gfb_bits modulus = gfb_sparse_modulus(degree);
    const gfb_ring flat = gfb_binary_ring(&modulus);
    gfb_subfield inner;
    gfb_solver solver;
    gfb_bits power = {{0}}, tail = {{0}};
    gfb_subfield_find(&inner, &flat, base);
    GFB_TRY(gfb_solver_new(work, &solver, degree, degree));
    while (solver.rank < degree) {
        const gfb_bits generator = gfb_draw_element(rng, degree);
        gfb_solver_reset(&solver);
        power = gfb_unit_bits(0);
        for (size_t bit = 0; bit < degree; bit++) {
            const gfb_bits element = gfb_ring_mul_var(&flat, &power, &inner.units[bit % base->k]);
            const gfb_bits unit = gfb_unit_bits(bit);
            gfb_solver_add(&solver, element.word, unit.word);
            if ((bit + 1) % base->k == 0) power = gfb_ring_mul_var(&flat, &power, &generator);
        }
    }
    memcpy(tail.word, gfb_solver_add(&solver, power.word, tail.word), 8 * gfb_words_for(degree));
    *tower = gfb_ring_new(base->modulus, n, &tail);
    return GFB_OK;
}
