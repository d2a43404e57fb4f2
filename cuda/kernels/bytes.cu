// Matrix products in fields of up to 8 bits. prmt picks four bytes of two registers by four 3-bit
// indices, so it is four look-ups in a table of eight. A byte is three indices: bits 0 to 2, bits 4
// to 6, and bits 3 and 7. A coefficient's three tables take five words.
#include "element_io.cuh"

constexpr uint32_t kRun = GFB_CUDA_BYTE_RUN, kPairQuads = GFB_CUDA_PAIR_TABLES / 16;

DEVICE uint32_t pick(uint32_t low, uint32_t high, uint32_t indices) {
    uint32_t picked;
    asm("prmt.b32 %0, %1, %2, %3;" : "=r"(picked) : "r"(low), "r"(high), "r"(indices));
    return picked;
}

// One instruction each, which the compiler would otherwise rearrange into more.
DEVICE uint32_t xor3(uint32_t a, uint32_t b, uint32_t c) {
    asm("lop3.b32 %0, %0, %1, %2, 0x96;" : "+r"(a) : "r"(b), "r"(c));
    return a;
}

DEVICE uint32_t blend(uint32_t where_set, uint32_t elsewhere, uint32_t mask) {
    asm("lop3.b32 %0, %0, %1, %2, 0xe4;" : "+r"(where_set) : "r"(elsewhere), "r"(mask));
    return where_set;
}

// The tables of A, for each group of `count` rows, each pair of terms, and each row of the group.
// They are linear in the coefficient, and `table` holds them for each of its bits. Past A's edges
// they are zero.
KERNEL(make_tables) {
    const uint32_t group = static_cast<uint32_t>(in.count), pairs = (in.inner + 1) / 2;
    const uint32_t index = blockIdx.x * blockDim.x + threadIdx.x, pair = index / group;
    const uint32_t row = blockIdx.y * group + index % group;
    if (pair >= pairs) return;
    uint32_t words[2][5] = {};
#pragma unroll
    for (uint32_t half = 0; half < 2; half++) {
        const uint32_t k = 2 * pair + half;
        const uint32_t value =
            row < in.rows && k < in.inner ? *at<uint8_t>(in.x + row * in.x_stride + k) : 0;
#pragma unroll
        for (uint32_t i = 0; i < 40; i++)
            words[half][i % 5] ^= __ldg(at<uint32_t>(in.table) + i) & mask_of(value, i / 5);
    }
    uint4 *tables = at<uint4>(in.z) + (uint64_t{blockIdx.y} * pairs * group + index) * kPairQuads;
#pragma unroll
    for (uint32_t half = 0; half < 2; half++)
        tables[half] = {words[half][0], words[half][1], words[half][2], words[half][3]};
    tables[2] = {words[0][4], words[1][4], 0, 0};
}

DEVICE uint64_t row_at(uint64_t start, uint64_t pitch, uint64_t list, uint32_t row) {
    return start + (list ? __ldg(at<unsigned long long>(list) + row) : row * pitch);
}

// Unless it is whole and aligned, a run goes byte by byte, as far as `length`.
template <bool kWhole> DEVICE uint4 load_run(uint64_t address, uint32_t length) {
    if (kWhole) return *at<uint4>(address);
    uint32_t words[4] = {};
#pragma unroll
    for (uint32_t i = 0; i < kRun; i++)
        if (i < length) words[i / 4] |= uint32_t{at<uint8_t>(address)[i]} << 8 * (i % 4);
    return {words[0], words[1], words[2], words[3]};
}

template <bool kWhole> DEVICE void store_run(uint64_t address, uint32_t length, uint4 run) {
    const uint32_t words[4] = {run.x, run.y, run.z, run.w};
    if (kWhole) *at<uint4>(address) = run;
#pragma unroll
    for (uint32_t i = 0; i < kRun; i++)
        if (!kWhole && i < length)
            at<uint8_t>(address)[i] = static_cast<uint8_t>(words[i / 4] >> 8 * (i % 4));
}

