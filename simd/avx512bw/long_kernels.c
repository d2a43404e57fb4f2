/* The kernels of avx2/long_kernels.c, with twice the registers and three-input logic. */
#include "avx2/words128.h"

#include "kernels/words/sum_long.h"
#include "x86/installers.h"

void gfb_install_long_avx512bw(gfb_backend *table) {
    install_long_kernels(table);
    install_sum_kernels(table);
}
