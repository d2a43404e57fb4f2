#include "avx512/words.h"

#include "kernels/mul_long.h"
#include "kernels/mul_word.h"
#include "x86/kernels.h"

void gfb_install_direct_avx512(gfb_backend *table) {
    install_word_kernels(table);
    install_long_kernels(table);
}
