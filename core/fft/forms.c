#include "fft/forms.h"

#include "arrays/copy.h"

gfb_floor gfb_form_enter(const gfb_arithmetic *arithmetic, const gfb_form *form, uint8_t *z,
                         const uint8_t *x, size_t count) {
    const gfb_backend *backend = arithmetic->backend;
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    if (form->into && !form->shear) {
        floor = gfb_run(form->into, z, x, NULL, count, NULL);
        x = z;
    } else if (form->planes < 2 || arithmetic->degree < 8 * arithmetic->size) {
        floor = gfb_copy_clean(backend, z, x, arithmetic->degree, count);
        x = z;
    }
    if (form->planes > 1)
        gfb_lower(&floor, backend->regroup(z, x, count * arithmetic->size, form->planes,
                                           form->shear, false));
    return floor;
}

gfb_floor gfb_form_leave(const gfb_arithmetic *arithmetic, const gfb_form *form, uint8_t *z,
                         const uint8_t *x, size_t count) {
    const size_t bytes = count * arithmetic->size;
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    if (form->planes > 1) {
        floor = arithmetic->backend->regroup(z, x, bytes, form->planes, form->shear, true);
        x = z;
    }
    if (form->from && !form->shear)
        gfb_lower(&floor, gfb_run(form->from, z, x, NULL, count, NULL));
    else if (z != x)
        memcpy(z, x, bytes);
    return floor;
}

size_t gfb_span_of(const gfb_form *form, const uint8_t *coordinates, size_t size) {
    while (size && !coordinates[size - 1]) size--;
    return !size ? 0 : !form->nested ? form->planes : (size_t)1 << gfb_log_up(size);
}

void gfb_twiddle_cells(const gfb_backend *backend, const gfb_form *form, uint8_t *cells,
                       const uint8_t *coordinates) {
    const uint64_t bits = gfb_load_short(coordinates, form->planes);
    backend->sum_selected(cells, form->twiddles_of_bits, form->twiddle_size,
                          (unsigned)(gfb_degree_var(bits) + 1), bits);
}

gfb_floor gfb_layer_by_routines(const void *context, const gfb_layer *layer) {
    const gfb_arithmetic *arithmetic = context;
    const gfb_backend *backend = arithmetic->backend;
    const size_t size = arithmetic->size, count = layer->bytes / size;
    uint8_t twiddle[GFB_MAX_ELEMENT_SIZE];
    memcpy(twiddle, layer->twiddle, size);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t block = 0; block < layer->blocks; block++) {
        uint8_t *u = layer->x + 2 * layer->half * block, *v = u + layer->half;
        if (block) gfb_add_bytes(twiddle, twiddle, gfb_step_to(layer, block), size);
        if (layer->inverse) backend->add(v, v, u, layer->bytes, UINT64_MAX);
        gfb_lower(&floor, gfb_run(arithmetic->chain.scale, u, v, u, count, twiddle));
        if (!layer->inverse) backend->add(v, v, u, layer->bytes, UINT64_MAX);
    }
    return floor;
}
