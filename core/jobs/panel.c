#include "jobs/panel.h"

#include "arrays/powers.h"
#include "support/reveal.h"

GFB_INLINE uint64_t where_nonzero(const uint8_t *element, size_t size) {
    uint64_t any = gfb_load_short(element, size);
    for (size_t at = 8; at < size; at += 8) any |= gfb_load_word(element + at, 8);
    return gfb_mask((any | (0 - any)) >> 63);
}

/* The first row from `rank` on that is not zero in the column changes places with that row. A
 * short one stays in registers meanwhile. */
GFB_INLINE bool raise_pivot(gfb_panel *self, size_t col, size_t rank, const size_t size,
                            const size_t pitch) {
    const bool is_short = pitch == sizeof(gfb_short_row);
    const size_t rows = self->pivots->rows;
    gfb_exchanger exchanger = {self->arithmetic->backend, self->pivots->list, 0, pitch,
                               self->floor};
    uint8_t *top = self->entries + rank * pitch, *row = top + pitch;
    uint64_t found = where_nonzero(top + col * size, size), partner = rank;
    gfb_short_row held = {0};
    if (is_short) memcpy(&held, top, sizeof held);
    for (size_t i = rank + 1; i < rows; i++, row += pitch) {
        const uint64_t taken = where_nonzero(row + col * size, size) & ~found;
        found |= taken;
        partner ^= (rank ^ i) & taken;
        if (is_short)
            gfb_exchange_held(&held, row, taken);
        else
            gfb_queue_exchange(&exchanger, top, row, taken);
    }
    if (is_short)
        memcpy(top, &held, sizeof held);
    else
        gfb_flush_exchanges(&exchanger);
    self->floor = exchanger.floor;
    self->pivots->partners[rank] = (uint32_t)partner;
    return gfb_reveal(found);
}

/* Each row of z becomes copies of the entry of that row of x. */
GFB_INLINE void spread(uint8_t *z, const uint8_t *x, const size_t size, const size_t pitch,
                       size_t bytes) {
    const uint64_t ones = gfb_repeat(1, size);
    for (size_t row = 0; row < bytes; row += pitch) {
        if (size > 8) {
            for (size_t at = 0; at < pitch; at += size)
                for (size_t w = 0; w < size; w += 8) memcpy(z + row + at + w, x + row + w, 8);
            continue;
        }
        const uint64_t copies = ones * gfb_load_short(x + row, size);
        for (size_t at = 0; at < pitch; at += 8) gfb_store_word(z + row + at, copies, 8);
    }
}

GFB_INLINE void clear_column(gfb_panel *self, size_t col, size_t rank, const size_t size,
                             const size_t pitch) {
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const size_t all = self->pivots->rows * pitch;
    const size_t run = gfb_min(all, gfb_max(GFB_PANEL_RUN_BYTES / pitch, 1) * pitch),
                 room = gfb_round_up(run, 64);
    uint8_t *copies = self->scratch, *products = copies + room, *inverse = products + room;
    uint8_t *top = self->entries + rank * pitch;
    gfb_lower(&self->floor, gfb_invert_run(arithmetic, inverse, top + col * size, 1));
    memcpy(top + col * size, arithmetic->one, size);
    gfb_lower(&self->floor, gfb_run(&arithmetic->scale, copies, top, NULL, self->width, inverse));
    /* An entry a then gains a·(inverse + 1), which leaves its record. So does the pivot's own row,
     * if it is first made the unit row. */
    gfb_add_bytes(copies + col * size, copies + col * size, arithmetic->one, size);
    memcpy((uint8_t *)memset(top, 0, pitch) + col * size, arithmetic->one, size);
    for (size_t at = pitch; at < run; at += pitch) memcpy(copies + at, copies, pitch);
    for (size_t at = 0; at < all; at += run) {
        const size_t bytes = gfb_min(run, all - at);
        uint8_t *rows = self->entries + at;
        spread(products, rows + col * size, size, pitch, bytes);
        /* Short elements fill their last vector with whatever follows. */
        const size_t count = (size <= 2 ? gfb_round_up(bytes, 64) : bytes) / size;
        gfb_lower(&self->floor, gfb_run(&arithmetic->mul, products, products, copies, count, NULL));
        arithmetic->backend->add(rows, rows, products, bytes, UINT64_MAX);
    }
}

GFB_INLINE bool pivot(gfb_panel *panel, size_t col, size_t rank, const size_t size,
                      const size_t pitch) {
    if (!raise_pivot(panel, col, rank, size, pitch)) return false;
    clear_column(panel, col, rank, size, pitch);
    return true;
}

/* An erasure code's matrix is so small that copies of unknown lengths would take half the time. */
bool gfb_panel_pivot(gfb_panel *panel, size_t col, size_t rank) {
    const size_t size = panel->arithmetic->size;
    gfb_lower(&panel->floor, gfb_floor_here(512));
    return size == 1 && panel->width == 16 ? pivot(panel, col, rank, 1, 16)
                                           : pivot(panel, col, rank, size, panel->width * size);
}
