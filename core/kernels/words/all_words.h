/* All the kernels of kernels/words/word_primitives.h, for an instruction set that runs them at one
 * width. */
#ifndef GFB_KERNELS_WORDS_ALL_WORDS_H
#define GFB_KERNELS_WORDS_ALL_WORDS_H

#include "kernels/words/bitwise.h"
#include "kernels/words/mul_word.h"
#include "kernels/words/sum_long.h"

static inline void install_all_word_kernels(gfb_backend *table) {
    install_bitwise_kernels(table);
    install_word_kernels(table);
    install_long_kernels(table);
    install_sum_kernels(table);
}

#endif
