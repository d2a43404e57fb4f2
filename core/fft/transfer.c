#include "fft/transfer.h"

#include "arrays/copy.h"
#include "fft/forms.h"

enum { LONG_ROW_BYTES = 128 }; /* which repay a call of their own */

static bool is_lost(gfb_rows rows, size_t row) {
    return rows.lost && rows.lost[row];
}

/* In place, all at once. */
static void weigh_short_rows(gfb_cursor *cursor, uint8_t *held, const uint8_t *weights,
                             size_t count) {
    const gfb_schedule *schedule = cursor->schedule;
    const size_t size = schedule->arithmetic->size;
    for (size_t col = 0; col < schedule->width; col++)
        gfb_copy_strided(cursor->scratch + col * size, schedule->row_bytes, weights, size, size,
                         count);
    gfb_lower(&cursor->floor, gfb_run(&schedule->arithmetic->mul, held, held, cursor->scratch,
                                      count * schedule->width, NULL));
}

static void weigh_row(gfb_cursor *cursor, uint8_t *z, const uint8_t *x, gfb_rows rows, size_t row) {
    const gfb_arithmetic *arithmetic = cursor->schedule->arithmetic;
    gfb_lower(&cursor->floor, gfb_run(&arithmetic->scale, z, x, NULL, rows.cols,
                                      rows.weights + row * arithmetic->size));
}

/* The rows that one call of a form can move as they stand; 0 if they need more than that. */
static size_t direct_rows(const gfb_schedule *schedule, gfb_rows rows, size_t count) {
    if (rows.weights || rows.lost || rows.cols < schedule->width) return 0;
    if (rows.pitch == schedule->row_bytes) return count;
    return !schedule->narrow_layers && schedule->row_bytes >= LONG_ROW_BYTES;
}

void gfb_read_rows(gfb_cursor *cursor, const gfb_form *form, uint8_t *held, gfb_rows from,
                   size_t first, size_t count) {
    const gfb_schedule *schedule = cursor->schedule;
    const gfb_arithmetic *arithmetic = schedule->arithmetic;
    const size_t pitch = schedule->row_bytes, bytes = from.cols * arithmetic->size;
    const size_t direct = direct_rows(schedule, from, count);
    const bool each = from.weights && bytes >= LONG_ROW_BYTES;
    if (!from.start) return;
    uint8_t *z = held + first * pitch;
    const uint8_t *x = from.start + first * from.pitch;
    for (size_t i = 0; direct && i < count; i += direct)
        gfb_lower(&cursor->floor, gfb_form_enter(arithmetic, form, z + i * pitch,
                                                 x + i * from.pitch, direct * schedule->width));
    if (direct) return;
    if (z != x && bytes < pitch) memset(z, 0, count * pitch);
    if (z != x && !each) gfb_copy_strided(z, pitch, x, from.pitch, bytes, count);
    for (size_t i = 0; (each || from.lost) && i < count; i++)
        if (is_lost(from, first + i))
            memset(z + i * pitch, 0, pitch);
        else if (each)
            weigh_row(cursor, z + i * pitch, x + i * from.pitch, from, first + i);
    if (from.weights && !each)
        weigh_short_rows(cursor, z, from.weights + first * arithmetic->size, count);
    gfb_lower(&cursor->floor, gfb_form_enter(arithmetic, form, z, z, count * schedule->width));
}

void gfb_write_rows(gfb_cursor *cursor, const gfb_form *form, uint8_t *held, gfb_rows to,
                    size_t first, size_t count) {
    const gfb_schedule *schedule = cursor->schedule;
    const gfb_arithmetic *arithmetic = schedule->arithmetic;
    const size_t pitch = schedule->row_bytes, bytes = to.cols * arithmetic->size;
    const size_t direct = direct_rows(schedule, to, count);
    const bool each = to.weights && bytes >= LONG_ROW_BYTES;
    if (!to.start) return;
    uint8_t *x = held + first * pitch, *z = to.start + first * to.pitch;
    for (size_t i = 0; direct && i < count; i += direct)
        gfb_lower(&cursor->floor, gfb_form_leave(arithmetic, form, z + i * to.pitch, x + i * pitch,
                                                 direct * schedule->width));
    if (direct) return;
    gfb_lower(&cursor->floor, gfb_form_leave(arithmetic, form, x, x, count * schedule->width));
    if (to.weights && !each)
        weigh_short_rows(cursor, x, to.weights + first * arithmetic->size, count);
    if (z != x && !each && !to.lost) gfb_copy_strided(z, to.pitch, x, pitch, bytes, count);
    for (size_t i = 0; (each || to.lost) && i < count; i++) {
        if (to.lost && !is_lost(to, first + i)) continue;
        if (each)
            weigh_row(cursor, z + i * to.pitch, x + i * pitch, to, first + i);
        else
            memcpy(z + i * to.pitch, x + i * pitch, bytes);
    }
}
