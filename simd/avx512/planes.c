#include "avx512/vec.h"

#include "common/affine.h"

#include "common/lanes.h"
#include "x86/kernels.h"

void gfb_install_planes_avx512(gfb_backend *table) {
    install_plane_kernels(table);
}
