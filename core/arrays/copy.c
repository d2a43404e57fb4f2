#include "arrays/copy.h"

gfb_floor gfb_add_long_elements(const gfb_backend *backend, uint8_t *z, const uint8_t *x,
                                const uint8_t *y, size_t degree, size_t count) {
    enum { RUN = 64 }; /* elements are masked while they are still in the cache */
    const size_t size = gfb_size_for(degree);
    const uint64_t mask = gfb_last_word_mask(degree);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t at = 0; at < count * size;) {
        const size_t end = gfb_min(at + RUN * size, count * size);
        floor = backend->add(z + at, x + at, y + at, end - at, UINT64_MAX);
        for (; at < end; at += size)
            gfb_store_word(z + at + size - 8, gfb_load_word(z + at + size - 8, 8) & mask, 8);
    }
    return floor;
}

gfb_floor gfb_add_arrays(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                         size_t count, const uint8_t *factor) {
    const gfb_addition *self = context;
    (void)factor;
    if (self->size > 8 && self->mask != UINT64_MAX)
        return gfb_add_long_elements(self->backend, z, x, y, self->degree, count);
    return self->backend->add(z, x, y, count * self->size, self->mask);
}

gfb_floor gfb_copy_clean(const gfb_backend *backend, uint8_t *z, const uint8_t *x, size_t degree,
                         size_t count) {
    static const uint8_t zeros[2048];
    const size_t size = gfb_size_for(degree);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    if (degree == 8 * size && z != x) memcpy(z, x, count * size);
    for (size_t done = 0, run = 0; degree < 8 * size && done < count; done += run) {
        run = gfb_min(count - done, sizeof zeros / size);
        floor = gfb_add_elements(backend, z + done * size, x + done * size, zeros, degree, run);
    }
    return floor;
}

gfb_floor gfb_fold(const gfb_backend *backend, uint8_t *z, uint8_t *terms, size_t size,
                   size_t count) {
    for (; count > 1; count -= count / 2)
        backend->add(terms, terms, terms + (count - count / 2) * size, count / 2 * size,
                     UINT64_MAX);
    return backend->add(z, z, terms, size, UINT64_MAX);
}

gfb_floor gfb_add_up(const gfb_backend *backend, uint8_t *z, const uint8_t *x, size_t degree,
                     size_t count) {
    const size_t size = gfb_size_for(degree), most = gfb_min(count, 2048 / size);
    if (!count) return GFB_NOTHING_TO_WIPE;
    GFB_SCRATCH(totals, most * size);
    memcpy(totals, x, most * size);
    for (size_t done = most; done < count; done += most)
        backend->add(totals, totals, x + done * size, gfb_min(most, count - done) * size,
                     UINT64_MAX);
    gfb_floor floor = gfb_fold(backend, z, totals, size, most);
    gfb_lower(&floor, gfb_copy_clean(backend, z, z, degree, 1));
    return floor;
}

void gfb_replicate(uint8_t *z, const uint8_t *element, size_t size, size_t count) {
    if (count) memmove(z, element, size);
    for (size_t done = 1; done < count; done *= 2)
        memcpy(z + done * size, z, gfb_min(done, count - done) * size);
}

/* Each item goes as one move of a constant size, or as two that overlap. */
GFB_INLINE void copy_in_moves(uint8_t *to, size_t to_step, const uint8_t *from, size_t from_step,
                              size_t size, size_t count, const size_t move) {
    if (size == move) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++) memcpy(to + i * to_step, from + i * from_step, move);
        return;
    }
    for (const size_t tail = size - move; count--; to += to_step, from += from_step)
        memcpy(to, from, move), memcpy(to + tail, from + tail, move);
}

void gfb_copy_strided(uint8_t *to, size_t to_step, const uint8_t *from, size_t from_step,
                      size_t size, size_t count) {
    if (to_step == size && from_step == size) {
        memcpy(to, from, count * size);
        return;
    }
    switch (gfb_degree_var(size)) {
    case 0: copy_in_moves(to, to_step, from, from_step, 1, count, 1); break;
    case 1: copy_in_moves(to, to_step, from, from_step, size, count, 2); break;
    case 2: copy_in_moves(to, to_step, from, from_step, size, count, 4); break;
    case 3: copy_in_moves(to, to_step, from, from_step, size, count, 8); break;
    case 4: copy_in_moves(to, to_step, from, from_step, size, count, 16); break;
    case 5: copy_in_moves(to, to_step, from, from_step, size, count, 32); break;
    default: copy_in_moves(to, to_step, from, from_step, size, count, size);
    }
}
