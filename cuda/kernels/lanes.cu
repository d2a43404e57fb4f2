// Matrix products in the evaluation domain of a plan's lanes, for GPUs without one-bit products.
#include "element_io.cuh"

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
        if (row < in.rows && col < in.count) c[row * in.count + col] = sums[i / 4][i % 4];
    }
}
