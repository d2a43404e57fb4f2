#include "neon/words.h"

#include "kernels/words/all_words.h"
#include "neon/installers.h"

void gfb_install_word_neon(gfb_backend *table) {
    install_all_word_kernels(table);
}
