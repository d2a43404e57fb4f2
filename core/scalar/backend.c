#include "scalar/words.h"

#include "kernels/mul_long.h"
#include "kernels/mul_word.h"
#include "scalar/slices.h"

void gfb_backend_scalar(gfb_backend *table) {
    *table = (gfb_backend){
        .name = "scalar",
        .family = GFB_SLICED,
        .costs = {.cell = 0.2, .lane = 1.5, .byte = 0.4, .clmul = 65, .word = 10},
    };
    gfb_install_planes_scalar(table);
    install_word_kernels(table);
    install_long_kernels(table);
}
