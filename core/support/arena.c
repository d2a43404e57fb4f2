#include "support/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64 };

struct gfb_arena_block {
    struct gfb_arena_block *older;
    size_t size; /* of all that follows */
};

/* Touching a long block in small pages for the first time can take longer than the work on it. */
static void ask_for_huge_pages(uint8_t *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
    const size_t page = 2 << 20, before = (0 - (uintptr_t)block) % page;
    if (bytes >= 2 * page)
        (void)madvise(block + before, (bytes - before) / page * page, MADV_HUGEPAGE);
#else
    (void)block, (void)bytes;
#endif
}

static void *add_block(gfb_arena *arena, size_t count, size_t size, bool zeroed) {
    const size_t overhead = sizeof(struct gfb_arena_block) + ALIGNMENT - 1;
    struct gfb_arena_block *block = NULL;
    size_t bytes = 0;
    if (!__builtin_mul_overflow(count, size, &bytes) && bytes <= PTRDIFF_MAX - overhead)
        block = zeroed ? calloc(1, overhead + bytes) : malloc(overhead + bytes);
    if (!block) {
        gfb_set_error("Out of memory: %zu objects of %zu bytes were needed.", count, size);
        return NULL;
    }
    ask_for_huge_pages((uint8_t *)block, bytes);
    block->older = arena->newest;
    block->size = overhead - sizeof *block + bytes;
    arena->newest = block;
    uint8_t *start = (uint8_t *)(block + 1);
    return start + (0 - (uintptr_t)start) % ALIGNMENT;
}

void *gfb_arena_alloc(gfb_arena *arena, size_t count, size_t size) {
    return add_block(arena, count, size, true);
}

void *gfb_arena_reserve(gfb_arena *arena, size_t count, size_t size) {
    return add_block(arena, count, size, false);
}

void *gfb_arena_copy(gfb_arena *arena, const void *source, size_t size) {
    void *copy = gfb_arena_alloc(arena, size, 1);
    return copy && size ? memcpy(copy, source, size) : copy;
}

char *gfb_arena_format(gfb_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = gfb_arena_alloc(arena, size, 1);
    va_start(arguments, format);
    if (text) (void)vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void gfb_arena_free(gfb_arena *arena) {
    struct gfb_arena_block *block = arena->newest;
    arena->newest = NULL;
    while (block) {
        struct gfb_arena_block *older = block->older;
        free(block);
        block = older;
    }
}

void gfb_arena_wipe(gfb_arena *arena) {
    gfb_arena own = *arena;
    arena->newest = NULL;
    for (struct gfb_arena_block *block = own.newest; block; block = block->older)
        gfb_wipe(block + 1, block->size);
    gfb_arena_free(&own);
}
