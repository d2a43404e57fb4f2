#include "arrays/by_clmul.h"

#include "arrays/copy.h"

/* A block, unless the maps take one element at a time anyway. */
static size_t run_length(const gfb_direct *self, size_t count) {
    const size_t size = self->modulus.size;
    return gfb_min(count, self->into.grain > 1 || size <= 32 ? GFB_BLOCK : 16);
}

gfb_floor gfb_mul_mapped(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                         size_t count, const uint8_t *factor) {
    const gfb_direct *self = context;
    const size_t size = self->modulus.size, most = run_length(self, count), room = most * size;
    const bool two_arrays = y && !factor;
    GFB_SCRATCH(left, 2 * room);
    uint8_t *right = left + room;
    gfb_floor floor =
        factor ? gfb_run(&self->into, right, factor, NULL, 1, NULL) : GFB_NOTHING_TO_WIPE;
    for (size_t at = 0, run = 0; count; count -= run, at += room) {
        run = gfb_min(count, most);
        if (two_arrays) gfb_run(&self->into, right, y + at, NULL, run, NULL);
        gfb_lower(&floor, gfb_run(&self->into, left, x + at, NULL, run, NULL));
        gfb_lower(&floor, gfb_run(&self->flat, left, left, two_arrays ? right : NULL, run,
                                  factor ? right : NULL));
        gfb_lower(&floor,
                  gfb_run(&self->from, z + at, left, y && factor ? y + at : NULL, run, NULL));
    }
    return floor;
}

gfb_floor gfb_sum_mapped(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                         size_t count, const uint8_t *factor) {
    const gfb_direct *self = context;
    const size_t size = self->modulus.size, most = run_length(self, count), room = most * size;
    GFB_SCRATCH(left, 2 * room + size);
    uint8_t *right = left + room, *total = memset(right + room, 0, size);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t at = 0, run = 0; count; count -= run, at += room) {
        run = gfb_min(count, most);
        gfb_run(&self->into, right, y + at, NULL, run, NULL);
        gfb_lower(&floor, gfb_run(&self->into, left, x + at, NULL, run, NULL));
        gfb_lower(&floor, gfb_run(&self->flat_sum, total, left, right, run, factor));
    }
    gfb_lower(&floor, gfb_run(&self->from, z, total, z, 1, NULL));
    return floor;
}

gfb_floor gfb_mul_nibble_blocks(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                                size_t count, const uint8_t *factor) {
    const gfb_direct *self = context;
    GFB_SCRATCH(high, 8 * GFB_BLOCK);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t at = 0; at < 8 * count; at += 8 * GFB_BLOCK) {
        floor = self->backend->convolve_nibbles(z + at, high, x + at, (y ? y : x) + at,
                                                self->tower.bits);
        gfb_lower(&floor, gfb_run(&self->reduce_upper, z + at, high, z + at, GFB_BLOCK, factor));
    }
    return floor;
}

gfb_floor gfb_sum_nibble_blocks(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                                size_t count, const uint8_t *factor) {
    const gfb_direct *self = context;
    const gfb_backend *backend = self->backend;
    const size_t block = 8 * GFB_BLOCK;
    GFB_SCRATCH(totals, 4 * block);
    uint8_t *halves = totals + 2 * block;
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    memset(totals, 0, 2 * block);
    for (size_t at = 0; at < 8 * count; at += block) {
        floor = backend->convolve_nibbles(halves, halves + block, x + at, y + at, self->tower.bits);
        backend->add(totals, totals, halves, 2 * block, UINT64_MAX);
    }
    gfb_lower(&floor,
              gfb_run(&self->reduce_upper, totals, totals + block, totals, GFB_BLOCK, factor));
    gfb_lower(&floor, gfb_fold(backend, z, totals, 8, GFB_BLOCK));
    return floor;
}
