// Matrix products on the tensor cores, by a tensor over GF(2). Evaluating, multiplying and
// interpolating are all products of matrices of bits, so each is mma, keeping the parity of each
// sum. A thread shifts 32 parities into a word, which is already what the next kernel loads.
//
// mma takes 16 lines of one matrix and 8 of the other, each of 256 bits. Thread 4g + t of a warp
// holds words t and 4 + t of lines g and g + 8. Its sums pair those lines with lines 2t and 2t + 1
// of the other matrix. A tile is 16 such lines, as a uint4 for each thread. A panel lists tiles by
// group of 64 lines, by plane, by 256 terms, and then by line.
#include "element_io.cuh"

constexpr uint32_t kWarp = 32, kTiles = GFB_CUDA_PANEL / 16;

// The parity of a sum of products of bytes is that of their lowest bits. So where one-bit mma is
// slow, eight of bytes do the same.
DEVICE void add_products(uint32_t (&sums)[4], uint4 a, uint32_t b0, uint32_t b1) {
#ifdef ONE_BIT_MMA
#define SHAPE "m16n8k256.row.col.s32.b1.b1.s32.and.popc"
    constexpr uint32_t kSteps = 1;
#else
#define SHAPE "m16n8k32.row.col.s32.u8.u8.s32"
    constexpr uint32_t kSteps = 8;
#endif
#pragma unroll
    for (uint32_t s = 0; s < kSteps; s++)
        asm("mma.sync.aligned." SHAPE
            " {%0, %1, %2, %3}, {%4, %5, %6, %7}, {%8, %9}, {%0, %1, %2, %3};"
            : "+r"(sums[0]), "+r"(sums[1]), "+r"(sums[2]), "+r"(sums[3])
            : "r"(a.x >> s), "r"(a.y >> s), "r"(a.z >> s), "r"(a.w >> s), "r"(b0 >> s),
              "r"(b1 >> s));
}

// Lines 0 to 7 of a tile, and lines 8 to 15.
DEVICE void add_products(uint32_t (*sums)[4], uint4 a, uint4 b) {
    add_products(sums[0], a, b.x, b.z), add_products(sums[1], a, b.y, b.w);
}

DEVICE void shift_in(uint32_t &word, uint32_t sum) {
    word = __funnelshift_r(word, sum, 1);
}

DEVICE uint32_t steps_in(uint32_t bits) {
    return (bits + GFB_CUDA_DEPTH - 1) / GFB_CUDA_DEPTH;
}

// A warp takes 16 lines, 64 terms and 64 planes. Reads past an edge stay at the edge: the map is
// zero past an element's end, and lines past the last are never interpolated. An element takes
// `kHalves` times 128 bits.
template <typename Word, uint32_t kHalves> DEVICE void evaluate(const gfb_kernel_tensor &in) {
    constexpr uint32_t kSteps = (kHalves + 1) / 2;
    const uint32_t lane = threadIdx.x % kWarp, tile = threadIdx.x / kWarp, g = lane / 4,
                   t = lane % 4;
    const uint32_t line = blockIdx.x * GFB_CUDA_PANEL + 16 * tile + g,
                   last = in.size / sizeof(Word) - 1;
    uint4 map[kSteps][kTiles];
#pragma unroll
    for (uint32_t i = 0; i < kSteps * kTiles; i++)
        map[i / kTiles][i % kTiles] =
            __ldg(at<uint4>(in.map) + (blockIdx.z * kSteps * kTiles + i) * kWarp + lane);
    uint32_t words[2][2 * kTiles][4] = {};
#pragma unroll
    for (uint32_t half = 0; half < 2; half++) {
        const uint32_t first = 64 * blockIdx.y + 32 * half, end = min(first + 32, in.terms);
        const uint64_t upper = in.elements + min(line, in.lines - 1) * in.line_step,
                       lower = in.elements + min(line + 8, in.lines - 1) * in.line_step;
#pragma unroll 1
        for (uint32_t k = first; k < end; k++) {
            const auto word = [&](uint64_t start, uint32_t part) -> uint32_t {
                return part < kHalves ? at<Word>(start + k * in.term_step)[min(4 * part + t, last)]
                                      : 0;
            };
            uint32_t sums[2 * kTiles][4] = {};
#pragma unroll
            for (uint32_t s = 0; s < kSteps; s++) {
                const uint4 elements = {word(upper, 2 * s), word(lower, 2 * s),
                                        word(upper, 2 * s + 1), word(lower, 2 * s + 1)};
#pragma unroll
                for (uint32_t j = 0; j < kTiles; j++)
                    add_products(sums + 2 * j, elements, map[s][j]);
            }
#pragma unroll
            for (uint32_t i = 0; i < 8 * kTiles; i++)
                shift_in(words[half][i / 4][i % 4], sums[i / 4][i % 4]);
        }
    }
    // These 64 terms are those of the threads whose t is blockIdx.y % 4, and they lie together.
    const uint64_t plane_step = uint64_t{steps_in(in.terms)} * kTiles * kWarp;
    uint4 *out = at<uint4>(in.panel[0]) +
                 (blockIdx.x * in.planes + blockIdx.z * GFB_CUDA_PANEL + 2 * t) * plane_step +
                 (blockIdx.y / 4 * kTiles + tile) * kWarp + blockIdx.y % 4 * 8 + g;
#pragma unroll
    for (uint32_t i = 0; i < 4 * kTiles; i++) {
        const uint32_t j = i / 2, e = i % 2;
        out[(8 * j + e) * plane_step] = {words[0][j][e], words[0][j][2 + e], words[1][j][e],
                                         words[1][j][2 + e]};
    }
}

