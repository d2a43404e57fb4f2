/* Loads the modules and tables that an operation's kernels need, on its first use. */
#ifndef GFB_CUDA_TABLES_H
#define GFB_CUDA_TABLES_H

#include "session.h"

gfb_status gfb_load_for(gfb_device *device, gfb_device_operation operation);

#endif
