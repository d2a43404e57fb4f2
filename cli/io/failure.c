#include "io/failure.h"

#include <stdarg.h>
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

void *allocate(size_t count, size_t size) {
    void *memory = calloc(count + !count, size + !size);
    if (!memory) set_failure("Out of memory: %zu items of %zu bytes were needed.", count, size);
    return memory;
}
