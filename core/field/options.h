/* Settles gfb_options against the environment and the machine. */
#ifndef GFB_FIELD_OPTIONS_H
#define GFB_FIELD_OPTIONS_H

#include "arrays/arithmetic.h"

typedef struct gfb_settings {
    gfb_backend backend; /* on a GPU, the scalar one */
    bool on_device;
    unsigned device_index;
    gfb_method method; /* as asked for */
    unsigned threads;
} gfb_settings;

gfb_status gfb_settle_options(gfb_settings *settings, const gfb_options *options);

void gfb_backend_fastest(gfb_backend *backend);

const char *gfb_method_name(gfb_method method);

#endif
