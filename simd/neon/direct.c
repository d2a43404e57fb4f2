#include "neon/words.h"

#include "kernels/all.h"
#include "neon/kernels.h"

void gfb_install_direct_neon(gfb_backend *table) {
    install_all_word_kernels(table);
}
