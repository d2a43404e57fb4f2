#ifndef GFB_SIMD_X86_CPUID_H
#define GFB_SIMD_X86_CPUID_H

enum {
    GFB_X86_AVX2 = 1,   /* with PCLMUL */
    GFB_X86_AVX512 = 2, /* F, BW, DQ and VL */
    GFB_X86_GFNI = 4,
    GFB_X86_VBMI = 8,
    GFB_X86_VPCLMUL = 16,
    GFB_X86_SLOW_CLMUL = 32,    /* AMD: a carry-less multiply costs about three look-ups, not one */
    GFB_X86_SPLIT_VECTORS = 64, /* Zen 1 works on 256 bits in two halves */
};

/* What the CPU has and the operating system saves. */
unsigned gfb_x86_features(void);

#endif
