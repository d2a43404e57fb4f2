#include "fft/schedule.h"

#include "arrays/copy.h"
#include "fft/forms.h"

/* W_j(shift) / W_j(b_j) for each layer, by W_(j+1) = W_j·(W_j + W_j(b_j)). */
static void twiddles_of_shift(const gfb_domain *domain, uint8_t *twiddles, const uint8_t *shift,
                              unsigned layers) {
    const gfb_arithmetic *arithmetic = domain->arithmetic;
    const size_t size = arithmetic->size;
    memcpy(twiddles, shift, size);
    for (uint8_t *value = twiddles; value < twiddles + (layers - 1) * size; value += size) {
        gfb_add_bytes(value + size, value, domain->heights + (value - twiddles), size);
        gfb_run(&arithmetic->mul, value + size, value + size, value, 1, NULL);
    }
    gfb_run(&arithmetic->mul, twiddles, twiddles, domain->inverse_heights, layers, NULL);
}

static const gfb_form *form_of_layer(const gfb_schedule *self, unsigned j) {
    return j < self->narrow_layers ? &self->domain->elements : self->form;
}

size_t gfb_span_up_to(const gfb_schedule *self, unsigned layer, size_t last) {
    const size_t start = gfb_max(self->start_spans[layer], 1);
    if (!last) return start;
    return gfb_max(start,
                   self->form->spans[layer * self->domain->layers + gfb_log_up(last + 1) - 1]);
}

/* `coordinates` become the shift's twiddles, in the form's basis. */
static void take_form(gfb_schedule *self, const gfb_form *form, size_t cols, uint8_t *coordinates,
                      const uint8_t *twiddles) {
    const size_t size = self->arithmetic->size;
    self->form = form;
    self->width =
        cols >= form->grain ? gfb_round_up(cols, form->grain) : (size_t)1 << gfb_log_up(cols);
    self->row_bytes = self->width * size;
    self->narrow_layers = (unsigned)gfb_min(
        self->layers, gfb_log_up(form->grain) - gfb_log_up(gfb_min(cols, form->grain)));
    if (form->into && !gfb_is_zero_var(twiddles, self->layers * size))
        gfb_run(form->into, coordinates, twiddles, NULL, self->layers, NULL);
    else
        memcpy(coordinates, twiddles, self->layers * size);
    for (unsigned j = 0; j < self->layers; j++)
        self->start_spans[j] =
            (uint8_t)(form->planes ? gfb_span_of(form, coordinates + j * size, size)
                                   : !gfb_is_zero_var(coordinates + j * size, size));
}

double gfb_schedule_cycles(const gfb_schedule *self) {
    const gfb_form *form = self->form, *elements = &self->domain->elements;
    const double moving = 0.1 * (double)self->arithmetic->size;
    double cycles = 2 * form->converting;
    if (self->narrow_layers)
        cycles += (form->planes ? 2 * elements->converting : 0) + 2 +
                  self->narrow_layers * (self->arithmetic->chain.mul->cycles + moving) / 2;
    for (unsigned j = self->narrow_layers; j < self->layers; j++) {
        const size_t last = ((size_t)1 << (self->layers - 1 - j)) - 1;
        const size_t span = form->planes ? gfb_span_up_to(self, j, last) : 0;
        if (span > form->planes) return 1e30;
        cycles += form->butterfly[span] / 2;
    }
    return cycles;
}

/* For each narrow layer, what each group of a leaf adds to the twiddles of the leaf's first. */
static void list_offsets(const gfb_schedule *self) {
    const gfb_form *form = &self->domain->elements;
    const size_t size = self->arithmetic->size, row = self->row_bytes;
    const unsigned narrow = self->narrow_layers, bits = self->leaf_layers - narrow;
    for (unsigned j = 0; j < narrow; j++) {
        uint8_t *offsets = memset(self->offsets + (j * row << bits), 0, row);
        for (unsigned bit = 0; bit < bits; bit++) {
            const size_t i = narrow - 1 - j + bit;
            const uint8_t *step = form->steps + (j * self->domain->layers + i) * size;
            uint8_t *upper = memcpy(offsets + (row << bit), step, size);
            if (i) gfb_add_bytes(upper, upper, step - size, size);
            gfb_replicate(upper, upper, size, self->width << bit);
            self->arithmetic->backend->add(upper, upper, offsets, row << bit, UINT64_MAX);
        }
    }
}

