/* All the kernels of this folder. transpose.h lists the primitives that they need. */
#ifndef GFB_KERNELS_PLANES_ALL_PLANES_H
#define GFB_KERNELS_PLANES_ALL_PLANES_H

#include "kernels/planes/byte_rows.h"
#include "kernels/planes/fused_product.h"
#include "kernels/planes/make_cells.h"
#include "kernels/planes/plane_layers.h"

/* `bytes` from an array, and then zeros up to `room`. */
GFB_INLINE void load_padded(uint8_t *to, const uint8_t *from, size_t bytes, size_t room) {
    for (size_t at = 0; at < room; at += VEC_BYTES)
        vec_store(to + at, at < bytes ? vec_load_part(from + at, bytes - at) : vec_zero());
}

/* Whole vectors go to the scratch, so that the kernel's loads need not wait for them. */
static gfb_floor run_padded(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                            size_t count, const uint8_t *factor) {
    const gfb_routine *routine = context;
    const size_t bytes = count * routine->size;
    const size_t room = (routine->grain * routine->size + VEC_BYTES - 1) & ~(VEC_BYTES - 1);
    GFB_SCRATCH(left, 2 * room);
    load_padded(left, x, bytes, room);
    if (y) load_padded(left + room, y, bytes, room);
    const gfb_floor floor = routine->kernel(routine->context, routine->summing ? z : left, left,
                                            y ? left + room : NULL, routine->grain, factor);
    for (size_t at = 0; at < bytes && !routine->summing; at += VEC_BYTES)
        vec_store_part(z + at, vec_load(left + at), bytes - at);
    return floor;
}

static inline void install_plane_kernels(gfb_backend *table) {
    table->family = FAMILY;
    table->vector = VEC_BYTES;
    table->panel = PANEL;
    table->register_bytes = REGISTER_BYTES;
    table->padded = run_padded;
    table->split = split;
    table->join = join;
    table->apply = apply;
    table->map = map_planes;
    table->expand = expand;
    table->swap_nibbles = swap_nibbles;
    table->bind_plan = bind_plan;
    table->sum_lanes = sum_lanes;
    table->bind_transform = bind_transform;
    table->scale_bytes = scale_bytes;
    table->make_row_cells = make_row_cells;
    table->map_rows = map_rows;
    table->plane_layers = plane_layers;
    table->regroup = regroup;
}

#endif
