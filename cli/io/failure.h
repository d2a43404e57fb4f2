/* Functions of the command return false on failure, and leave one message for main() to print. */
#ifndef GFB_CLI_FAILURE_H
#define GFB_CLI_FAILURE_H

#include <stdbool.h>
#include <stddef.h>

#include "gfbatch.h"

enum { FAILURE_SIZE = 8192 };

/* The old message may be one of the arguments. */
void set_failure(const char *format, ...) __attribute__((format(printf, 1, 2)));
const char *last_failure(void);

/* Print a warning, unless one with this format has been printed. */
void warn_once(const char *format, ...) __attribute__((format(printf, 1, 2)));

#define FAIL(...) (set_failure(__VA_ARGS__), false)

#define TRY(succeeded)                                                                             \
    do {                                                                                           \
        if (!(succeeded)) return false;                                                            \
    } while (0)

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* For a call to the library. */
static inline bool ok(gfb_status status) {
    return status == GFB_OK || FAIL("%s", gfb_last_error());
}

/* Zeroed memory for free(), or NULL with the failure set. */
void *allocate(size_t count, size_t size);

static inline size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

#endif
