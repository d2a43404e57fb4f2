#include "io/failure.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static _Thread_local char message[FAILURE_SIZE];

void set_failure(const char *format, ...) {
    char fresh[sizeof message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(fresh, sizeof fresh, format, arguments);
    va_end(arguments);
    memcpy(message, fresh, strlen(fresh) + 1);
}

const char *last_failure(void) {
    return message;
}

void warn_once(const char *format, ...) {
    static _Atomic(const char *) printed[32];
    for (size_t i = 0; i < COUNT(printed); i++) {
        const char *earlier = NULL;
        if (atomic_compare_exchange_strong(&printed[i], &earlier, format)) break;
        if (earlier == format) return;
    }
    char warning[sizeof message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(warning, sizeof warning, format, arguments);
    va_end(arguments);
    (void)fprintf(stderr, "gfbatch: warning: %s\n", warning);
}

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count + !count, size + !size);
    if (!memory) set_failure("Out of memory: %zu items of %zu bytes were needed.", count, size);
    return memory;
}
