#include "algebra/gfq.h"

#include "algebra/ring.h"

gfb_status gfb_gfq_new(gfb_arena *arena, gfb_gfq *field, uint32_t modulus) {
    unsigned k = (unsigned)gfb_degree_var(modulus), q = 1U << k;
    *field = (gfb_gfq){.modulus = modulus, .k = k, .q = q};
    GFB_NEW(arena, field->products, (size_t)q * q);
    for (unsigned x = 1; x < q; x++) {
        uint8_t *row = field->products + (size_t)x * q;
        for (unsigned y = 1; y < q; y++) {
            unsigned upper = y & (y - 1);
            row[y] = (uint8_t)(upper ? row[upper] ^ row[y ^ upper] : gfb_small_mul(x, y, modulus));
            if (row[y] == 1) field->inverse[x] = (uint8_t)y;
        }
    }
    return GFB_OK;
}

void gfb_gfq_pack(const gfb_gfq *field, uint64_t *bits, size_t first, uint8_t factor,
                  const uint8_t *values, size_t step, size_t count) {
    for (size_t i = 0; i < count; i++)
        gfb_xor_bits(bits, (first + i) * field->k, field->k,
                     gfb_gfq_mul(field, factor, values[i * step]));
}

void gfb_gfq_axpy(const gfb_gfq *field, uint8_t *restrict sum, uint8_t factor,
                  const uint8_t *restrict term, size_t length) {
    const uint8_t *row = field->products + (size_t)factor * field->q;
    if (factor == 1)
        for (size_t i = 0; i < length; i++) sum[i] ^= term[i];
    else if (factor)
        for (size_t i = 0; i < length; i++) sum[i] ^= row[term[i]];
}
