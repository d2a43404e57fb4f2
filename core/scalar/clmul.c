#include "scalar/words.h"

/* Take the bits of each operand by their position modulo 4. An integer product of two such combs
 * sums at most 8 ones in a column, which carries into the next three bits and no further, so each
 * column's lowest bit is its parity. */
GFB_INLINE uint64_t clmul_halves(uint32_t x, uint32_t y) {
    const uint64_t comb = 0x1111111111111111;
    uint64_t product = 0;
    GFB_UNROLL
    for (unsigned k = 0; k < 4; k++) {
        uint64_t columns = 0;
        GFB_UNROLL
        for (unsigned i = 0; i < 4; i++) columns ^= (x & comb << i) * (y & comb << (k - i) % 4);
        product |= columns & comb << k;
    }
    return product;
}

wide gfb_clmul_scalar(uint64_t x, uint64_t y) {
    uint64_t low = clmul_halves((uint32_t)x, (uint32_t)y);
    uint64_t high = clmul_halves((uint32_t)(x >> 32), (uint32_t)(y >> 32));
    uint64_t middle = clmul_halves((uint32_t)(x ^ x >> 32), (uint32_t)(y ^ y >> 32)) ^ low ^ high;
    return (wide){low ^ middle << 32, high ^ middle >> 32};
}
