#include "algebra/flat.h"

#include "algebra/gf2x.h"
#include "support/random.h"

gfb_bits gfb_candidate_element(uint64_t index, unsigned degree) {
    gfb_rng rng = {0, index * GFB_MAX_WORDS};
    gfb_bits element = {{0}};
    for (size_t i = 0; i < gfb_words_for(degree); i++) element.word[i] = gfb_rng_next(&rng);
    element.word[(degree - 1) / 64] &= gfb_last_word_mask(degree);
    return element;
}

/* b and b + a come first, because multiplying by them is quick. */
static gfb_bits candidate_generator(const gfb_ring *ring, unsigned attempt) {
    if (attempt > 1 || ring->fan_paar) return gfb_candidate_element(attempt, ring->m);
    gfb_bits generator = gfb_ring_generator(ring);
    generator.word[0] ^= attempt ? 2 : 0;
    return generator;
}

/* List the powers of `generator` in flat->from, until one depends on the earlier ones. That
 * dependency is its minimal polynomial. */
static void find_minimal_polynomial(gfb_flat *flat, gfb_solver *solver, const gfb_ring *ring,
                                    const gfb_bits *generator) {
    gfb_bits power = {{1}};
    for (size_t i = 0;; i++) {
        /* The solver has no room for bit m, so the leading term is added afterwards. */
        gfb_bits monomial = i < ring->m ? gfb_unit_bits(i) : (gfb_bits){{0}};
        const uint64_t *dependency = gfb_solver_add(solver, power.word, monomial.word);
        if (dependency) {
            flat->modulus = (gfb_bits){{0}};
            memcpy(flat->modulus.word, dependency, 8 * flat->from.words);
            if (i == ring->m) gfb_flip_bit(flat->modulus.word, i);
            return;
        }
        memcpy(gfb_image(&flat->from, i), power.word, 8 * flat->from.words);
        power = gfb_ring_mul_var(ring, &power, generator);
    }
}

static gfb_status reducible(void) {
    return GFB_FAIL(GFB_ERR_SPEC, "The modulus is reducible, so it defines no field.");
}

/* In a field every minimal polynomial is irreducible, and at least half have full degree. */
static gfb_status find_generator(gfb_arena *arena, gfb_arena *work, gfb_flat *flat,
                                 const gfb_ring *ring) {
    enum { ATTEMPTS = 64 };
    GFB_TRY(gfb_linear_new(arena, &flat->from, ring->m, ring->m));
    gfb_solver solver;
    GFB_TRY(gfb_solver_new(work, &solver, ring->m, ring->m));
    for (unsigned attempt = 0; attempt < ATTEMPTS; attempt++) {
        gfb_solver_reset(&solver);
        gfb_bits generator = candidate_generator(ring, attempt);
        find_minimal_polynomial(flat, &solver, ring, &generator);
        if (!gfb_gf2x_irreducible(&flat->modulus)) break;
        if (solver.rank == ring->m) return gfb_solver_finish(arena, &flat->into, &solver);
    }
    return reducible();
}

gfb_status gfb_flatten(gfb_arena *arena, gfb_flat *flat, const gfb_ring *ring, bool known_field) {
    *flat = (gfb_flat){.modulus = ring->tail};
    if (gfb_ring_is_binary(ring)) {
        gfb_flip_bit(flat->modulus.word, ring->m);
        return known_field || gfb_gf2x_irreducible(&flat->modulus) ? GFB_OK : reducible();
    }
    gfb_arena work = {0};
    gfb_status status = find_generator(arena, &work, flat, ring);
    gfb_arena_free(&work);
    return status;
}
