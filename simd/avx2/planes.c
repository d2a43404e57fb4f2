#include "avx2/vec.h"

#include "common/shuffle.h"

#include "common/lanes.h"
#include "x86/kernels.h"

void gfb_install_planes_avx2(gfb_backend *table) {
    install_plane_kernels(table);
}
