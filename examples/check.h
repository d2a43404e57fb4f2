/* The examples stop at their first failure. */
#ifndef GFB_EXAMPLES_CHECK_H
#define GFB_EXAMPLES_CHECK_H

#include <gfbatch.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static inline void require(bool condition, const char *complaint) {
    if (condition) return;
    (void)fprintf(stderr, "%s\n", complaint);
    exit(1);
}

static inline void check(gfb_status status) {
    require(status == GFB_OK, gfb_last_error());
}

static inline bool exists(const char *path) {
    return access(path, F_OK) == 0;
}

#endif
