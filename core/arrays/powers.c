#include "arrays/powers.h"

#include "arrays/copy.h"

enum { TABLE_BYTES = 32768, ROW_BYTES = 1024, MOST_ROWS = 32 };

/* The chain's routines, with their scratch. Arrays of a multiple of `grain` suit every kernel. */
typedef struct chain_run {
    const gfb_arithmetic *arithmetic;
    const gfb_chain *chain;
    size_t size, grain;
    uint8_t *scratch;
} chain_run;

static chain_run chain_of(const gfb_arithmetic *arithmetic) {
    const gfb_chain *chain = &arithmetic->chain;
    const size_t size = arithmetic->size;
    return (chain_run){arithmetic, chain, size, gfb_max(chain->mul->grain, 64 / size), NULL};
}

static size_t chain_scratch(const gfb_chain *chain) {
    return gfb_max(gfb_routine_scratch(chain->mul), gfb_routine_scratch(chain->square));
}

static void multiply(const chain_run *run, uint8_t *z, const uint8_t *x, const uint8_t *y,
                     size_t count) {
    run->chain->mul->kernel(run->chain->mul->context, z, x, y, count, run->scratch);
}

/* z = x^(2^times), for times > 0. */
static void square(const chain_run *run, uint8_t *z, const uint8_t *x, size_t times, size_t count) {
    const gfb_routine *routine =
        count % run->chain->square->grain ? run->chain->mul : run->chain->square;
    for (; times; times--, x = z)
        routine->kernel(routine->context, z, x, routine == run->chain->mul ? x : NULL, count,
                        run->scratch);
}

/* Returns the operands in the chain's form, which are left in z if they had to be converted. */
static const uint8_t *enter(const gfb_chain *chain, uint8_t *z, const uint8_t *x, size_t count) {
    if (!chain->into.kernel) return x;
    gfb_routine_run(&chain->into, 1, z, x, NULL, count);
    return z;
}

static void leave(const gfb_chain *chain, uint8_t *z, size_t count) {
    if (chain->from.kernel) gfb_routine_run(&chain->from, 1, z, z, NULL, count);
}

/* `count` elements, followed by zeros up to `width`. They are copied to `spare` only if need be. */
static const uint8_t *padded(const uint8_t *x, size_t count, size_t width, size_t size,
                             uint8_t *spare) {
    if (count >= width) return x;
    memset(spare + count * size, 0, (width - count) * size);
    return memcpy(spare, x, count * size);
}

/* sum += term + carry, on half words so that no carry is a comparison. */
static void add_integers(gfb_bits *sum, const gfb_bits *term, uint64_t carry, size_t words) {
    for (size_t i = 0; i < words; i++) {
        const uint64_t low = (sum->word[i] & UINT32_MAX) + (term->word[i] & UINT32_MAX) + carry;
        const uint64_t high = (sum->word[i] >> 32) + (term->word[i] >> 32) + (low >> 32);
        sum->word[i] = high << 32 | (low & UINT32_MAX);
        carry = high >> 32;
    }
}

/* 2^degree counts as 1, so add the pieces of that length and bring each carry round. */
void gfb_exponent_read(gfb_exponent *exponent, const uint8_t *bytes, size_t size, size_t degree) {
    const size_t words = degree / 64 + 1;
    gfb_bits *sum = &exponent->value, piece = {{0}};
    *exponent = (gfb_exponent){{{0}}, size > degree / 8 ? degree : 8 * size};
    size_t filled = 0;
    for (size_t at = 0; at < size; at++)
        for (unsigned bit = 0; bit < 8; bit++) {
            gfb_xor_bits(piece.word, filled++, 1, bytes[at] >> bit & 1);
            if (filled < degree && (at + 1 < size || bit < 7)) continue;
            add_integers(sum, &piece, 0, words);
            const uint64_t carry = gfb_bit(sum->word, degree);
            sum->word[degree / 64] ^= carry << degree % 64;
            gfb_wipe(&piece, 8 * words);
            add_integers(sum, &piece, carry, words);
            filled = 0;
        }
}

/* The window that needs the fewest products: one for each table entry, and one for each window. */
static size_t best_window(size_t bits, size_t row_size) {
    size_t window = bits <= 4 ? 1 : bits <= 24 ? 2 : bits <= 96 ? 3 : 4;
    while (window > 1 && row_size << window > TABLE_BYTES) window--;
    return window;
}

void gfb_power_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                   const gfb_exponent *exponent, size_t count) {
    chain_run run = chain_of(arithmetic);
    const size_t size = run.size, width = gfb_round_up(gfb_min(count, ROW_BYTES / size), run.grain);
    const size_t row = width * size, window = best_window(exponent->bits, row),
                 entries = (size_t)1 << window;
    const size_t windows = gfb_max(1, gfb_divide_up(exponent->bits, window));
    const size_t scratch_size = (entries + 2) * row + chain_scratch(run.chain);
    x = enter(run.chain, z, x, count);
    GFB_SCRATCH(table, scratch_size);
    uint8_t *power = table + entries * row, *factor = power + row;
    run.scratch = factor + row;
    gfb_replicate(table, run.chain->one, size, width);
    for (size_t done = 0; done < count; done += width) {
        const uint8_t *base = padded(x + done * size, count - done, width, size, factor);
        for (size_t i = 1; i < entries; i++)
            multiply(&run, table + i * row, table + (i - 1) * row, base, width);
        for (size_t w = windows; w--;) {
            const bool top = w == windows - 1;
            arithmetic->backend->choose(top ? power : factor, table, row, entries,
                                        gfb_get_bits(exponent->value.word, w * window, window));
            if (top) continue;
            square(&run, power, power, window, width);
            multiply(&run, power, power, factor, width);
        }
        memcpy(z + done * size, power, gfb_min(width, count - done) * size);
    }
    gfb_release_scratch(table, scratch_size, size);
    leave(run.chain, z, count);
}

