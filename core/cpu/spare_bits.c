/* Looks for elements with bits set above the degree. */
#include "choose/costs.h"
#include "cpu/cpu.h"

enum { LINE = 64, STREAMS = 4 };

/* The OR of each word of `count` lines, for each stream. Memory serves several streams at once far
 * faster than one. */
static void unite_lines(uint64_t *restrict words, const uint8_t *x, size_t count) {
    for (size_t at = 0; at < count * LINE; at += LINE)
        for (size_t stream = 0; stream < STREAMS; stream++) {
            const uint8_t *line = x + stream * count * LINE + at;
            __builtin_prefetch((const void *)((uintptr_t)line + 1024));
            for (size_t i = 0; i < LINE / 8; i++) words[i] |= gfb_load_word(line + 8 * i, 8);
        }
}

static bool any_outside(const gfb_field *field, const uint8_t *x, size_t count) {
    const size_t size = field->info.element_size, width = gfb_min(size, 8);
    const size_t lines = LINE % size ? 0 : count * size / LINE / STREAMS,
                 step = gfb_max(size / 8, 1);
    uint64_t words[LINE / 8] = {0}, all = 0;
    unite_lines(words, x, lines);
    for (size_t i = step - 1; i < LINE / 8; i += step) all |= words[i];
    for (size_t at = lines * STREAMS * LINE + size - width; at < count * size; at += size)
        all |= width == 8 ? gfb_load_word(x + at, 8) : gfb_load_word(x + at, width);
    return all & ~gfb_element_mask(field->info.degree);
}

static size_t first_outside(const gfb_field *field, const uint8_t *x, size_t count) {
    const size_t size = field->info.element_size;
    size_t index = 0;
    for (size_t run = (size_t)1 << 20; run; run >>= 10)
        while (index < count && !any_outside(field, x + index * size, gfb_min(run, count - index)))
            index += gfb_min(run, count - index);
    return index;
}

typedef struct search {
    const gfb_field *field;
    const uint8_t *x;
    atomic_size_t first;
} search;

static gfb_floor search_share(void *context, gfb_share share) {
    search *work = context;
    const size_t index = first_outside(
        work->field, work->x + share.first * work->field->info.element_size, share.count);
    size_t known = work->first;
    while (index < share.count && share.first + index < known &&
           !atomic_compare_exchange_weak(&work->first, &known, share.first + index))
        continue;
    return gfb_floor_here(512);
}

gfb_status gfb_cpu_find_outside(const gfb_field *field, size_t *first, const void *x,
                                size_t count) {
    search work = {field, x, count};
    const double cycles = GFB_STREAMING_CYCLES * (double)field->info.element_size;
    gfb_parallel(gfb_useful_threads(field->info.threads, count, cycles), count, GFB_BLOCK,
                 search_share, &work);
    *first = work.first;
    return GFB_OK;
}
