#include "pool.h"

#include <string.h>

_Alignas(64) uint8_t pool[POOL_BYTES];
size_t pool_used;
volatile bool pooling;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void __real_free(void *memory);

void *__wrap_malloc(size_t size) {
    if (!pooling) return __real_malloc(size);
    uint8_t *memory = pool + pool_used;
    pool_used += size / 64 * 64 + 64;
    return pool_used <= POOL_BYTES ? memory : NULL;
}

void *__wrap_calloc(size_t count, size_t size) {
    if (!pooling) return __real_calloc(count, size);
    void *memory = __wrap_malloc(count * size);
    return memory ? memset(memory, 0, count * size) : NULL;
}

void __wrap_free(void *memory) {
    if (!pooling) __real_free(memory);
}
