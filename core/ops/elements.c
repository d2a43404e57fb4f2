/* Making and checking elements. */
#include "ops/checks.h"
#include "support/parallel.h"
#include "support/random.h"

/* The OR of the last `width` bytes of `count` elements. */
GFB_INLINE uint64_t union_of_last_words(const uint8_t *x, size_t count, size_t size,
                                        const size_t width) {
    uint64_t all = 0;
    size_t at = size - width;
    if (size == width) { /* whole words at a time, folded afterwards */
        for (; at + 8 <= count * size; at += 8) all |= gfb_load_word(x + at, 8);
        for (size_t half = 32; half >= 8 * width; half /= 2)
            all = (all | all >> half) & gfb_last_word_mask(half);
    }
    for (; at < count * size; at += size) all |= gfb_load_word(x + at, width);
    return all;
}

static bool any_outside(const gfb_field *field, const uint8_t *x, size_t count) {
    const size_t size = field->info.element_size;
    const uint64_t all = size == 1   ? union_of_last_words(x, count, 1, 1)
                         : size == 2 ? union_of_last_words(x, count, 2, 2)
                         : size == 4 ? union_of_last_words(x, count, 4, 4)
                         : size == 8 ? union_of_last_words(x, count, 8, 8)
                                     : union_of_last_words(x, count, size, 8);
    return all & ~gfb_last_word_mask(field->info.degree);
}

static size_t first_outside(const gfb_field *field, const uint8_t *x, size_t count) {
    enum { RUN = 4096 };
    const size_t size = field->info.element_size;
    size_t index = 0;
    while (index < count && !any_outside(field, x + index * size, gfb_min(RUN, count - index)))
        index += gfb_min(RUN, count - index);
    while (index < count && !any_outside(field, x + index * size, 1)) index++;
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
