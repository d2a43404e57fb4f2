#include "arrays/arithmetic.h"

#include "arrays/by_plan.h"
#include "arrays/maps.h"
#include "choose/routines.h"

enum { LARGEST_MAPPED = 128 }; /* past this degree, a product always beats a map */

gfb_linear gfb_linear_of_products(const gfb_arithmetic *arithmetic, uint64_t *words,
                                  const uint8_t *products) {
    const size_t degree = arithmetic->degree, size = arithmetic->size;
    const gfb_linear linear = {degree, degree, gfb_words_for(degree), words};
    for (size_t i = 0; i < degree * linear.words; i++)
        words[i] = gfb_load_word(products + i * gfb_min(size, 8), gfb_min(size, 8));
    return linear;
}

/* Squaring is linear, as is a product by a constant. */
static gfb_status prepare_maps(gfb_arena *arena, gfb_arithmetic *self) {
    const gfb_routine *mul = &self->multiplier.mul;
    const gfb_transform shape = gfb_transform_shape(self->backend, self->degree, self->degree);
    self->square = mul;
    if (self->method != GFB_AUTO || self->degree > LARGEST_MAPPED ||
        gfb_transform_cycles(self->backend, &shape) >= mul->cycles)
        return GFB_OK;
    uint8_t *units = NULL, squares[LARGEST_MAPPED * LARGEST_MAPPED / 8];
    uint64_t words[sizeof squares / 8];
    gfb_routine *square = NULL;
    GFB_NEW(arena, units, self->degree * self->size);
    GFB_NEW(arena, square, 1);
    for (size_t i = 0; i < self->degree; i++) units[i * self->size + i / 8] = (uint8_t)(1 << i % 8);
    gfb_routine_run(mul, 1, squares, units, units, self->degree);
    const gfb_linear frobenius = gfb_linear_of_products(self, words, squares);
    self->square = square;
    if (self->backend->family != GFB_SLICED) self->units = units; /* its maps must be public */
    return gfb_linear_routine_new(arena, square, self->backend, &frobenius);
}

/* A chain makes at least three products, so it can pay to leave the field's own form once. */
static gfb_status prepare_chain(gfb_arena *arena, gfb_arithmetic *self) {
    static const uint8_t plain_one[GFB_MAX_ELEMENT_SIZE] = {1};
    const gfb_direct *direct = self->direct;
    self->chain =
        (gfb_chain){.mul = &self->multiplier.mul, .square = self->square, .one = self->one};
    if (!direct || !direct->mapped ||
        3 * direct->flat.cycles + 2 * gfb_transform_cycles(self->backend, &direct->into) >=
            3 * self->multiplier.mul.cycles)
        return GFB_OK;
    gfb_linear_program *programs = NULL;
    GFB_NEW(arena, programs, 2);
    programs[0] = (gfb_linear_program){self->backend, direct->into};
    programs[1] = (gfb_linear_program){self->backend, direct->from};
    self->chain = (gfb_chain){&direct->flat, &direct->flat, plain_one,
                              gfb_linear_routine(&programs[0]), gfb_linear_routine(&programs[1])};
    return GFB_OK;
}

gfb_status gfb_arithmetic_new(gfb_arena *arena, gfb_arithmetic *self, const gfb_backend *backend,
                              const gfb_definition *definition, gfb_method method,
                              const gfb_bitplan *plan) {
    const size_t degree = definition->ring.m;
    const gfb_bits identity = gfb_definition_one(definition);
    uint8_t *one = NULL;
    GFB_NEW(arena, one, gfb_size_for(degree));
    gfb_store_element(one, identity.word, degree);
    *self = (gfb_arithmetic){.backend = backend,
                             .degree = degree,
                             .size = gfb_size_for(degree),
                             .method = method,
                             .one = one};
    if (method == GFB_CHUDNOVSKY) {
        GFB_TRY(gfb_chudnovsky_new(arena, &self->multiplier, backend, plan));
    } else {
        GFB_TRY(gfb_direct_new(arena, &self->direct, backend, definition));
        self->multiplier = self->direct->multiplier;
    }
    if (method == GFB_AUTO)
        GFB_TRY(gfb_fastest_multiplier(arena, &self->multiplier, self->direct, definition));
    GFB_TRY(prepare_maps(arena, self));
    return prepare_chain(arena, self);
}
