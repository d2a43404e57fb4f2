#include "arrays/hash.h"

#include "arrays/copy.h"

size_t gfb_hash_key_bytes(const gfb_arithmetic *arithmetic, size_t powers) {
    if (!arithmetic->hash) return powers * arithmetic->size;
    return 2 * (powers + GFB_WORD_GRAIN) * arithmetic->size;
}

/* The powers that are known, times the highest of them, are as many again. */
gfb_floor gfb_hash_key_fill(gfb_hash_key *self, const gfb_arithmetic *arithmetic,
                            const uint8_t *key, size_t powers, uint8_t *memory) {
    const size_t size = arithmetic->size;
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    *self = (gfb_hash_key){{.count = powers, .powers = memory}, arithmetic};
    uint8_t *highest = memcpy(memory + (powers - 1) * size, key, size);
    for (size_t known = 1; known < powers; highest -= known * size, known *= 2)
        gfb_lower(&floor, gfb_run(&arithmetic->scale, highest - known * size, highest, NULL, known,
                                  highest));
    if (!arithmetic->hash) return floor;
    self->table.modulus = &arithmetic->direct->modulus;
    self->table.half_sums = memory + (powers + GFB_WORD_GRAIN) * size;
    gfb_lower(&floor, arithmetic->backend->prepare_powers(&self->table));
    return floor;
}

static gfb_floor hash_in_runs(const gfb_hash_key *key, uint8_t *state, const uint8_t *x,
                              size_t count) {
    const gfb_arithmetic *arithmetic = key->arithmetic;
    const size_t size = arithmetic->size;
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t run = 0; count; count -= run, x += run * size) {
        run = gfb_min(count, key->table.count);
        const uint8_t *powers = key->table.powers + (key->table.count - run) * size;
        gfb_lower(&floor, gfb_run(&arithmetic->mul, state, state, powers, 1, NULL));
        gfb_lower(&floor, gfb_run(&arithmetic->sum, state, x, powers, run, NULL));
    }
    return floor;
}

/* Where a map is cheaper than a term of a sum, lay the elements in rows. Each column is then
 * Horner's rule in key^width, which is one map for all, and the last row is hashed as usual. */
static gfb_floor hash_by_scaling(const gfb_hash_key *key, uint8_t *state, const uint8_t *x,
                                 size_t rows, size_t width) {
    const gfb_arithmetic *arithmetic = key->arithmetic;
    const gfb_scaling *scaling = arithmetic->scaling;
    const size_t size = arithmetic->size, row = width * size;
    GFB_SCRATCH(cells, scaling->cell_bytes + row);
    uint8_t *sums = cells + scaling->cell_bytes, *step = memcpy(sums, key->table.powers, size);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t power = key->table.count; power < width; power *= 2)
        floor = gfb_run(&arithmetic->square, step, step, NULL, 1, NULL);
    gfb_lower(&floor, gfb_scaling_cells(scaling, cells, step));
    gfb_add_bytes(sums, memcpy(sums, x, row), state, size);
    memset(state, 0, size);
    for (size_t done = 1; done < rows; done++)
        gfb_lower(&floor, gfb_run(&scaling->apply, sums, sums, x + done * row, width, cells));
    gfb_lower(&floor, hash_in_runs(key, state, sums, width));
    return floor;
}

gfb_floor gfb_hash_by_sums(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                           size_t count, const uint8_t *factor) {
    const gfb_hash_key *key = context;
    const size_t size = key->arithmetic->size;
    (void)y, (void)factor;
    if (count < key->arithmetic->hash_by_scaling) return hash_in_runs(key, z, x, count);
    const size_t width = key->arithmetic->most_powers, rest = count % width;
    gfb_floor floor = hash_in_runs(key, z, x, rest);
    gfb_lower(&floor, hash_by_scaling(key, z, x + rest * size, count / width, width));
    return floor;
}
