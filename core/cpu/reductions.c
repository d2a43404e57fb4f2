/* The operations that sum an array to one element. */
#include "arrays/powers.h"
#include "cpu/cpu.h"

enum { SUMS_BYTES = 2048 }; /* each share has an element on the stack */

static const uint8_t zero[GFB_MAX_ELEMENT_SIZE];

typedef struct job {
    const gfb_arithmetic *arithmetic;
    const gfb_hash_key *powers; /* of y, for Horner's rule; NULL for a dot product */
    const uint8_t *x, *y;       /* with no y, x is only added up */
    size_t count;
    uint8_t *sums; /* one for each share */
} job;

/* A share's hash is then moved along by the key, once for each element after the share. */
static gfb_floor sum_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_arithmetic *arithmetic = work->arithmetic;
    const size_t size = arithmetic->size, at = share.first * size,
                 later = work->count - share.first - share.count;
    uint8_t *sum = work->sums + share.index * size;
    if (!work->y)
        return gfb_add_up(arithmetic->backend, sum, work->x + at, arithmetic->degree, share.count);
    if (!work->powers)
        return gfb_run(&arithmetic->sum, sum, work->x + at, work->y + at, share.count, NULL);
    gfb_floor floor = gfb_hash_run(work->powers, sum, work->x + at, share.count);
    if (!later) return floor;
    const gfb_exponent exponent = {{{later}}, (size_t)gfb_degree_var(later) + 1};
    GFB_SCRATCH(shift, size);
    gfb_lower(&floor, gfb_power_run(arithmetic, shift, work->y, &exponent, 1));
    gfb_lower(&floor, gfb_run(&arithmetic->mul, sum, sum, shift, 1, NULL));
    return floor;
}

/* *z = the sum of the shares, of which the first starts from *z. */
__attribute__((noinline)) static gfb_floor sum_shared(uint8_t *z, unsigned threads, job work) {
    const size_t size = work.arithmetic->size, shares = gfb_min(threads, SUMS_BYTES / size);
    GFB_SCRATCH(sums, shares * size);
    work.sums = memcpy(memset(sums, 0, shares * size), z, size);
    gfb_parallel((unsigned)shares, work.count, GFB_BLOCK, sum_share, &work);
    return gfb_fold(work.arithmetic->backend, memset(z, 0, size), sums, size, shares);
}

gfb_status gfb_cpu_dot(const gfb_field *field, void *z, const void *x, const void *y,
                       size_t count) {
    const gfb_routine *sum = &field->arithmetic.sum;
    const unsigned threads = gfb_useful_threads(field->info.threads, count, sum->cycles);
    for (size_t at = 0; at < sum->size; at += 8)
        gfb_store_short((uint8_t *)z + at, gfb_unknown_size(0), sum->size);
    if (threads > 1)
        gfb_wipe_stack(sum_shared(z, threads, (job){&field->arithmetic, NULL, x, y, count, NULL}));
    else if (count)
        gfb_wipe_stack(gfb_run(sum, z, x, y, count, NULL));
    return GFB_OK;
}

gfb_status gfb_cpu_sum(const gfb_field *field, void *z, const void *x, size_t count) {
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    const unsigned threads =
        gfb_useful_threads(field->info.threads, count, arithmetic->add.cycles / 3);
    memset(z, 0, arithmetic->size);
    gfb_wipe_stack(threads > 1
                       ? sum_shared(z, threads, (job){arithmetic, NULL, x, NULL, count, NULL})
                       : gfb_add_up(arithmetic->backend, z, x, arithmetic->degree, count));
    return GFB_OK;
}

GFB_INLINE gfb_floor hash(const gfb_field *field, const gfb_hash_key *powers, const uint8_t *key,
                          uint8_t *state, const uint8_t *x, size_t count) {
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    const unsigned threads = gfb_useful_threads(field->info.threads, count, arithmetic->sum.cycles);
    if (!count)
        return gfb_add_elements(arithmetic->backend, state, state, zero, arithmetic->degree, 1);
    if (threads > 1)
        return sum_shared(state, threads, (job){arithmetic, powers, x, key, count, NULL});
    return gfb_hash_run(powers, state, x, count);
}

/* Out of line, so that its caller can wipe the table with its frame. */
__attribute__((noinline)) static gfb_floor hash_once(const gfb_field *field, uint8_t *state,
                                                     const uint8_t *x, const uint8_t *key,
                                                     size_t count) {
    const size_t length = gfb_hash_powers_for(&field->arithmetic, count);
    gfb_hash_key powers;
    GFB_SCRATCH(memory, gfb_hash_key_bytes(&field->arithmetic, length));
    gfb_floor floor = gfb_floor_here(0);
    gfb_lower(&floor, gfb_hash_key_fill(&powers, &field->arithmetic, key, length, memory));
    gfb_lower(&floor, hash(field, &powers, key, state, x, count));
    return floor;
}

gfb_status gfb_cpu_horner(const gfb_field *field, void *state, const void *x, const void *key,
                          size_t count) {
    gfb_wipe_stack(hash_once(field, state, x, key, count));
    return GFB_OK;
}

gfb_status gfb_cpu_start_hasher(gfb_hasher *hasher) {
    const gfb_arithmetic *arithmetic = &hasher->field->arithmetic;
    uint8_t *memory = NULL;
    GFB_NEW(&hasher->arena, memory, gfb_hash_key_bytes(arithmetic, arithmetic->most_powers));
    gfb_wipe_stack(gfb_hash_key_fill(&hasher->powers, arithmetic, hasher->key,
                                     arithmetic->most_powers, memory));
    return GFB_OK;
}

gfb_status gfb_cpu_hash(const gfb_hasher *hasher, void *state, const void *x, size_t count) {
    gfb_wipe_stack(hash(hasher->field, &hasher->powers, hasher->key, state, x, count));
    return GFB_OK;
}
