/* All the kernels of kernels/words.h, for an instruction set that runs them at one width. */
#ifndef GFB_KERNELS_ALL_H
#define GFB_KERNELS_ALL_H

#include "kernels/bitwise.h"
#include "kernels/mul_word.h"
#include "kernels/sum_long.h"

static inline void install_all_word_kernels(gfb_backend *table) {
    install_bitwise_kernels(table);
    install_word_kernels(table);
    install_long_kernels(table);
    install_sum_kernels(table);
}

#endif
