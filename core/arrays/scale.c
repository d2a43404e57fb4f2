#include "arrays/scale.h"

#include "arrays/copy.h"
#include "arrays/maps.h"

enum {
    RUN_BYTES = 4096, /* of products that wait to be added */
    MOST_BASIS_BYTES = 32 << 10
};

/* Whole blocks, unless there are fewer elements. */
static size_t run_length(size_t count, size_t size) {
    return gfb_min(count, size <= 16 ? (size_t)RUN_BYTES >> __builtin_ctzll(size) : GFB_BLOCK);
}

gfb_floor gfb_scale_by_copies(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                              size_t count, const uint8_t *factor) {
    const gfb_products *self = context;
    const size_t size = self->mul.size, most = run_length(count, size);
    GFB_SCRATCH(copies, (y ? 2 : 1) * most * size);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    gfb_replicate(copies, factor, size, most);
    for (size_t at = 0, run = 0; count; count -= run, at += run * size) {
        uint8_t *products = y ? copies + most * size : z + at;
        run = gfb_min(most, count);
        gfb_lower(&floor, gfb_run(&self->mul, products, x + at, copies, run, NULL));
        if (y)
            gfb_lower(&floor,
                      gfb_add_elements(self->backend, z + at, y + at, products, self->degree, run));
    }
    return floor;
}

gfb_floor gfb_sum_of_products(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                              size_t count, const uint8_t *factor) {
    const gfb_products *self = context;
    const size_t size = self->mul.size, most = gfb_min(count, GFB_BLOCK);
    GFB_SCRATCH(totals, (count > most ? 2 : 1) * most * size);
    gfb_floor floor = gfb_run(&self->mul, totals, x, y, most, factor);
    for (size_t done = most; done < count; done += most) {
        const size_t run = gfb_min(most, count - done), at = done * size;
        uint8_t *products = totals + most * size;
        gfb_lower(&floor, gfb_run(&self->mul, products, x + at, y + at, run, factor));
        self->backend->add(totals, totals, products, run * size, UINT64_MAX);
    }
    gfb_lower(&floor, gfb_fold(self->backend, z, totals, size, most));
    return floor;
}

gfb_linear gfb_linear_of_products(size_t degree, uint64_t *words, const uint8_t *products) {
    const size_t width = gfb_min(gfb_size_for(degree), 8);
    const gfb_linear linear = {degree, degree, gfb_words_for(degree), words};
    for (size_t i = 0; i < degree * linear.words; i++)
        words[i] = gfb_load_short(products + i * width, width);
    return linear;
}

void gfb_list_units(uint8_t *units, size_t degree) {
    for (size_t i = 0; i < degree; i++)
        units[i * gfb_size_for(degree) + i / 8] = (uint8_t)(1 << i % 8);
}

gfb_floor gfb_scaling_cells(const gfb_scaling *self, uint8_t *cells, const uint8_t *factor) {
    const gfb_backend *backend = self->transform.backend;
    const size_t degree = self->transform.degree, size = self->transform.size;
    if (self->basis)
        return backend->sum_selected(cells, self->basis, self->cell_bytes, degree,
                                     gfb_load_short(factor, size));
    const size_t image_bytes = 8 * degree * gfb_words_for(degree);
    GFB_SCRATCH(images, image_bytes + degree * size);
    gfb_floor floor =
        gfb_run(&self->scale, images + image_bytes, self->units, NULL, degree, factor);
    const gfb_linear linear =
        gfb_linear_of_products(degree, (uint64_t *)images, images + image_bytes);
    gfb_map map = self->transform.map;
    map.cells = cells;
    gfb_map_fill(backend->family, &map, &linear);
    gfb_lower(&floor, gfb_floor_here(512)); /* for gfb_map_fill() */
    return floor;
}

gfb_status gfb_scaling_new(gfb_arena *arena, gfb_scaling **scaling, const gfb_backend *backend,
                           size_t degree, const gfb_routine *scale) {
    gfb_scaling *self = NULL;
    GFB_NEW(arena, self, 1);
    *scaling = self;
    self->transform = gfb_transform_shape(backend, degree, degree);
    self->apply = gfb_transform_routine(&self->transform);
    self->cell_bytes = gfb_round_up(gfb_map_bytes(backend->family, &self->transform.map), 64);
    self->scale = *scale;
    GFB_NEW(arena, self->units, degree * scale->size);
    gfb_list_units(self->units, degree);
    if (degree > 64 || degree * self->cell_bytes > MOST_BASIS_BYTES) return GFB_OK;
    uint8_t *basis = NULL;
    GFB_NEW(arena, basis, degree * self->cell_bytes);
    for (size_t bit = 0; bit < degree; bit++)
        gfb_scaling_cells(self, basis + bit * self->cell_bytes, self->units + bit * scale->size);
    self->basis = basis;
    return GFB_OK;
}

gfb_floor gfb_scale_by_map(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                           size_t count, const uint8_t *factor) {
    const gfb_scaling *self = context;
    GFB_SCRATCH(cells, self->cell_bytes);
    gfb_floor floor = gfb_scaling_cells(self, cells, factor);
    gfb_lower(&floor, self->apply.kernel(self->apply.context, z, x, y, count, cells));
    return floor;
}

gfb_status gfb_byte_field_new(gfb_arena *arena, const gfb_byte_field **field,
                              const gfb_scaling *scaling) {
    const size_t each = gfb_byte_map_size(scaling->transform.backend->family);
    gfb_byte_field *self = NULL;
    GFB_NEW(arena, self, 1);
    *field = self;
    self->mask = (uint8_t)scaling->transform.mask;
    for (size_t bit = 0; bit < scaling->transform.degree; bit++)
        memcpy(self->basis + bit * each, scaling->basis + bit * scaling->cell_bytes, each);
    return GFB_OK;
}
