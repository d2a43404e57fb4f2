#include "avx2/vec.h"

#include "kernels/planes/by_affine.h"

#include "kernels/planes/all_planes.h"
#include "x86/installers.h"

void gfb_install_planes_avx2gfni(gfb_backend *table) {
    install_plane_kernels(table);
}
