// Kernels that take a plan as data, and those that need no product at all. A plan's lanes are bytes
// of the AES field, four to a word.
#include "element_io.cuh"

// z = x + y, where an x at address 0 is zero.
KERNEL(add) {
    FOR_EACH (i, in.count)
#pragma unroll 1
        for (uint32_t j = 0; j < words_in(in.size); j++) {
            const uint32_t left = in.x ? load_word(in.x + i * in.size, in.size, j) : 0;
            store_word(in.z + i * in.size, in.size, in.degree, j,
                       left ^ load_word(in.y + (i & in.y_mask) * in.size, in.size, j), false);
        }
}

// z[i] = x[i] + x[i + count] + ..., over the first `inner` elements of x. z may be x.
KERNEL(fold) {
    FOR_EACH (i, in.count)
#pragma unroll 1
        for (uint32_t j = 0; j < words_in(in.size); j++) {
            uint32_t sum = 0;
#pragma unroll 4
            for (uint64_t k = i; k < in.inner; k += in.count)
                sum ^= load_word(in.x + k * in.size, in.size, j);
            store_word(in.z + i * in.size, in.size, in.degree, j, sum, false);
        }
}

// Lower the 64-bit number at z to the first index of an x outside the field. This validates, so it
// branches.
KERNEL(find_outside) {
    FOR_EACH (i, in.count)
#pragma unroll 1
        for (uint32_t j = in.degree / 32; j < words_in(in.size); j++)
            if (load_word(in.x + i * in.size, in.size, j) & ~valid_bits(in.degree, j))
                atomicMin(at<unsigned long long>(in.z), i);
}

KERNEL(plan_mul) {
    FOR_EACH (i, in.count) {
        uint32_t x[kMostWords], y[kMostWords], z[kMostWords];
        load_element(x, in.x + i * in.size, in.size);
        load_element(y, in.y + (i & in.y_mask) * in.size, in.size);
#pragma unroll 1
        for (uint32_t w = 0; w < words_in(in.value_size); w++) {
            const uint32_t u = map_word(in.encode[0], w, x, words_in(in.size));
            uint32_t v = map_word(in.encode[1], w, y, words_in(in.size)), product = 0;
#pragma unroll
            for (uint32_t bit = 0; bit < 8; bit++, v = double_lanes(v))
                product ^= v & lane_masks(u, bit);
            decode_word(in, z, w, product);
        }
        store_element(in, in.z + i * in.size, z);
    }
}

DEVICE uint8_t *value_byte(const gfb_kernel_arguments &in, uint64_t values, uint64_t stride,
                           uint32_t byte, uint64_t i) {
    const gfb_kernel_byte where = at<gfb_kernel_byte>(in.table)[byte];
    return at<uint8_t>(values + where.offset * stride + where.size * (in.first + i) + where.index);
}

KERNEL(evaluate) {
    FOR_EACH (i, in.count) {
        uint32_t x[kMostWords], word = 0;
        load_element(x, in.x + i * in.size, in.size);
#pragma unroll 1
        for (uint32_t byte = 0; byte < in.value_size; byte++, word >>= 8) {
            if (byte % 4 == 0) word = map_word(in.encode[0], byte / 4, x, words_in(in.size));
            *value_byte(in, in.z, in.z_stride, byte, i) = static_cast<uint8_t>(word);
        }
    }
}

KERNEL(interpolate) {
    FOR_EACH (i, in.count) {
        uint32_t z[kMostWords], word = 0;
#pragma unroll 1
        for (uint32_t byte = 0; byte < in.value_size; byte++) {
            word |= uint32_t{*value_byte(in, in.x, in.x_stride, byte, i)} << 8 * (byte % 4);
            if (byte % 4 < 3 && byte + 1 < in.value_size) continue;
            decode_word(in, z, byte / 4, word);
            word = 0;
        }
        store_element(in, in.z + i * in.size, z);
    }
}

// Each row of the grid takes one place. Its residue field is a table of products of bits.
KERNEL(bilinear) {
    const uint64_t entry = in.table + blockIdx.y * sizeof(gfb_kernel_place);
    const gfb_kernel_place place = *at<gfb_kernel_place>(entry);
    FOR_EACH (i, in.count) {
        const uint64_t value = place.offset * in.z_stride + place.size * (in.first + i);
        const uint32_t u = load_word(in.x + value, place.size, 0),
                       v = load_word(in.y + value, place.size, 0);
        const uint32_t *products = at<uint32_t>(entry + place.products);
        uint32_t sum = 0;
#pragma unroll 1
        for (uint32_t a = 0; a < place.bits; a++) {
            const uint32_t selected = v & mask_of(u, a);
#pragma unroll 4
            for (uint32_t b = 0; b < place.bits; b++)
                sum ^= __ldg(products++) & mask_of(selected, b);
        }
        store_word(in.z + value, place.size, place.bits, 0, sum, in.adding);
    }
}

