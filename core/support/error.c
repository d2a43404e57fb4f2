#include "support/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char last_error[512];

void gfb_set_error(const char *format, ...) {
    char message[sizeof last_error];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    memcpy(last_error, message, strlen(message) + 1);
}

void gfb_extend_error(const char *label, const char *text) {
    gfb_set_error("%s %s: %s", last_error, label, text);
}

const char *gfb_last_error(void) {
    return last_error;
}

const char *gfb_version(void) {
    return GFB_VERSION;
}
