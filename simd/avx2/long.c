#include "avx2/words.h"

#include "kernels/mul_long.h"
#include "x86/kernels.h"

void gfb_install_long_avx2(gfb_backend *table) {
    install_long_kernels(table);
}
