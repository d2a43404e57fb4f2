#include "avx512/vec.h"

#include "common/shuffle.h"

#include "common/lanes.h"
#include "x86/kernels.h"

void gfb_install_planes_avx512bw(gfb_backend *table) {
    install_plane_kernels(table);
}
