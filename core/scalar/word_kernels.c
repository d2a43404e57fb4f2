#include "scalar/words.h"

#include "kernels/words/all_words.h"
#include "scalar/slices.h"

void gfb_backend_scalar(gfb_backend *table) {
    *table = (gfb_backend){.family = GFB_SLICED};
    gfb_install_planes_scalar(table);
    gfb_install_secret_maps_scalar(table);
    install_all_word_kernels(table);
}
