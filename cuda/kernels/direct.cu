// The direct method for any GPU, with carry-less products made of integer ones.
#include "element_io.cuh"

// See core/scalar/clmul.c.
DEVICE uint64_t clmul_halves(uint32_t x, uint32_t y) {
    constexpr uint32_t kComb = 0x11111111;
    uint64_t product = 0;
#pragma unroll
    for (uint32_t k = 0; k < 4; k++) {
        uint64_t columns = 0;
#pragma unroll
        for (uint32_t i = 0; i < 4; i++)
            columns ^= uint64_t{x & kComb << i} * (y & kComb << (k - i) % 4);
        product |= columns & 0x1111111111111111ULL << k;
    }
    return product;
}

DEVICE void clmul_add(uint64_t &low, uint64_t &high, uint64_t x, uint64_t y) {
    const uint32_t x0 = static_cast<uint32_t>(x), x1 = static_cast<uint32_t>(x >> 32);
    const uint32_t y0 = static_cast<uint32_t>(y), y1 = static_cast<uint32_t>(y >> 32);
    const uint64_t bottom = clmul_halves(x0, y0), top = clmul_halves(x1, y1);
    const uint64_t middle = clmul_halves(x0 ^ x1, y0 ^ y1) ^ bottom ^ top;
    low ^= bottom ^ middle << 32;
    high ^= top ^ middle >> 32;
}

#include "direct.cuh"

DIRECT_KERNELS(1, 1)
DIRECT_KERNELS(2, 2)
DIRECT_KERNELS(n, 0)
