/* In fields of one word, shifts and logic outweigh the multiplies, so they get the full width. */
#include "avx2/words256.h"

#include "kernels/words/bitwise.h"
#include "kernels/words/mul_word.h"
#include "x86/installers.h"

void gfb_install_word_avx2(gfb_backend *table) {
    install_bitwise_kernels(table);
    install_word_kernels(table);
}
