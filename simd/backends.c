/* Chooses among the CPU back ends. Compiled for the baseline CPU. */
#include "engine/backend.h"
#include "support/text.h"

#ifdef GFB_X86_KERNELS
#include "x86/cpu.h"
#include "x86/kernels.h"

/* Costs are in look-ups or GFNI instructions, shared among the elements of a vector. */
static bool install_level(gfb_backend *table, size_t level) {
    const unsigned features = gfb_x86_features();
    const unsigned avx512 = GFB_X86_AVX2 | GFB_X86_AVX512 | GFB_X86_GALOIS;
    const double clmul = features & GFB_X86_SLOW_CLMUL ? 4 : 1;
    if (level == 1 && features & GFB_X86_AVX2) {
        table->name = "avx2";
        table->costs = (gfb_costs){1.1 / 32, 12.0 / 32, 1.2 / 32, clmul, 1.7};
        gfb_install_planes_avx2(table);
        gfb_install_word_avx2(table);
        gfb_install_long_avx2(table);
        return true;
    }
    if (level == 2 && (features & avx512) == avx512) {
        table->name = "avx512";
        table->costs = (gfb_costs){1.0 / 64, 1.0 / 64, 1.0 / 64, clmul / 4, 1.2};
        gfb_install_planes_avx512(table);
        gfb_install_direct_avx512(table);
        return true;
    }
    return false;
}
#else
static bool install_level(gfb_backend *table, size_t level) {
    (void)table, (void)level;
    return false;
}
#endif

bool gfb_backend_find(gfb_backend *table, size_t index) {
    gfb_backend_scalar(table);
    return index == 0 || install_level(table, index);
}

const char *gfb_backend_requirements(const char *name) {
    if (gfb_text_is(name, "avx2")) return "an x86-64 CPU with AVX2 and PCLMUL";
    if (gfb_text_is(name, "avx512")) return "an x86-64 CPU with AVX-512, VBMI, GFNI and VPCLMULQDQ";
    return NULL;
}