#define EVALUATE(name, Word, halves)                                                               \
    KERNEL_OF(name, gfb_kernel_tensor, 2) {                                                        \
        evaluate<Word, halves>(in);                                                                \
    }

EVALUATE(evaluate_16, uint16_t, 1)
EVALUATE(evaluate_128, uint32_t, 1)
EVALUATE(evaluate_256, uint32_t, 2)
EVALUATE(evaluate_512, uint32_t, 4)
EVALUATE(evaluate_768, uint32_t, 6)

// `sums` is a padded matrix of words for each 32 planes.
DEVICE uint32_t *sum_at(const gfb_kernel_tensor &in, uint32_t group, uint32_t row, uint32_t col) {
    const auto padded = [](uint32_t n) {
        return (n + GFB_CUDA_PANEL - 1) & ~(GFB_CUDA_PANEL - 1U);
    };
    return at<uint32_t>(in.sums) + uint64_t{group * padded(in.lines) + row} * padded(in.cols) + col;
}

// A warp takes 64 rows, 32 columns and 32 planes. Its sums are not cleared from one plane to the
// next, and the map that interpolates undoes that.
KERNEL_OF(multiply_planes, gfb_kernel_tensor, 2) {
    const uint32_t lane = threadIdx.x % kWarp, g = lane / 4, t = lane % 4,
                   steps = steps_in(in.terms);
    const uint32_t col = (blockIdx.x * blockDim.x + threadIdx.x) / kWarp * 32;
    if (col >= in.cols) return;
    const uint32_t first = max(32 * blockIdx.z, in.padding), end = 32 * blockIdx.z + 32;
    const auto start = [&](uint32_t side, uint32_t group) {
        return at<uint4>(in.panel[side]) +
               uint64_t{group * in.planes + first} * (steps * kTiles * kWarp) + 8 * t + g;
    };
    const uint4 *a = start(0, blockIdx.y),
                *b = start(1, col / GFB_CUDA_PANEL) + col % GFB_CUDA_PANEL / 16 * kWarp;
    uint32_t sums[kTiles][4][4] = {}, words[kTiles][4][4] = {};
#pragma unroll 1
    for (uint32_t plane = first; plane < end; plane++) {
        uint32_t left = steps;
#pragma unroll 1
        do {
            const uint4 b0 = __ldg(b), b1 = __ldg(b + kWarp);
#pragma unroll
            for (uint32_t i = 0; i < kTiles; i++) {
                const uint4 rows = __ldg(a + i * kWarp);
                add_products(sums[i], rows, b0), add_products(sums[i] + 2, rows, b1);
            }
            a += kTiles * kWarp, b += kTiles * kWarp;
        } while (--left);
#pragma unroll
        for (uint32_t i = 0; i < 16 * kTiles; i++)
            shift_in(words[i / 16][i / 4 % 4][i % 4], sums[i / 16][i / 4 % 4][i % 4]);
    }
#pragma unroll
    for (uint32_t i = 0; i < 2 * kTiles; i++) {
        uint32_t *row =
            sum_at(in, blockIdx.z, blockIdx.y * GFB_CUDA_PANEL + 8 * i + g, col + 2 * t);
#pragma unroll
        for (uint32_t j = 0; j < 4; j++)
            *reinterpret_cast<uint2 *>(row + 8 * j) = {words[i / 2][j][i % 2 * 2],
                                                       words[i / 2][j][i % 2 * 2 + 1]};
    }
}

// A warp takes 16 columns of one row, and 128 bits of each. The map's lines come in the order that
// leaves word t with thread t.
KERNEL_OF(interpolate, gfb_kernel_tensor, 4) {
    constexpr uint32_t kMapTiles = 8;
    const uint32_t lane = threadIdx.x % kWarp, g = lane / 4, t = lane % 4,
                   steps = steps_in(in.planes);
    const uint32_t left = (blockIdx.x * blockDim.x + threadIdx.x) / kWarp * 16, col = left + g;
    if (left >= in.cols) return;
    const uint4 *map = at<uint4>(in.map) + blockIdx.z * steps * kMapTiles * kWarp + lane;
    const uint32_t last = in.planes / 32 - 1;
    uint32_t sums[2 * kMapTiles][4] = {}, words[2] = {};
#pragma unroll 1
    for (uint32_t s = 0; s < steps; s++, map += kMapTiles * kWarp) {
        const uint32_t *early = sum_at(in, min(8 * s + t, last), blockIdx.y, col),
                       *late = sum_at(in, min(8 * s + 4 + t, last), blockIdx.y, col);
        const uint4 planes = {early[0], early[8], late[0], late[8]};
#pragma unroll
        for (uint32_t j = 0; j < kMapTiles; j++)
            add_products(sums + 2 * j, planes, __ldg(map + j * kWarp));
    }
#pragma unroll
    for (uint32_t i = 0; i < 64; i++) shift_in(words[i % 4 / 2], sums[i / 4][i % 4]);
    const uint32_t word = 4 * blockIdx.z + t;
#pragma unroll
    for (uint32_t h = 0; h < 2; h++)
        if (col + 8 * h < in.cols && word < words_in(in.size))
            store_word(in.elements + blockIdx.y * in.line_step + (col + 8 * h) * in.size, in.size,
                       in.degree, word, words[h], in.adding);
}
