#include "jobs/pivots.h"

/* Four keys. They are below 2^31, so the sign of a difference compares two of them. */
typedef int32_t key_vec __attribute__((vector_size(16), aligned(4), may_alias));

static uint64_t where_equal(uint32_t a, uint32_t b) {
    return gfb_mask(((a ^ b) - 1) >> 31);
}

/* Each pivot passes over all the later rows. */
static void exchange_in_turn(gfb_exchanger *exchanger, const gfb_pivots *pivots, gfb_view rows,
                             size_t r) {
    uint8_t *top = gfb_entry(rows, r, 0), *row = top + rows.row_step;
    const uint32_t partner = pivots->partners[r], count = (uint32_t)pivots->rows;
    gfb_short_row held;
    if (exchanger->bytes != sizeof held) {
        for (uint32_t i = (uint32_t)r + 1; i < count; i++, row += rows.row_step)
            gfb_queue_exchange(exchanger, top, row, where_equal(partner, i));
        return;
    }
    memcpy(&held, top, sizeof held);
    for (uint32_t i = (uint32_t)r + 1; i < count; i++, row += rows.row_step)
        gfb_exchange_held(&held, row, where_equal(partner, i));
    memcpy(top, &held, sizeof held);
}

/* The rows that were bound for either place are now bound for the other. */
static void redirect(uint32_t *keys, size_t count, uint32_t a, uint32_t b) {
    size_t i = 0;
    for (; i + 4 <= count; i += 4) {
        const key_vec four = *(key_vec *)(keys + i);
        const key_vec hit = (((four ^ (int32_t)a) - 1) | ((four ^ (int32_t)b) - 1)) >> 31;
        *(key_vec *)(keys + i) = four ^ (hit & (int32_t)(a ^ b));
    }
    for (; i < count; i++)
        keys[i] ^= (a ^ b) & (uint32_t)(where_equal(keys[i], a) | where_equal(keys[i], b));
}

/* Batcher's merge exchange, whose comparisons depend only on the count. */
static void sort_by_keys(gfb_exchanger *exchanger, uint32_t *keys, gfb_view rows, size_t count) {
    const size_t top = (size_t)1 << (gfb_log_up(count) - 1), pitch = rows.row_step;
    uint8_t *x = gfb_entry(rows, 0, 0);
    gfb_exchanger own = *exchanger;
    for (size_t bit = top; bit; bit /= 2)
        for (size_t span = 2 * top, apart = bit, side = 0; span > bit;
             span /= 2, apart = span - bit, side = bit)
            for (size_t i = side; i + apart < count; i = (((i | bit) + 1) & ~bit) | side) {
                const uint32_t low = keys[i], high = keys[i + apart];
                const uint64_t mask = gfb_mask((high - low) >> 31);
                keys[i] = low ^ ((low ^ high) & (uint32_t)mask);
                keys[i + apart] = high ^ ((low ^ high) & (uint32_t)mask);
                gfb_queue_exchange(&own, x + i * pitch, x + (i + apart) * pitch, mask);
            }
    *exchanger = own;
}

gfb_floor gfb_follow_pivots(const gfb_backend *backend, const gfb_pivots *pivots, gfb_view rows,
                            size_t bytes, size_t first, size_t end, bool undoing) {
    gfb_exchanger exchanger = {backend, pivots->list, 0, bytes, gfb_floor_here(256)};
    const size_t count = pivots->rows - first, log = gfb_log_up(count);
    /* A sort takes about log²/4 exchanges for each row, however many pivots there are. */
    const bool sorting = count > 16 && 4 * (end - first) > log * log;
    for (size_t i = 0; sorting && i < count; i++) pivots->keys[i] = (uint32_t)(first + i);
    for (size_t i = first; i < end; i++) {
        const size_t r = undoing ? end - 1 - (i - first) : i;
        if (sorting)
            redirect(pivots->keys, count, (uint32_t)r, pivots->partners[r]);
        else
            exchange_in_turn(&exchanger, pivots, rows, r);
    }
    if (sorting) sort_by_keys(&exchanger, pivots->keys, gfb_view_from(rows, first, 0), count);
    gfb_flush_exchanges(&exchanger);
    return exchanger.floor;
}
