#ifndef GFB_SUPPORT_ERROR_H
#define GFB_SUPPORT_ERROR_H

#include "gfbatch.h"

/* Set this thread's last error. The old message may be one of the arguments. */
void gfb_set_error(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Add a sentence to it. */
void gfb_extend_error(const char *label, const char *text);

#define GFB_FAIL(status, ...) (gfb_set_error(__VA_ARGS__), (status))

#define GFB_TRY(call)                                                                              \
    do {                                                                                           \
        gfb_status tried = (call);                                                                 \
        if (tried != GFB_OK) return tried;                                                         \
    } while (0)

#endif