gfb_status gfb_schedule_new(gfb_arena *arena, gfb_schedule *self, const gfb_domain *domain,
                            unsigned layers, size_t cols, const uint8_t *shift) {
    const gfb_arithmetic *arithmetic = domain->arithmetic;
    const size_t size = arithmetic->size, each = layers * size;
    uint8_t *twiddles = NULL;
    GFB_NEW(arena, twiddles, 3 * each);
    uint8_t *as_elements = twiddles + each, *as_planes = as_elements + each;
    if (shift && layers) twiddles_of_shift(domain, twiddles, shift, layers);

    *self = (gfb_schedule){.domain = domain, .arithmetic = arithmetic, .layers = layers};
    gfb_schedule planar = *self;
    take_form(self, &domain->elements, cols, as_elements, twiddles);
    if (domain->planes.planes) {
        take_form(&planar, &domain->planes, cols, as_planes, twiddles);
        if (planar.narrow_layers < layers && gfb_schedule_cycles(&planar) * (double)planar.width <
                                                 gfb_schedule_cycles(self) * (double)self->width)
            *self = planar;
    }
    const unsigned narrow = self->narrow_layers,
                   fitting = (unsigned)gfb_degree_var(
                       gfb_max(gfb_leaf_bytes(self->row_bytes) / self->row_bytes, 1));
    self->leaf_layers = (unsigned)gfb_min(layers, gfb_max(fitting, narrow));
    self->twiddle_pitch = gfb_round_up(gfb_max(self->form->twiddle_size, size), 8);

    const size_t start_bytes = gfb_round_up(layers * self->twiddle_pitch, 64);
    GFB_NEED(
        self->starts = gfb_arena_reserve(
            arena, start_bytes + (narrow * self->row_bytes << (self->leaf_layers - narrow)), 1));
    self->offsets = self->starts + start_bytes;
    for (unsigned j = 0; j < layers; j++) {
        uint8_t *start = self->starts + j * self->twiddle_pitch;
        if (form_of_layer(self, j)->planes)
            gfb_twiddle_cells(arithmetic->backend, self->form, start, as_planes + j * size);
        else
            memcpy(start, as_elements + j * size, size);
    }
    list_offsets(self);
    return GFB_OK;
}

gfb_status gfb_cursors_new(gfb_arena *arena, gfb_cursor **cursors, const gfb_schedule *schedule,
                           size_t count) {
    const size_t start_bytes = schedule->layers * schedule->twiddle_pitch;
    const size_t leaf = schedule->row_bytes << schedule->leaf_layers;
    gfb_carver carver = {0};
    gfb_carve(&carver, sizeof **cursors), gfb_carve(&carver, start_bytes),
        gfb_carve(&carver, 2 * leaf);
    GFB_NEED(carver.area = gfb_arena_reserve(arena, count, carver.used));
    carver.used = 0;
    *cursors = (gfb_cursor *)gfb_carve(&carver, count * sizeof **cursors);
    for (gfb_cursor *cursor = *cursors; cursor < *cursors + count; cursor++) {
        *cursor = (gfb_cursor){.schedule = schedule, .floor = GFB_NOTHING_TO_WIPE};
        cursor->twiddles = memcpy(gfb_carve(&carver, start_bytes), schedule->starts, start_bytes);
        cursor->scratch = gfb_carve(&carver, 2 * leaf);
    }
    return GFB_OK;
}

/* A twiddle is block 0's, plus the steps that the Gray code of its index selects. */
gfb_layer gfb_seek(gfb_cursor *cursor, unsigned j, size_t first) {
    const gfb_schedule *schedule = cursor->schedule;
    const gfb_form *form = form_of_layer(schedule, j);
    const size_t size = form->twiddle_size, moved = cursor->blocks[j] ^ first;
    const uint8_t *steps = form->steps + j * schedule->domain->layers * size;
    uint8_t *twiddle = cursor->twiddles + j * schedule->twiddle_pitch;
    for (size_t code = moved ^ moved >> 1; code; code &= code - 1)
        schedule->arithmetic->backend->add(
            twiddle, twiddle, steps + (size_t)__builtin_ctzll(code) * size, size, UINT64_MAX);
    cursor->blocks[j] = first;
    return (gfb_layer){.half = schedule->row_bytes << j,
                       .first = first,
                       .twiddle = twiddle,
                       .steps = steps,
                       .step_size = size};
}
