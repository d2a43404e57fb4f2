/* What tests can ask of the double of libcuda.so.1. It exports one of these, as `double_control`.
 */
#ifndef GFB_TESTS_CONTROL_H
#define GFB_TESTS_CONTROL_H

#include <stdint.h>

typedef struct control {
    /* The machine. The first two are also read from DOUBLE_VERSION and DOUBLE_INIT_RESULT. */
    int version, init_result, capability, device_count;

    /* Faults to plant. */
    long failing_call; /* counts down; the call that reaches 0 returns `failure` */
    int failure;
    const char *old_text, *new_text; /* replaced throughout each module that is loaded */
    const char *ignored;             /* this function does nothing, as if its caller forgot it */

    /* What happened. */
    long calls, launches, resources, pageable_uploads, most_busy_streams, violations;
    const void *last_upload, *last_download; /* in host memory */
    uint64_t instructions, trace;
    char violation[256]; /* the last misuse that a real driver might have let pass */
    char kernel[64];     /* the last one launched */
    int used_clmad;

    void (*reset)(void); /* as a new process would find it, but for what is allocated */
} control;

#endif
