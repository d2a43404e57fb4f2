/* The trace of long elements: the parity of some of their bits. */
#ifndef GFB_ARRAYS_TRACE_H
#define GFB_ARRAYS_TRACE_H

#include "kernels/backend.h"

typedef struct gfb_trace_form {
    size_t words;
    gfb_bits counted, one;
} gfb_trace_form;

/* z = the identity or zero. The context is a gfb_trace_form. */
gfb_kernel gfb_trace_by_parity;

#endif
