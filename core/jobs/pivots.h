/* Moves rows to secret places, with the same accesses whatever those are. */
#ifndef GFB_JOBS_PIVOTS_H
#define GFB_JOBS_PIVOTS_H

#include "matrix/product.h"

enum { GFB_EXCHANGE_BATCH = 128 };

/* Exchanges that wait to be made. Flush it before the rows are used. */
typedef struct gfb_exchanger {
    const gfb_backend *backend;
    gfb_exchange *list; /* with room for a batch */
    size_t count, bytes;
    gfb_floor floor;
} gfb_exchanger;

static inline void gfb_flush_exchanges(gfb_exchanger *self) {
    gfb_lower(&self->floor, self->backend->exchange(self->list, self->count, self->bytes));
    self->count = 0;
}

static inline void gfb_queue_exchange(gfb_exchanger *self, uint8_t *first, uint8_t *second,
                                      uint64_t mask) {
    self->list[self->count++] = (gfb_exchange){first, second, mask};
    if (self->count == GFB_EXCHANGE_BATCH) gfb_flush_exchanges(self);
}

/* A row of this size is quicker to hold in a register than to queue. */
typedef uint64_t gfb_short_row __attribute__((vector_size(16)));

GFB_INLINE void gfb_exchange_held(gfb_short_row *held, uint8_t *row, uint64_t mask) {
    gfb_short_row other;
    memcpy(&other, row, sizeof other);
    const gfb_short_row moved = (*held ^ other) & mask;
    *held ^= moved, other ^= moved;
    memcpy(row, &other, sizeof other);
}

/* Pivot r exchanged row r with row partners[r] >= r, which is secret. */
typedef struct gfb_pivots {
    uint32_t *partners;
    uint32_t *keys; /* scratch: one for each row */
    gfb_exchange *list;
    size_t rows;
} gfb_pivots;

/* Repeat the exchanges of pivots `first` to `end` on `bytes` of each row, or undo them. */
gfb_floor gfb_follow_pivots(const gfb_backend *backend, const gfb_pivots *pivots, gfb_view rows,
                            size_t bytes, size_t first, size_t end, bool undoing);

#endif
