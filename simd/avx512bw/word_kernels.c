/* The kernels of avx2/word_kernels.c, with three-input logic. */
#include "avx2/words256.h"

#include "kernels/words/bitwise.h"
#include "kernels/words/mul_word.h"
#include "x86/installers.h"

void gfb_install_word_avx512bw(gfb_backend *table) {
    install_bitwise_kernels(table);
    install_word_kernels(table);
}
