#include "neon/vec.h"

#include "kernels/planes/by_shuffle.h"

#include "kernels/planes/all_planes.h"
#include "neon/installers.h"

void gfb_install_planes_neon(gfb_backend *table) {
    install_plane_kernels(table);
}
