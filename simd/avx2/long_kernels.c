#include "avx2/words128.h"

#include "kernels/words/sum_long.h"
#include "x86/installers.h"

void gfb_install_long_avx2(gfb_backend *table) {
    install_long_kernels(table);
    install_sum_kernels(table);
}
