// The two limits: an XOR of the same arrays, and the rate of the instructions that kernels rest on.
#include <benchmark/benchmark.h>

#include "cases.h"

namespace bench {

namespace {

using Line = uint64_t __attribute__((vector_size(64)));

#if defined(__x86_64__) && defined(__AVX2__)
constexpr size_t kInstructions = 8000;

// Eight chains that do not depend on each other.
#define ADD_INSTRUCTION(name, instruction, kind)                                                   \
    Case("instruction", "-", kInstructions).add(name, [] {                                         \
        return [] {                                                                                \
            for (size_t i = 0; i < kInstructions / 8; i++)                                         \
                __asm__ volatile(".irp n,0,1,2,3,4,5,6,7\n" instruction " %%" kind "8,%%" kind     \
                                 "9,%%" kind "\\n\n.endr" ::                                       \
                                     : "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6",     \
                                       "xmm7", "xmm10");                                           \
            __asm__ volatile("vzeroupper");                                                        \
        };                                                                                         \
    })
#endif

} // namespace

void add_xor(const Case &measured, size_t bytes) {
    measured.add("xor", [bytes] {
        return [bytes, x = zeros(bytes), y = zeros(bytes), z = zeros(bytes)] {
            const auto *left = reinterpret_cast<const Line *>(x.get()),
                       *right = reinterpret_cast<const Line *>(y.get());
            auto *sums = reinterpret_cast<Line *>(z.get());
            for (size_t i = 0, lines = (bytes + 63) / 64; i < lines; i++)
                sums[i] = left[i] ^ right[i];
            benchmark::ClobberMemory();
        };
    });
}

void add_instruction_limits() {
#ifdef ADD_INSTRUCTION
    ADD_INSTRUCTION("clmul", "vpclmulqdq $0,", "xmm");
    ADD_INSTRUCTION("avx2", "vpshufb", "ymm");
    ADD_INSTRUCTION("avx2-with-xor", "vpxor %%ymm8,%%ymm9,%%ymm10\nvpshufb", "ymm");
#ifdef __VPCLMULQDQ__
    ADD_INSTRUCTION("wide-clmul", "vpclmulqdq $0,", "ymm");
    ADD_INSTRUCTION("avx2vpclmul", "vpshufb", "ymm");
#endif
#ifdef __AVX512BW__
    ADD_INSTRUCTION("avx512bw", "vpshufb", "zmm");
#endif
#ifdef __GFNI__
    ADD_INSTRUCTION("avx2gfni", "vgf2p8affineqb $0,", "ymm");
#endif
#if defined(__GFNI__) && defined(__AVX512BW__)
    ADD_INSTRUCTION("avx512", "vgf2p8affineqb $0,", "zmm");
#endif
#endif
}

} // namespace bench
