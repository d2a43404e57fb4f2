/* These layers stay within small groups of rows. So the leaf is transposed: line k holds row k of
 * every group. A butterfly then pairs whole lines, with a twiddle for each element: that of the
 * first group, plus the schedule's offset for its own. */
#include "fft/narrow.h"

#include "arrays/copy.h"

static void narrow_layer(gfb_cursor *cursor, uint8_t *lines, uint8_t *spare, unsigned j,
                         size_t first_row, bool inverse) {
    const gfb_schedule *schedule = cursor->schedule;
    const gfb_arithmetic *arithmetic = schedule->arithmetic;
    const gfb_backend *backend = arithmetic->backend;
    const unsigned narrow = schedule->narrow_layers, group_bits = schedule->leaf_layers - narrow;
    const size_t count = schedule->width << group_bits, line = count * arithmetic->size;
    uint8_t *twiddles = spare, *products = spare + line;
    for (size_t block = 0; block < (size_t)1 << (narrow - 1 - j); block++) {
        const gfb_layer layer = gfb_seek(cursor, j, (first_row >> (j + 1)) + block);
        gfb_replicate(twiddles, layer.twiddle, arithmetic->size, count);
        backend->add(twiddles, twiddles, schedule->offsets + j * line, line, UINT64_MAX);
        uint8_t *u = lines + (block * line << (j + 1)), *v = u + (line << j);
        for (const uint8_t *end = v; u < end; u += line, v += line) {
            if (inverse) backend->add(v, v, u, line, UINT64_MAX);
            gfb_lower(&cursor->floor,
                      gfb_run(arithmetic->chain.mul, products, v, twiddles, count, NULL));
            backend->add(u, u, products, line, UINT64_MAX);
            if (!inverse) backend->add(v, v, u, line, UINT64_MAX);
        }
    }
}

void gfb_run_narrow_layers(gfb_cursor *cursor, uint8_t *leaf, size_t first, bool inverse) {
    const gfb_schedule *schedule = cursor->schedule;
    const unsigned narrow = schedule->narrow_layers;
    const size_t row = schedule->row_bytes, groups = (size_t)1 << (schedule->leaf_layers - narrow);
    uint8_t *lines = cursor->scratch;
    for (size_t k = 0; k < (size_t)1 << narrow; k++)
        gfb_copy_strided(lines + k * groups * row, row, leaf + k * row, row << narrow, row, groups);
    for (unsigned i = 0; i < narrow; i++)
        narrow_layer(cursor, lines, leaf, inverse ? i : narrow - 1 - i, first, inverse);
    for (size_t k = 0; k < (size_t)1 << narrow; k++)
        gfb_copy_strided(leaf + k * row, row << narrow, lines + k * groups * row, row, row, groups);
}
