#include "arrays/trace.h"

gfb_floor gfb_trace_by_parity(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                              size_t count, const uint8_t *factor) {
    const gfb_trace_form *form = context;
    const size_t words = form->words;
    (void)y, (void)factor;
    for (; count; count--, x += 8 * words, z += 8 * words) {
        uint64_t sum = 0;
        for (size_t w = 0; w < words; w++)
            sum ^= gfb_load_word(x + 8 * w, 8) & form->counted.word[w];
        GFB_UNROLL
        for (unsigned half = 32; half; half /= 2) sum ^= sum >> half;
        const uint64_t odd = gfb_mask(sum);
        for (size_t w = 0; w < words; w++) gfb_store_word(z + 8 * w, form->one.word[w] & odd, 8);
    }
    return gfb_floor_here(0);
}
