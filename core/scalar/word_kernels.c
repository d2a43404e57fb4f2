#include "scalar/words.h"

#include "kernels/words/all_words.h"
#include "scalar/slices.h"

void gfb_backend_scalar(gfb_backend *table) {
    *table = (gfb_backend){
        .family = GFB_SLICED,
        .costs =
            {.cell = 0.2, .lane = 1.5, .secret_cell = 0.6, .byte = 0.4, .clmul = 65, .word = 10},
    };
    gfb_install_planes_scalar(table);
    gfb_install_secret_maps_scalar(table);
    install_all_word_kernels(table);
}
