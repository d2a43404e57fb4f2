/* A digest of the instructions that run between two calls, and of the addresses that they touch. */
#ifndef GFB_TESTS_TRACER_H
#define GFB_TESTS_TRACER_H

#include <stdbool.h>
#include <stdint.h>

typedef struct trace {
    uint64_t digest, steps;
} trace;

/* Too slow for every field, or for long arrays. */
extern const bool tracing_is_slow;

void trace_start(void);
trace trace_stop(void);

static inline uint64_t trace_mix(uint64_t digest, uint64_t address) {
    return (digest ^ address) * 0x9e3779b97f4a7c15 + (digest >> 29);
}

/* A guest of qemu starts and stops the plugin with a system call that no kernel has. */
enum { TRACE_START_CALL = 0x7ff0, TRACE_STOP_CALL };

#endif
