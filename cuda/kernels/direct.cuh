// The direct method, as in core/kernels/mul_long.h. The file that includes this defines
// clmul_add(low, high, x, y) first. `kWords` 64-bit words stay in registers; 0 stands for any
// number.
#ifndef GFB_CUDA_KERNELS_DIRECT_CUH
#define GFB_CUDA_KERNELS_DIRECT_CUH

#include "element_io.cuh"

constexpr uint32_t kReverseBytes = 1, kReverseBits = 2, kTimesX = 4; // as GFB_REVERSE_BYTES etc.

template <uint32_t kWords> struct Direct {
    static constexpr uint32_t kRoom = kWords ? kWords : kMostWords / 2;
    const gfb_kernel_arguments &in;
    const gfb_kernel_modulus &modulus;
    uint64_t sum[2 * kRoom]; // of products, times t^shift

    __device__ __forceinline__ explicit Direct(const gfb_kernel_arguments &arguments)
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
        convert(element, in.encode[0]);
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
        convert(sum, in.decode);
        for (uint32_t j = 0; j < 2 * words(); j++)
            if (kWords != 1 || j < words_in(in.size))
                store_word(address, in.size, in.degree, j,
                           static_cast<uint32_t>(sum[j / 2] >> 32 * (j % 2)), in.adding);
    }
};

template <uint32_t kWords> DEVICE void direct_mul(const gfb_kernel_arguments &in) {
    FOR_EACH (i, in.count) {
        Direct<kWords> product(in);
        product.add_product(in.x + i * in.size, in.y + (i & in.y_mask) * in.size);
        product.reduce_and_store(in.z + i * in.size);
    }
}

template <uint32_t kWords> DEVICE void direct_matmul(const gfb_kernel_arguments &in) {
    FOR_EACH (i, in.rows * in.count) {
        const uint64_t row = i / in.count, col = i % in.count;
        Direct<kWords> entry(in);
#pragma unroll 1
        for (uint64_t k = 0; k < in.inner; k++)
            entry.add_product(in.x + (row * in.x_stride + k) * in.size,
                              in.y + (k * in.y_stride + col) * in.size);
        entry.reduce_and_store(in.z + (row * in.z_stride + col) * in.size);
    }
}

#define DIRECT_KERNELS(suffix, words)                                                              \
    KERNEL(direct_mul_##suffix) {                                                                  \
        direct_mul<words>(in);                                                                     \
    }                                                                                              \
    KERNEL(direct_matmul_##suffix) {                                                               \
        direct_matmul<words>(in);                                                                  \
    }

#endif
