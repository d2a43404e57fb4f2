/* Loads the modules and tables that an operation's kernels need, on its first use. */
#ifndef GFB_CUDA_TABLES_H
#define GFB_CUDA_TABLES_H

#include "session.h"

gfb_status gfb_load_general(gfb_device *device, gfb_device_operation operation);

/* The module stays NULL if the field has none of this kind. */
gfb_status gfb_load_tuned(gfb_device *device, gfb_module tuned);

gfb_status gfb_load_conversion(gfb_device *device, const gfb_linear *map);

#endif