/* Itoh and Tsujii: with b(k) = x^(2^k - 1), b(2k) = b(k)^(2^k)·b(k), and the inverse is b(m-1)^2.
 * On one grain, in place, with two more in `spare`. */
static void invert_grain(const chain_run *run, uint8_t *x, uint8_t *spare) {
    const size_t count = run->grain, last = gfb_max(run->arithmetic->degree - 1, 1);
    uint8_t *b = memcpy(spare, x, count * run->size), *raised = spare + count * run->size;
    for (int bit = gfb_degree_var(last); bit > 0; bit--) {
        square(run, raised, b, last >> bit, count);
        multiply(run, b, b, raised, count);
        if (!(last >> (bit - 1) & 1)) continue;
        square(run, b, b, 1, count);
        multiply(run, b, b, x, count);
    }
    square(run, x, b, 1, count);
}

static size_t row_width(const chain_run *run, size_t count) {
    return gfb_round_up(gfb_divide_up(count, MOST_ROWS), run->grain);
}

static size_t batch_scratch(const chain_run *run, size_t count) {
    size_t elements = 3 * run->grain;
    for (; count > run->grain; count = row_width(run, count))
        elements += 2 * (count + row_width(run, count));
    return elements * run->size;
}

/* z[i] = x[i] ? y[i] : *fallback, for any count. y is x, or has whole grains, and `spare` has
 * room for one. */
static void select_nonzero(const chain_run *run, uint8_t *z, const uint8_t *x, const uint8_t *y,
                           const uint8_t *fallback, size_t count, uint8_t *spare) {
    const gfb_backend *backend = run->arithmetic->backend;
    const size_t degree = run->arithmetic->degree, rest = count % run->grain,
                 at = (count - rest) * run->size;
    backend->select_nonzero(z, x, y, fallback, degree, count - rest);
    if (!rest) return;
    padded(x + at, rest, run->grain, run->size, spare);
    backend->select_nonzero(spare, spare, y == x ? spare : y + at, fallback, degree, run->grain);
    memcpy(z + at, spare, rest * run->size);
}

/* Montgomery's trick, down each column: multiply the rows up, invert the last product, and peel
 * the rows off again. Zeros count as ones on the way. */
static void invert_batch(const chain_run *run, uint8_t *z, const uint8_t *x, size_t count,
                         uint8_t *memory) { // NOLINT(misc-no-recursion): the count shrinks 32-fold
    static const uint8_t zero[GFB_MAX_ELEMENT_SIZE];
    const size_t size = run->size;
    if (count <= run->grain) {
        memmove(memory, padded(x, count, run->grain, size, memory), run->grain * size);
        invert_grain(run, memory, memory + run->grain * size);
        memcpy(z, memory, count * size);
        return;
    }
    const size_t width = row_width(run, count), row = width * size,
                 rows = gfb_divide_up(count, width);
    /* Row r of `before` is the product of the rows before r, and then the inverse of row r. Its
     * first row is written last, so it can overlap the last of `factors`. */
    uint8_t *factors = memory, *before = factors + (rows - 1) * row, *inverse = before + rows * row;
    select_nonzero(run, factors, x, x, run->chain->one, count, inverse);
    gfb_replicate(factors + count * size, run->chain->one, size, rows * width - count);
    memcpy(before + row, factors, row);
    for (size_t r = 1; r < rows; r++)
        multiply(run, before + (r + 1) * row, before + r * row, factors + r * row, width);
    invert_batch(run, inverse, inverse, width, inverse + row);
    for (size_t r = rows - 1; r; r--) {
        multiply(run, before + r * row, before + r * row, inverse, width);
        multiply(run, r == 1 ? before : inverse, inverse, factors + r * row, width);
    }
    select_nonzero(run, z, x, before, zero, count, inverse);
}

void gfb_invert_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x, size_t count) {
    chain_run run = chain_of(arithmetic);
    /* A batch should outweigh the products that its one grain of inverses takes, but it lies twice
     * on the stack. */
    const size_t most_bytes = run.size <= 16 ? 32 << 10 : 128 << 10;
    const size_t wanted = gfb_max(4 * run.grain * arithmetic->degree, 16384 / run.size);
    const size_t most = gfb_min(wanted, gfb_max(most_bytes / run.size, 4 * run.grain));
    const size_t batch = gfb_round_up(gfb_divide_up(count, gfb_divide_up(count, most)), run.grain);
    const size_t rest_size = chain_scratch(run.chain),
                 scratch_size = rest_size + batch_scratch(&run, batch);
    x = enter(run.chain, z, x, count);
    GFB_SCRATCH(scratch, scratch_size);
    run.scratch = scratch;
    for (size_t done = 0; done < count; done += batch)
        invert_batch(&run, z + done * run.size, x + done * run.size, gfb_min(batch, count - done),
                     scratch + rest_size);
    gfb_release_scratch(scratch, scratch_size, run.size);
    leave(run.chain, z, count);
}