// The indices of a run. The bytes of two words alternate, and each result serves four of them.
struct Indices {
    uint32_t of[3][4];

    __device__ __forceinline__ explicit Indices(uint4 run) {
        add(0, run.x, run.y), add(2, run.z, run.w);
    }

    __device__ __forceinline__ void add(uint32_t place, uint32_t even, uint32_t odd) {
        const uint32_t low = blend(even, odd << 4, 0x0f0f0f0f),
                       high = blend(even >> 4, odd, 0x0f0f0f0f);
        const uint32_t all[3] = {low & 0x77777777, high & 0x77777777,
                                 blend(low >> 3, high >> 2, 0x11111111) & 0x33333333};
#pragma unroll
        for (uint32_t i = 0; i < 3; i++) of[i][place] = all[i], of[i][place + 1] = all[i] >> 16;
    }
};

// A thread takes one run of columns, in the `kRows` rows of its row of the grid.
template <uint32_t kRows, bool kWhole> DEVICE void multiply(const gfb_kernel_bytes &in) {
    const uint64_t col = in.first + (uint64_t{blockIdx.x} * blockDim.x + threadIdx.x) * kRun;
    if (col >= in.cols) return;
    const uint32_t length = static_cast<uint32_t>(min(in.cols - col, uint64_t{kRun}));
    const uint4 *tables =
        at<uint4>(in.tables) + uint64_t{blockIdx.y} * ((in.inner + 1) / 2) * kRows * kPairQuads;
    uint32_t sums[kRows][4] = {};
#pragma unroll 1
    for (uint32_t k = 0; k < in.inner; k += 2, tables += kRows * kPairQuads) {
        const uint32_t next = min(k + 1, in.inner - 1);
        const Indices u(load_run<kWhole>(row_at(in.b + col, in.b_pitch, in.b_list, k), length)),
            v(load_run<kWhole>(row_at(in.b + col, in.b_pitch, in.b_list, next), length));
#pragma unroll
        for (uint32_t r = 0; r < kRows; r++) {
            const uint4 *own = tables + r * kPairQuads, p = __ldg(own), q = __ldg(own + 1);
            const uint2 rest = __ldg(reinterpret_cast<const uint2 *>(own + 2));
#pragma unroll
            for (uint32_t i = 0; i < 4; i++) {
                uint32_t &sum = sums[r][i];
                sum = xor3(sum, pick(p.x, p.y, u.of[0][i]), pick(p.z, p.w, u.of[1][i]));
                sum = xor3(sum, pick(q.x, q.y, v.of[0][i]), pick(q.z, q.w, v.of[1][i]));
                sum = xor3(sum, pick(rest.x, 0, u.of[2][i]), pick(rest.y, 0, v.of[2][i]));
            }
        }
    }
#pragma unroll
    for (uint32_t r = 0; r < kRows; r++) {
        const uint32_t row = blockIdx.y * kRows + r, *sum = sums[r];
        if (row >= in.rows) return;
        const uint64_t address = row_at(in.c + col, in.c_pitch, in.c_list, row);
        uint4 run = {pick(sum[0], sum[1], 0x6420), pick(sum[0], sum[1], 0x7531),
                     pick(sum[2], sum[3], 0x6420), pick(sum[2], sum[3], 0x7531)};
        if (in.kept) {
            const uint4 old = load_run<kWhole>(address, length);
            run = {run.x ^ (old.x & in.kept), run.y ^ (old.y & in.kept), run.z ^ (old.z & in.kept),
                   run.w ^ (old.w & in.kept)};
        }
        store_run<kWhole>(address, length, run);
    }
}

#define BYTE_KERNELS(rows)                                                                         \
    KERNEL_OF(whole_runs_##rows, gfb_kernel_bytes, 3) {                                            \
        multiply<rows, true>(in);                                                                  \
    }                                                                                              \
    KERNEL_OF(any_runs_##rows, gfb_kernel_bytes, 3) {                                              \
        multiply<rows, false>(in);                                                                 \
    }

BYTE_KERNELS(4)
BYTE_KERNELS(16)
