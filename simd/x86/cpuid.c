#include "x86/cpuid.h"

#include <cpuid.h>
#include <pthread.h>
#include <stdbool.h>

enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xe6 };

static unsigned features;

static bool has_all(unsigned word, unsigned bits) {
    return (word & bits) == bits;
}

static void detect(void) {
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0, saved = 0;
    if (!__get_cpuid(0, &eax, &ebx, &ecx, &edx)) return;
    if (ebx == signature_AMD_ebx) features |= GFB_X86_SLOW_CLMUL;
    if (!__get_cpuid(1, &eax, &ebx, &ecx, &edx) ||
        !has_all(ecx, bit_OSXSAVE | bit_AVX | bit_PCLMUL))
        return;
    /* Family 0x17, with an extended model below 3. */
    if (features & GFB_X86_SLOW_CLMUL && (eax & 0xff00f00) == 0x800f00 && (eax >> 16 & 15) < 3)
        features |= GFB_X86_SPLIT_VECTORS;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
    if (!has_all(saved, SAVES_YMM) || !__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx)) return;
    if (ebx & bit_AVX2) features |= GFB_X86_AVX2;
    if (has_all(saved, SAVES_ZMM) &&
        has_all(ebx, bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL))
        features |= GFB_X86_AVX512;
    if (ecx & bit_GFNI) features |= GFB_X86_GFNI;
    if (ecx & bit_VPCLMULQDQ) features |= GFB_X86_VPCLMUL;
    if (ecx & bit_AVX512VBMI) features |= GFB_X86_VBMI;
}

/* CPUID is slow in a virtual machine, so ask once. */
unsigned gfb_x86_features(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, detect);
    return features;
}
