#include "avx512/words.h"

#include "kernels/words/all_words.h"
#include "x86/installers.h"

void gfb_install_word_avx512(gfb_backend *table) {
    install_all_word_kernels(table);
}
