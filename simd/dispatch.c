/* Chooses among the CPU back ends. Compiled for the baseline CPU. */
#include "kernels/backend.h"
#include "support/text.h"

#if defined(GFB_X86_KERNELS)
#include "x86/cpuid.h"
#include "x86/installers.h"
#elif defined(GFB_NEON_KERNELS)
#include "neon/installers.h"
#ifdef __linux__
#include <sys/auxv.h>
#endif
#endif

/* Slowest first. Each starts from the scalar table, and overwrites what it improves. */
typedef enum level { SCALAR, NEON, AVX2, AVX2VPCLMUL, AVX512BW, AVX2GFNI, AVX512, LEVELS } level;

static const struct {
    const char *name, *requirements;
} levels[LEVELS] = {
    {"scalar", "nothing"},
    {"neon", "an AArch64 CPU with PMULL"},
    {"avx2", "an x86-64 CPU with AVX2 and PCLMUL"},
    {"avx2vpclmul", "an x86-64 CPU with AVX2 and VPCLMULQDQ"},
    {"avx512bw", "an x86-64 CPU with AVX-512 and PCLMUL"},
    {"avx2gfni", "an x86-64 CPU with AVX2, GFNI and VPCLMULQDQ"},
    {"avx512", "an x86-64 CPU with AVX-512, VBMI, GFNI and VPCLMULQDQ"},
};

#if defined(GFB_X86_KERNELS)
static bool install(gfb_backend *table, level which) {
    static const unsigned needs[LEVELS] = {
        [AVX2] = GFB_X86_AVX2,
        [AVX2VPCLMUL] = GFB_X86_AVX2 | GFB_X86_VPCLMUL,
        [AVX512BW] = GFB_X86_AVX2 | GFB_X86_AVX512,
        [AVX2GFNI] = GFB_X86_AVX2 | GFB_X86_VPCLMUL | GFB_X86_GFNI,
        [AVX512] = GFB_X86_AVX2 | GFB_X86_AVX512 | GFB_X86_VPCLMUL | GFB_X86_GFNI | GFB_X86_VBMI,
    };
    const unsigned features = gfb_x86_features();
    if (!needs[which] || (features & needs[which]) != needs[which]) return false;
    table->slow_clmul = features & GFB_X86_SLOW_CLMUL;
    table->split_vectors = features & GFB_X86_SPLIT_VECTORS;
    switch (which) {
    case AVX2:
        gfb_install_planes_avx2(table);
        gfb_install_word_avx2(table);
        gfb_install_long_avx2(table);
        break;
    case AVX2VPCLMUL:
        gfb_install_planes_avx2(table);
        gfb_install_word_vpclmul(table);
        break;
    case AVX512BW:
        gfb_install_planes_avx512bw(table);
        gfb_install_word_avx512bw(table);
        gfb_install_long_avx512bw(table);
        break;
    case AVX2GFNI:
        gfb_install_planes_avx2gfni(table);
        gfb_install_word_vpclmul(table);
        break;
    default: gfb_install_planes_avx512(table); gfb_install_word_avx512(table);
    }
    return true;
}
#elif defined(GFB_NEON_KERNELS)
static bool install(gfb_backend *table, level which) {
#if defined(__linux__)
    if (!(getauxval(AT_HWCAP) & HWCAP_PMULL)) return false;
#elif !defined(__APPLE__)
    which = SCALAR; /* there is no way to ask for PMULL here */
#endif
    if (which != NEON) return false;
    gfb_install_planes_neon(table);
    gfb_install_word_neon(table);
    return true;
}
#else
static bool install(gfb_backend *table, level which) {
    (void)table, (void)which;
    return false;
}
#endif

bool gfb_backend_find(gfb_backend *table, size_t index) {
    for (level which = SCALAR; which < LEVELS; which++) {
        gfb_backend_scalar(table);
        table->name = levels[which].name;
        if ((which == SCALAR || install(table, which)) && index-- == 0) return true;
    }
    return false;
}

const char *gfb_backend_requirements(const char *name) {
    for (level which = SCALAR; which < LEVELS; which++)
        if (gfb_text_is(name, levels[which].name)) return levels[which].requirements;
    return NULL;
}
