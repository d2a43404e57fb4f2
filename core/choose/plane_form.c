/* A nested basis starts with one of GF(2^8). That times one more element completes GF(2^16), and
 * likewise GF(2^32), as far as the field has them. Further multiples complete the field. A twiddle
 * in one of these subfields then acts alike on each group of as many bytes. */
#include "choose/plane_form.h"

#include "arrays/copy.h"
#include "arrays/maps.h"
#include "choose/by_length.h"
#include "fft/forms.h"

enum { LARGEST_DEGREE = 128, LARGEST_SIZE = LARGEST_DEGREE / 8 };

typedef struct builder {
    gfb_arena *work;
    const gfb_arithmetic *arithmetic;
    gfb_form *form;
    uint8_t *basis; /* in the field's own form */
    uint8_t *spare; /* for three times as many elements as the degree */
} builder;

static bool in_subfield(const gfb_arithmetic *arithmetic, const uint8_t *element, size_t bits) {
    uint8_t raised[LARGEST_SIZE];
    memcpy(raised, element, arithmetic->size);
    for (size_t i = 0; i < bits; i++) gfb_run(&arithmetic->square, raised, raised, NULL, 1, NULL);
    return memcmp(raised, element, arithmetic->size) == 0;
}

/* Twice as many elements as the degree, which span the subfield: the units that lie in it, so that
 * a tower keeps its own basis, and then the traces of all units down to it. Others are zero. */
static const uint8_t *list_candidates(const builder *self, size_t bits) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t degree = arithmetic->degree, size = arithmetic->size, all = degree * size;
    uint8_t *units = memset(self->spare, 0, 2 * all), *traces = units + all, *raised = traces + all;
    gfb_list_units(units, degree);
    memcpy(raised, units, all);
    for (size_t done = 0; done < degree; done += bits) {
        gfb_add_bytes(traces, traces, raised, all);
        for (size_t i = 0; i < bits; i++)
            gfb_run(&arithmetic->square, raised, raised, NULL, degree, NULL);
        for (size_t at = 0; !done && at < all; at += size)
            if (memcmp(units + at, raised + at, size) != 0) memset(units + at, 0, size);
    }
    return units;
}

static bool extends(gfb_solver *solver, const uint8_t *element) {
    const gfb_bits from = gfb_load_element(element, solver->inputs),
                   to = gfb_unit_bits(solver->rank);
    return !gfb_solver_add(solver, from.word, to.word);
}

/* Sets self->basis, and the map to coordinates in it. */
static gfb_status find_nested_basis(const builder *self, gfb_linear *into) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t degree = arithmetic->degree, size = arithmetic->size;
    gfb_solver solver;
    GFB_TRY(gfb_solver_new(self->work, &solver, degree, degree));
    for (size_t bits = 8; solver.rank < degree;
         bits = bits < 8 * self->form->planes ? 2 * bits : degree) {
        const size_t known = solver.rank;
        for (const uint8_t *next = list_candidates(self, bits); solver.rank < bits; next += size) {
            uint8_t *added = self->basis + solver.rank * size;
            if (known)
                gfb_run(&arithmetic->scale, added, self->basis, NULL, known, next);
            else
                memcpy(added, next, size);
            if (!extends(&solver, added)) continue;
            for (size_t i = 1; i < known; i++) extends(&solver, added + i * size);
        }
    }
    return gfb_solver_finish(self->work, into, &solver);
}

/* The cells that take input plane `input` to `output`, by the map with these images. */
static void fill_pair(const gfb_backend *backend, uint8_t *cells, const uint8_t *images,
                      size_t size, size_t output, size_t input) {
    uint64_t words[8];
    for (size_t i = 0; i < 8; i++) words[i] = images[(8 * input + i) * size + output];
    gfb_map map = gfb_map_shape(backend->family, 8, 8, 1);
    map.cells = cells;
    gfb_map_fill(backend->family, &map, &(gfb_linear){8, 8, 1, words});
}

/* Whether the basis is the units, but for what the lowest `bytes` bytes gain from the others. */
static bool is_units_but_for(const builder *self, size_t bytes) {
    const size_t degree = self->arithmetic->degree, size = self->arithmetic->size;
    gfb_list_units(memset(self->spare, 0, degree * size), degree);
    for (size_t i = 0; i < degree; i++) {
        const size_t from = i * size + (i < 8 * bytes ? 0 : bytes);
        if (memcmp(self->basis + from, self->spare + from, (i + 1) * size - from) != 0)
            return false;
    }
    return true;
}

