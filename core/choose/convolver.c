#include "choose/convolver.h"

#include "algebra/roots.h"
#include "choose/by_length.h"
#include "choose/domains.h"
#include "choose/lazy_tables.h"
#include "choose/routines.h"

/* The domain's tables go to `arena`, and not to one of its own. */
static gfb_status fill_domain(gfb_arena *arena, gfb_domain *domain, const gfb_field *field,
                              const gfb_arithmetic *arithmetic, const gfb_definition *definition) {
    enum { MOST_LAYERS = 40 }; /* more than any memory holds */
    const uint8_t *basis = NULL;
    GFB_TRY(gfb_list_cantor_basis(arena, &basis, definition));
    *domain = (gfb_domain){
        *arena, field, arithmetic, field->info.threads,
        .dimension = (unsigned)gfb_min(gfb_cantor_length(arithmetic->degree), MOST_LAYERS)};
    const gfb_status status = gfb_domain_fill(domain, basis);
    *arena = domain->arena;
    return status;
}

static gfb_status fill_binary_domain(gfb_arena *arena, gfb_domain *domain, const gfb_field *field,
                                     const gfb_bits *modulus) {
    const gfb_ring ring = gfb_binary_ring(modulus);
    gfb_definition definition;
    gfb_arithmetic *arithmetic = NULL;
    GFB_NEW(arena, arithmetic, 1);
    GFB_TRY(gfb_define(arena, &definition, &ring, true));
    GFB_TRY(gfb_arithmetic_new(arena, arithmetic, field->arithmetic.backend, &definition, GFB_AUTO,
                               NULL));
    return fill_domain(arena, domain, field, arithmetic, &definition);
}

static gfb_status build(gfb_arena *arena, const void **contents, const gfb_field *field) {
    const gfb_definition *definition = &field->spec.definition;
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    const bool deep = arithmetic->degree % 32 == 0;
    gfb_convolver *self = NULL;
    GFB_NEW(arena, self, 1);
    *contents = self;
    if (deep && arithmetic->direct && !arithmetic->direct->mapped)
        return fill_domain(arena, &self->own, field, arithmetic, definition);

    gfb_flat flat;
    GFB_TRY(gfb_definition_flat(arena, &flat, definition));
    GFB_TRY(fill_binary_domain(arena, &self->own, field, &flat.modulus));
    if (flat.into.images) {
        gfb_routine *maps = NULL;
        GFB_NEW(arena, maps, 2);
        self->into = maps, self->from = maps + 1;
        GFB_TRY(gfb_choose_map(arena, maps, arithmetic->costs, &flat.into, 0));
        GFB_TRY(gfb_choose_map(arena, maps + 1, arithmetic->costs, &flat.from, 0));
    }
    if (deep) return GFB_OK;
    gfb_flip_bit(flat.modulus.word, arithmetic->degree);
    gfb_store_element(self->tail, flat.modulus.word, arithmetic->degree);
    return fill_binary_domain(arena, &self->words, field, &(gfb_bits){{0x1b, 1}});
}

gfb_status gfb_field_convolver(const gfb_convolver **convolver, const gfb_field *field) {
    const void *contents = NULL;
    GFB_TRY(gfb_field_part(&contents, field, GFB_PART_CONVOLVER, build));
    *convolver = contents;
    return GFB_OK;
}
