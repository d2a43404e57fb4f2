/* Making and checking elements. */
#include "api/checks.h"
#include "support/random.h"

gfb_status gfb_check(const gfb_field *field, size_t *first, const void *x, size_t count) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, x, count)));
    const bool has_spare_bits = field->info.degree < 8 * field->info.element_size;
    size_t index = count;
    if (has_spare_bits && count) GFB_TRY(field->operations->find_outside(field, &index, x, count));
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
        gfb_store_short(next, gfb_rng_next(&rng) & mask, size);
    }
    return GFB_OK;
}
