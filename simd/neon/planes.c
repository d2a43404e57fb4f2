#include "neon/vec.h"

#include "common/shuffle.h"

#include "common/lanes.h"
#include "neon/kernels.h"

void gfb_install_planes_neon(gfb_backend *table) {
    install_plane_kernels(table);
}
