/* Memory that is freed all at once, so that set-up code can return early without leaking. */
#ifndef GFB_SUPPORT_ARENA_H
#define GFB_SUPPORT_ARENA_H

#include "support/compiler.h"
#include "support/error.h"

typedef struct gfb_arena {
    struct gfb_arena_block *newest; /* NULL: empty */
} gfb_arena;

/* Zeroed and aligned to 64 bytes. On failure, NULL with the last error set. */
void *gfb_arena_alloc(gfb_arena *arena, size_t count, size_t size);
void *gfb_arena_reserve(gfb_arena *arena, size_t count, size_t size); /* not zeroed */
void *gfb_arena_copy(gfb_arena *arena, const void *source, size_t size);
char *gfb_arena_format(gfb_arena *arena, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Free it all, with or without wiping it first. The arena may itself lie in that memory. */
void gfb_arena_free(gfb_arena *arena);
void gfb_arena_wipe(gfb_arena *arena);

/* Point `pointer` at `count` new objects, or return GFB_ERR_MEMORY from the caller. */
#define GFB_NEW(arena, pointer, count)                                                             \
    GFB_NEED((pointer) = gfb_arena_alloc(arena, count, sizeof(__typeof__(*(pointer)))))

#define GFB_NEED(allocation)                                                                       \
    do {                                                                                           \
        if ((allocation) == NULL) return GFB_ERR_MEMORY;                                           \
    } while (0)

/* Hands out aligned parts of a scratch area, or with no area only counts them. */
typedef struct gfb_carver {
    uint8_t *area;
    size_t used;
} gfb_carver;

static inline uint8_t *gfb_carve(gfb_carver *carver, size_t bytes) {
    uint8_t *part = (uint8_t *)((uintptr_t)carver->area + carver->used);
    carver->used += (bytes + 63) & ~(size_t)63;
    return part;
}

#endif
