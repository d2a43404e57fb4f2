// The direct method for large fields on the carry-less instruction of PTX 9.3 and sm_80. An older
// driver refuses this module, and direct.cu then serves instead.
#include "element_io.cuh"

DEVICE void clmul_add(uint64_t &low, uint64_t &high, uint64_t x, uint64_t y) {
    asm("clmad.lo.u64 %0, %1, %2, %0;" : "+l"(low) : "l"(x), "l"(y));
    asm("clmad.hi.u64 %0, %1, %2, %0;" : "+l"(high) : "l"(x), "l"(y));
}

#include "direct.cuh"

DIRECT_KERNELS(2, 2)
DIRECT_KERNELS(n, 0)
