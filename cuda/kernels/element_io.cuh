// Elements as 32-bit words, and linear maps on them. No branch or address depends on an element.
#ifndef GFB_CUDA_KERNELS_ELEMENT_IO_CUH
#define GFB_CUDA_KERNELS_ELEMENT_IO_CUH

#include "parameters.h"

#define DEVICE static __device__ __forceinline__
#define KERNEL_OF(name, Arguments, blocks)                                                         \
    extern "C" __global__ void __launch_bounds__(GFB_CUDA_THREADS, blocks) name(const Arguments in)
#define KERNEL(name) KERNEL_OF(name, gfb_kernel_arguments, 4)

// The thread's share of `count` items, at a stride of the whole grid.
#define FOR_EACH(i, count)                                                                         \
    for (uint64_t i = uint64_t{blockIdx.x} * blockDim.x + threadIdx.x; i < (count);                \
         i += uint64_t{gridDim.x} * blockDim.x)

constexpr uint32_t kMostWords = GFB_CUDA_MAX_DEGREE / 32;

template <typename Item> DEVICE Item *at(uint64_t address) {
    __builtin_assume(__isGlobal(reinterpret_cast<const void *>(address)));
    return reinterpret_cast<Item *>(address);
}

// The addresses of one row and column of a gfb_kernel_strided.
struct Cell {
    uint64_t z, x, y;
};

template <typename Work> DEVICE void for_each_cell(const gfb_kernel_strided &in, Work work) {
    FOR_EACH (i, (uint64_t{in.rows - 1} << in.col_shift) + in.cols) {
        const uint64_t row = i >> in.col_shift, col = i - (row << in.col_shift),
                       block = row >> in.block_shift;
        const auto walk = [=](const gfb_kernel_walk &by) {
            return by.start + block * by.block + row * by.row + col * by.col;
        };
        if (col < in.cols)
            work(Cell{in.z + block * in.z_block + row * in.z_row + col * in.size, walk(in.x),
                      walk(in.y)});
    }
}

DEVICE uint32_t words_in(uint32_t bytes) {
    return (bytes + 3) / 4;
}

// All ones if the bit is set. The barrier stops the compiler from turning it back into a branch.
DEVICE uint32_t mask_of(uint32_t word, uint32_t bit) {
    uint32_t mask;
    asm("bfe.s32 %0, %1, %2, 1;" : "=r"(mask) : "r"(word), "r"(bit));
    return mask;
}

// The bits of word j that lie below `bits`.
DEVICE uint32_t valid_bits(uint32_t bits, uint32_t j) {
    return bits <= 32 * j ? 0 : bits - 32 * j >= 32 ? ~0U : (1U << (bits - 32 * j)) - 1;
}

DEVICE uint32_t load_word(uint64_t item, uint32_t size, uint32_t j) {
    return size == 1 ? *at<uint8_t>(item) : size == 2 ? *at<uint16_t>(item) : at<uint32_t>(item)[j];
}

// Write or add word j of an item of `bits` bits, whose spare bits become zero.
DEVICE void store_word(uint64_t item, uint32_t size, uint32_t bits, uint32_t j, uint32_t word,
                       bool adding) {
    if (adding) word ^= load_word(item, size, j);
    word &= valid_bits(bits, j);
    if (size == 1)
        *at<uint8_t>(item) = static_cast<uint8_t>(word);
    else if (size == 2)
        *at<uint16_t>(item) = static_cast<uint16_t>(word);
    else
        at<uint32_t>(item)[j] = word;
}

DEVICE void load_element(uint32_t *words, uint64_t element, uint32_t size) {
#pragma unroll 1
    for (uint32_t j = 0; j < words_in(size); j++) words[j] = load_word(element, size, j);
}

DEVICE void store_element(const gfb_kernel_arguments &in, uint64_t element, const uint32_t *words) {
#pragma unroll 1
    for (uint32_t j = 0; j < words_in(in.size); j++)
        store_word(element, in.size, in.degree, j, words[j], in.adding);
}

// One word's share of one word of a map's output. The whole warp reads the same images.
DEVICE uint32_t map_block(uint64_t map, uint32_t block, uint32_t word) {
    const uint4 *images = at<uint4>(map) + 8 * block;
    uint32_t sum = 0;
#pragma unroll
    for (uint32_t i = 0; i < 8; i++) {
        const uint4 four = __ldg(images + i);
        sum ^= (four.x & mask_of(word, 4 * i)) ^ (four.y & mask_of(word, 4 * i + 1)) ^
               (four.z & mask_of(word, 4 * i + 2)) ^ (four.w & mask_of(word, 4 * i + 3));
    }
    return sum;
}

// Word j of the image of a whole input.
DEVICE uint32_t map_word(uint64_t map, uint32_t j, const uint32_t *input, uint32_t input_words) {
    uint32_t sum = 0;
#pragma unroll 1
    for (uint32_t i = 0; i < input_words; i++) sum ^= map_block(map, j * input_words + i, input[i]);
    return sum;
}

// Add word i of the values to an element that is being decoded.
DEVICE void decode_word(const gfb_kernel_arguments &in, uint32_t *element, uint32_t i,
                        uint32_t word) {
#pragma unroll 1
    for (uint32_t j = 0; j < words_in(in.size); j++)
        element[j] =
            (i ? element[j] : 0) ^ map_block(in.decode, j * words_in(in.value_size) + i, word);
}

// Four lanes of the AES field, each times x.
DEVICE uint32_t double_lanes(uint32_t lanes) {
    return (lanes << 1 & 0xfefefefeU) ^ (lanes >> 7 & 0x01010101U) * 0x1b;
}

// In each lane, all ones if its bit is set.
DEVICE uint32_t lane_masks(uint32_t lanes, uint32_t bit) {
    return (lanes >> bit & 0x01010101U) * 0xff;
}

#endif
