// The direct method for any field, with its modulus as data. Carry-less products are made of
// integer ones.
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

constexpr uint32_t kReverseBytes = 1, kReverseBits = 2, kTimesX = 4; // as GFB_REVERSE_BYTES etc.

// `kWords` 64-bit words stay in registers; 0 stands for any number.
template <uint32_t kWords> struct Direct {
    static constexpr uint32_t kRoom = kWords ? kWords : kMostWords / 2;
    const gfb_kernel_strided &in;
    const gfb_kernel_modulus &modulus;
    uint64_t sum[2 * kRoom]; // of products, times t^shift

    __device__ __forceinline__ explicit Direct(const gfb_kernel_strided &arguments)
        : in(arguments), modulus(*at<gfb_kernel_modulus>(in.table)) {
        for (uint32_t i = 0; i < 2 * words(); i++) sum[i] = 0;
    }

    __device__ __forceinline__ uint32_t words() const {
        return kWords ? kWords : in.size / 8;
    }

    DEVICE uint64_t reverse_bytes(uint64_t word) {
        return uint64_t{__byte_perm(static_cast<uint32_t>(word), 0, 0x0123)} << 32 |
               __byte_perm(static_cast<uint32_t>(word >> 32), 0, 0x0123);
    }

    // Go to or from the flat form: by a map, or for two words by reversals.
    __device__ __forceinline__ void convert(uint64_t *element, uint64_t map) const {
        if (kWords == 2 && modulus.bit_order) {
            const bool bytes = modulus.bit_order & kReverseBytes,
                       bits = modulus.bit_order & kReverseBits;
            const uint64_t halves[2] = {bytes ? element[kRoom - 1] : element[0],
                                        bytes ? element[0] : element[kRoom - 1]};
            for (uint32_t i = 0; i < words(); i++) {
                element[i] = bits ? __brevll(halves[i]) : halves[i];
                if (bytes != bits) element[i] = reverse_bytes(element[i]);
            }
        }
        if (!map) return;
        uint32_t halves[2 * kRoom];
        const uint32_t count = words_in(in.size);
        for (uint32_t j = 0; j < 2 * words(); j++)
            halves[j] = static_cast<uint32_t>(element[j / 2] >> 32 * (j % 2));
        for (uint32_t i = 0; i < words(); i++) {
            element[i] = 0;
#pragma unroll 1
            for (uint32_t j = 2 * i; j < min(2 * i + 2, count); j++)
                element[i] |= uint64_t{map_word(map, j, halves, count)} << 32 * (j % 2);
        }
    }

    __device__ __forceinline__ void load(uint64_t *element, uint64_t address) const {
        for (uint32_t i = 0; i < words(); i++)
            element[i] = kWords == 1 && in.size < 8 ? load_word(address, in.size, 0)
                                                    : at<uint64_t>(address)[i];
        convert(element, modulus.into);
        element[words() - 1] &= ~uint64_t{0} >> modulus.shift;
    }

    __device__ __forceinline__ void add_product(uint64_t left_address, uint64_t right_address) {
        uint64_t x[kRoom], y[kRoom];
        load(x, left_address);
        load(y, right_address);
        if (kWords == 2 && modulus.bit_order & kTimesX) {
            const uint32_t overflow = mask_of(static_cast<uint32_t>(x[kRoom - 1] >> 32), 31);
            x[kRoom - 1] = x[kRoom - 1] << 1 | x[0] >> 63;
            x[0] = x[0] << 1 ^ (overflow & modulus.tail[0]);
        }
        for (uint32_t i = words(); i--;)
            x[i] = x[i] << modulus.shift | (i ? x[i - 1] >> 1 >> (63 - modulus.shift) : 0);
#pragma unroll(kWords ? kWords : 1)
        for (uint32_t i = 0; i < words(); i++)
#pragma unroll(kWords ? kWords : 1)
            for (uint32_t j = 0; j < words(); j++)
                clmul_add(sum[i + j], sum[i + j + 1], x[i], y[j]);
    }

    // Cancel the upper words from the top, each by Barrett's quotient times the tail.
    __device__ __forceinline__ void reduce_and_store(uint64_t address) {
#pragma unroll(kWords ? kWords : 1)
        for (uint32_t done = 1; done <= words(); done++) {
            const uint32_t i = words() - done;
            uint64_t quotient = sum[words() + i], unused = 0;
            if (modulus.reciprocal)
                clmul_add(unused, quotient, sum[words() + i], modulus.reciprocal);
#pragma unroll(kWords ? kWords : 1)
            for (uint32_t j = 0; j < words(); j++)
                if (modulus.tail[j])
                    clmul_add(sum[i + j], sum[i + j + 1], quotient, modulus.tail[j]);
        }
        for (uint32_t i = 0; i < words(); i++)
            sum[i] = sum[i] >> modulus.shift |
                     (i + 1 < words() ? sum[i + 1] << 1 << (63 - modulus.shift) : 0);
        convert(sum, modulus.from);
        for (uint32_t j = 0; j < 2 * words(); j++)
            if (kWords != 1 || j < words_in(in.size))
                store_word(address, in.size, in.degree, j,
                           static_cast<uint32_t>(sum[j / 2] >> 32 * (j % 2)), in.adding);
    }
};

template <uint32_t kWords> DEVICE void products(const gfb_kernel_strided &in) {
    for_each_cell(in, [&](Cell cell) {
        Direct<kWords> sum(in);
#pragma unroll 1
        for (uint32_t k = 0; k < in.terms; k++, cell.x += in.x.term, cell.y += in.y.term)
            sum.add_product(cell.x, cell.y);
        sum.reduce_and_store(cell.z);
    });
}

KERNEL_OF(products_1, gfb_kernel_strided, 4) {
    products<1>(in);
}

KERNEL_OF(products_2, gfb_kernel_strided, 4) {
    products<2>(in);
}

KERNEL_OF(products_n, gfb_kernel_strided, 4) {
    products<0>(in);
}