static gfb_status change_basis(gfb_arena *arena, const builder *self) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    gfb_form *form = self->form;
    gfb_linear into;
    GFB_TRY(find_nested_basis(self, &into));
    if (is_units_but_for(self, 0)) return GFB_OK;
    uint64_t *words = NULL;
    gfb_routine *maps = NULL;
    GFB_NEW(self->work, words, arithmetic->degree * into.words);
    GFB_NEW(arena, maps, 2);
    const gfb_linear from = gfb_linear_of_products(arithmetic->degree, words, self->basis);
    GFB_TRY(gfb_choose_map(arena, maps, arithmetic->costs, &into, 0));
    GFB_TRY(gfb_choose_map(arena, maps + 1, arithmetic->costs, &from, 0));
    form->into = maps, form->from = maps + 1;
    if (arithmetic->size != 2 || !is_units_but_for(self, 1)) {
        form->converting += maps->cycles;
        return GFB_OK;
    }
    uint8_t *shear = NULL;
    GFB_NEW(arena, shear, gfb_byte_map_size(arithmetic->backend->family));
    fill_pair(arithmetic->backend, shear, self->basis, 2, 0, 1);
    form->shear = shear;
    return GFB_OK;
}

static gfb_status list_twiddles_of_bits(gfb_arena *arena, const builder *self) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    gfb_form *form = self->form;
    const size_t planes = form->planes, size = arithmetic->size,
                 bits = gfb_min(8 * planes, arithmetic->degree);
    const size_t pair = gfb_byte_map_size(arithmetic->backend->family);
    form->twiddle_size = gfb_round_up(planes * planes * pair, 64);
    GFB_NEW(arena, form->twiddles_of_bits, bits * form->twiddle_size);
    for (size_t bit = 0; bit < bits; bit++) {
        uint8_t images[8 * GFB_MOST_TWIDDLE_PLANES * LARGEST_SIZE] = {0};
        gfb_run(&arithmetic->scale, images, self->basis, NULL, bits, self->basis + bit * size);
        if (form->into) gfb_run(form->into, images, images, NULL, bits, NULL);
        for (size_t i = 0; i < planes * planes; i++)
            fill_pair(arithmetic->backend,
                      form->twiddles_of_bits + bit * form->twiddle_size +
                          gfb_pairs_before(i / planes, i % planes) * pair,
                      images, size, i / planes, i % planes);
    }
    return GFB_OK;
}

static gfb_status list_steps(gfb_domain *domain, const uint8_t *steps) {
    gfb_form *form = &domain->planes;
    const size_t size = domain->arithmetic->size, side = domain->layers;
    GFB_NEW(&domain->arena, form->spans, side * side);
    GFB_NEED(form->steps = gfb_arena_reserve(&domain->arena, side * side, form->twiddle_size));
    for (size_t j = 0; j < side; j++) {
        uint8_t coordinates[GFB_MOST_LAYERS * LARGEST_SIZE];
        memcpy(coordinates, steps + j * side * size, side * size);
        if (form->into) gfb_run(form->into, coordinates, coordinates, NULL, side, NULL);
        for (size_t i = 0, span = 0; i < side - 1 - j; i++) {
            span = gfb_max(span, gfb_span_of(form, coordinates + i * size, size));
            form->spans[j * side + i] = (uint8_t)span;
            if (span <= form->planes)
                gfb_twiddle_cells(domain->arithmetic->backend, form,
                                  form->steps + (j * side + i) * form->twiddle_size,
                                  coordinates + i * size);
        }
    }
    return GFB_OK;
}

gfb_status gfb_offer_plane_form(gfb_arena *work, gfb_domain *domain, const uint8_t *steps) {
    const gfb_arithmetic *arithmetic = domain->arithmetic;
    const gfb_backend *backend = arithmetic->backend;
    const size_t degree = arithmetic->degree, size = arithmetic->size;
    if (!backend->plane_layers || arithmetic->method != GFB_AUTO || degree > LARGEST_DEGREE ||
        !domain->layers)
        return GFB_OK;
    /* The first step tells whether the basis was chosen to lie in subfields. */
    const size_t subfield = gfb_min(degree & (0 - degree), 8 * GFB_MOST_TWIDDLE_PLANES);
    const size_t smaller = subfield < degree ? subfield : degree / 2;
    const bool nested = smaller >= 8 && in_subfield(arithmetic, steps, smaller);
    if (!nested && size > GFB_MOST_TWIDDLE_PLANES) return GFB_OK;

    gfb_form *form = &domain->planes;
    const size_t planes = nested ? subfield / 8 : size;
    *form = (gfb_form){.planes = planes,
                       .grain = backend->vector * planes / size,
                       .nested = nested,
                       .converting = gfb_transpose_cycles(arithmetic->costs, planes) *
                                     (double)size / (double)planes};
    const double cells = 8.0 / (double)gfb_digit_bits(backend->family);
    for (size_t span = 1; span <= planes; span *= 2)
        form->butterfly[span] = arithmetic->costs->cell * (double)size * cells * ((double)span + 1);
    builder self = {work, arithmetic, form, NULL, NULL};
    GFB_NEW(work, self.basis, 5 * degree * size);
    self.spare = self.basis + 2 * degree * size;
    if (nested)
        GFB_TRY(change_basis(&domain->arena, &self));
    else
        gfb_list_units(self.basis, degree);
    GFB_TRY(list_twiddles_of_bits(&domain->arena, &self));
    return list_steps(domain, steps);
}