// A matrix in the evaluation domain is one dense matrix of words for each word of lanes.
KERNEL(encode_matrix) {
    const uint64_t entries = in.rows * in.count;
    FOR_EACH (i, entries) {
        uint32_t x[kMostWords];
        load_element(x, in.x + (i / in.count * in.x_stride + i % in.count) * in.size, in.size);
#pragma unroll 1
        for (uint32_t w = 0; w < words_in(in.value_size); w++)
            at<uint32_t>(in.z)[w * entries + i] = map_word(in.encode[0], w, x, words_in(in.size));
    }
}

KERNEL(decode_matrix) {
    const uint64_t entries = in.rows * in.count;
    FOR_EACH (i, entries) {
        uint32_t z[kMostWords];
#pragma unroll 1
        for (uint32_t w = 0; w < words_in(in.value_size); w++)
            decode_word(in, z, w, at<uint32_t>(in.x)[w * entries + i]);
        store_element(in, in.z + (i / in.count * in.z_stride + i % in.count) * in.size, z);
    }
}

// One word of lanes for each layer of the grid. A lane's product is the sum of B's multiples by
// 1, x, ..., x^7 under masks of A's bits. Both are made once, in shared memory, which leaves eight
// AND-XORs for a term. A thread holds a square of four by four sums.
extern "C" __global__ void __launch_bounds__(GFB_CUDA_TILE_THREADS)
    multiply_lanes(const gfb_kernel_arguments in) {
    constexpr uint32_t kDepth = GFB_CUDA_TILE_THREADS / GFB_CUDA_TILE, kAcross = GFB_CUDA_TILE / 4;
    __shared__ uint4 masks[8 * kDepth][kAcross], multiples[8 * kDepth][kAcross];
    const uint32_t *a = at<uint32_t>(in.x) + blockIdx.z * in.rows * in.inner,
                   *b = at<uint32_t>(in.y) + blockIdx.z * in.inner * in.count;
    const uint64_t top = uint64_t{blockIdx.y} * GFB_CUDA_TILE,
                   left = uint64_t{blockIdx.x} * GFB_CUDA_TILE;
    const uint32_t own = threadIdx.x % GFB_CUDA_TILE, layer = threadIdx.x / GFB_CUDA_TILE;
    const uint32_t down = threadIdx.x / kAcross, across = threadIdx.x % kAcross;
    const bool busy = top + 4 * down < in.rows && left + 4 * across < in.count;
    uint32_t sums[4][4] = {};
    for (uint64_t k = layer; k - layer < in.inner; k += kDepth) {
        const uint32_t u = k < in.inner && top + own < in.rows ? a[(top + own) * in.inner + k] : 0;
        uint32_t v = k < in.inner && left + own < in.count ? b[k * in.count + left + own] : 0;
#pragma unroll
        for (uint32_t bit = 0; bit < 8; bit++, v = double_lanes(v)) {
            reinterpret_cast<uint32_t *>(masks[8 * layer + bit])[own] = lane_masks(u, bit);
            reinterpret_cast<uint32_t *>(multiples[8 * layer + bit])[own] = v;
        }
        __syncthreads();
#pragma unroll 8
        for (uint32_t step = 0; step < (busy ? 8 * kDepth : 0); step++) {
            const uint4 m = masks[step][down], t = multiples[step][across];
            const uint32_t of_rows[4] = {m.x, m.y, m.z, m.w}, of_cols[4] = {t.x, t.y, t.z, t.w};
#pragma unroll
            for (uint32_t i = 0; i < 16; i++) sums[i / 4][i % 4] ^= of_rows[i / 4] & of_cols[i % 4];
        }
        __syncthreads();
    }
    uint32_t *c = at<uint32_t>(in.z) + blockIdx.z * in.rows * in.count;
#pragma unroll
    for (uint32_t i = 0; i < 16; i++) {
        const uint64_t row = top + 4 * down + i / 4, col = left + 4 * across + i % 4;
        if (row < in.rows && col < in.count)
            c[row * in.count + col] =
                sums[i / 4][i % 4] ^ (in.adding ? c[row * in.count + col] : 0);
    }
}
