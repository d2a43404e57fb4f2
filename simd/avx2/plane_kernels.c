#include "avx2/vec.h"

#include "kernels/planes/by_shuffle.h"

#include "kernels/planes/all_planes.h"
#include "x86/installers.h"

void gfb_install_planes_avx2(gfb_backend *table) {
    install_plane_kernels(table);
}
