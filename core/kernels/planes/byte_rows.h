/* A small matrix over a field of one byte, times rows that lie anywhere: an erasure code.
 *
 * Each byte of the rows is loaded once for a panel of outputs, whose sums stay in registers. Beyond
 * transpose.h's list, this needs ROW_VECS, the vectors of each row that are worked on at once. */
#ifndef GFB_KERNELS_PLANES_BYTE_ROWS_H
#define GFB_KERNELS_PLANES_BYTE_ROWS_H

#include "kernels/planes/transpose.h"

#define ENTRY_SIZE (DIGITS * CELL_SIZE)

static gfb_floor make_row_cells(const gfb_byte_field *field, uint8_t *cells, const uint8_t *entries,
                                size_t pitch, size_t rows, size_t cols) {
    for (size_t first = 0; first < rows; first += GFB_ROW_PANEL)
        for (size_t col = 0; col < cols; col++)
            for (size_t row = first; row < gfb_min(first + GFB_ROW_PANEL, rows); row++) {
                vec made[DIGITS];
                cells_for_factor(made, field->basis, entries[row * pitch + col]);
                GFB_UNROLL
                for (size_t d = 0; d < DIGITS; d++, cells += CELL_SIZE)
                    memcpy(cells, &made[d], CELL_SIZE);
            }
    return gfb_floor_here(0);
}

/* One panel of a gfb_row_map, and where its rows lie. */
typedef struct row_panel {
    const uint8_t *cells;
    void *const *out;
    const void *const *in;
    size_t inputs;
    bool adding, far;
    uint8_t mask;
} row_panel;

/* What one step covers of each row: `vecs` whole vectors, or else `part` bytes of one. */
typedef struct row_step {
    size_t at, vecs, part;
    bool far; /* the rows are too long for the cache, and too many for the CPU to prefetch */
} row_step;

GFB_INLINE vec load_from_row(const void *row, row_step step, size_t v) {
    const uint8_t *bytes = (const uint8_t *)row + step.at + v * VEC_BYTES;
    return step.vecs > 1 ? vec_load_once(bytes) : vec_load_part(bytes, step.part);
}

/* sums += `count` rows, one or two. Two terms at a time suit three-input XORs. */
GFB_INLINE void add_rows(vec *sums, const uint8_t *cells, const void *const *in, row_step step,
                         const size_t width, const size_t count) {
    const size_t terms = count * DIGITS;
    vec digits[ROW_VECS][2 * DIGITS];
    GFB_UNROLL
    for (size_t i = 0; i < count * step.vecs; i++)
        to_digits(digits[i / count] + i % count * DIGITS,
                  load_from_row(in[i % count], step, i / count));
    for (size_t i = 0; i < (step.far ? count : 0); i++)
        for (size_t line = 0; line < ROW_VECS * VEC_BYTES; line += 64)
            __builtin_prefetch((const void *)((uintptr_t)in[i] + step.at + line + 512));
    GFB_UNROLL
    for (size_t o = 0; o < width; o++) {
        GFB_UNROLL
        for (size_t t = 0; t < terms; t += TILE_STEP) {
            const size_t u = gfb_min(t + TILE_STEP, terms) - 1;
            const vec first =
                cell_load(cells + (t / DIGITS * width + o) * ENTRY_SIZE + t % DIGITS * CELL_SIZE);
            const vec second =
                cell_load(cells + (u / DIGITS * width + o) * ENTRY_SIZE + u % DIGITS * CELL_SIZE);
            GFB_UNROLL
            for (size_t v = 0; v < step.vecs; v++) {
                vec *sum = &sums[o * step.vecs + v];
                *sum = vec_xor3(*sum, cell_apply(first, digits[v][t]),
                                u > t ? cell_apply(second, digits[v][u]) : vec_zero());
            }
        }
    }
}

GFB_INLINE void map_row_step(const row_panel *panel, const row_step step, const size_t width) {
    const size_t together = gfb_divide_up(TILE_STEP, DIGITS);
    vec sums[GFB_ROW_PANEL * ROW_VECS];
    GFB_UNROLL
    for (size_t i = 0; i < width * step.vecs; i++) sums[i] = vec_zero();
    const uint8_t *cells = panel->cells;
    const void *const *in = panel->in, *const *end = in + panel->inputs;
    if (together == 1 || panel->inputs % 2) {
        add_rows(sums, cells, in++, step, width, 1);
        cells += width * ENTRY_SIZE;
    }
    for (; in < end; in += together, cells += together * width * ENTRY_SIZE)
        add_rows(sums, cells, in, step, width, together);
    if (panel->adding) {
        GFB_UNROLL
        for (size_t i = 0; i < width * step.vecs; i++)
            sums[i] ^= load_from_row(panel->out[i / step.vecs], step, i % step.vecs) &
                       vec_splat(panel->mask);
    }
    GFB_UNROLL
    for (size_t o = 0; o < width; o++) {
        uint8_t *row = (uint8_t *)panel->out[o] + step.at;
        GFB_UNROLL
        for (size_t v = 0; v < step.vecs; v++)
            vec_store_part(row + v * VEC_BYTES, sums[o * step.vecs + v],
                           step.vecs > 1 ? VEC_BYTES : step.part);
    }
}

GFB_INLINE void map_row_panel(const row_panel *panel, size_t at, size_t end, const size_t width) {
    for (; panel->far && at + ROW_VECS * VEC_BYTES <= end; at += ROW_VECS * VEC_BYTES)
        map_row_step(panel, (row_step){at, ROW_VECS, 0, true}, width);
    for (; at + ROW_VECS * VEC_BYTES <= end; at += ROW_VECS * VEC_BYTES)
        map_row_step(panel, (row_step){at, ROW_VECS, 0, false}, width);
    for (; at < end; at += VEC_BYTES)
        map_row_step(panel, (row_step){at, 1, end - at, false}, width);
}

/* With several panels, a strip of the inputs stays in the cache while they all pass over it. */
static gfb_floor map_rows(const gfb_row_map *map, void *const *out, const void *const *in,
                          size_t first, size_t end, bool adding) {
    const size_t inputs = map->inputs, outputs = map->outputs;
    const size_t strip = outputs <= GFB_ROW_PANEL ? end - first : inputs <= 32 ? 1024 : 512;
    const bool far = (end - first) * inputs > (size_t)2 << 20;
    for (; first < end; first += strip) {
        row_panel panel = {map->cells, out, in, inputs, adding, far, map->mask};
        for (size_t done = 0; done < outputs; done += GFB_ROW_PANEL, panel.far = false) {
            GFB_UNROLL
            for (size_t width = 1; width <= GFB_ROW_PANEL; width++)
                if (gfb_min(outputs - done, GFB_ROW_PANEL) == width)
                    map_row_panel(&panel, first, gfb_min(first + strip, end), width);
            panel.cells += GFB_ROW_PANEL * inputs * ENTRY_SIZE;
            panel.out += GFB_ROW_PANEL;
        }
    }
    return gfb_floor_here(0);
}

#endif
