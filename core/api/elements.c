/* Making and checking elements. */
#include "api/checks.h"
#include "support/parallel.h"
#include "support/random.h"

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

static void search_share(void *context, gfb_share share) {
    search *work = context;
    const size_t index = first_outside(
        work->field, work->x + share.first * work->field->info.element_size, share.count);
    size_t known = work->first;
    while (index < share.count && share.first + index < known &&
           !atomic_compare_exchange_weak(&work->first, &known, share.first + index))
        continue;
}

static size_t search_on_host(const gfb_field *field, const uint8_t *x, size_t count) {
    search work = {field, x, count};
    const double cycles = 0.2 * (double)count * (double)field->info.element_size;
    gfb_parallel(gfb_useful_threads(field->info.threads, cycles), count, GFB_BLOCK, search_share,
                 &work);
    return work.first;
}

gfb_status gfb_check(const gfb_field *field, size_t *first, const void *x, size_t count) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, x, count)));
    const bool has_spare_bits = field->info.degree < 8 * field->info.element_size;
    size_t index = count;
    if (has_spare_bits && field->queue)
        GFB_TRY(gfb_device_run(field, (gfb_device_call){.operation = GFB_DEVICE_CHECK,
                                                        .x = gfb_elements_at(x, count),
                                                        .outside = &index}));
    else if (has_spare_bits)
        index = search_on_host(field, x, count);
    if (first) *first = index;
    if (index == count) return GFB_OK;
    return GFB_FAIL(GFB_ERR_RANGE,
                    "Element %zu is outside GF(2^%u): it has a bit set above bit %u.", index,
                    field->info.degree, field->info.degree - 1);
}

/* An element takes one output of the generator for each 64 bits, or part of them. */
gfb_status gfb_random(const gfb_field *field, void *z, uint64_t seed, uint64_t first,
                      size_t count) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, z, count)));
    GFB_TRY(gfb_check_on_host(field, __func__));
    const size_t size = field->info.element_size, words = gfb_words_for(field->info.degree);
    const uint64_t mask = gfb_last_word_mask(field->info.degree);
    gfb_rng rng = {seed, first * words};
    for (size_t i = 0; i < count; i++) {
        uint8_t *next = (uint8_t *)z + i * size;
        for (size_t w = 1; w < words; w++, next += 8) gfb_store_word(next, gfb_rng_next(&rng), 8);
        const uint64_t last = gfb_rng_next(&rng) & mask;
        switch (size) {
        case 1: gfb_store_word(next, last, 1); break;
        case 2: gfb_store_word(next, last, 2); break;
        case 4: gfb_store_word(next, last, 4); break;
        default: gfb_store_word(next, last, 8);
        }
    }
    return GFB_OK;
}
