#include "avx2/vec.h"

#include "common/affine.h"

#include "common/lanes.h"
#include "x86/kernels.h"

void gfb_install_planes_avx2gfni(gfb_backend *table) {
    install_plane_kernels(table);
}
