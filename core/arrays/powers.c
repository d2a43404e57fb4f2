#include "arrays/powers.h"

#include "arrays/copy.h"

enum { TABLE_BYTES = 16384, ROW_BYTES = 1024, MOST_ROWS = 32 };

/* A chain of products in progress. Arrays of a multiple of `grain` suit every selection. */
typedef struct chain_run {
    const gfb_arithmetic *arithmetic;
    const gfb_chain *chain;
    size_t size, grain;
    gfb_floor floor;
} chain_run;

static chain_run chain_of(const gfb_arithmetic *arithmetic) {
    const size_t size = arithmetic->size;
    const size_t grain = size < 8 ? (size_t)64 >> __builtin_ctzll(size) : GFB_WORD_GRAIN;
    return (chain_run){arithmetic, &arithmetic->chain, size,
                       gfb_max(grain, gfb_routine_for(arithmetic->chain.mul, grain)->grain),
                       GFB_NOTHING_TO_WIPE};
}

/* At least `count` elements, and a multiple of `grain`, such that no product has a tail to pad. */
static size_t whole_width(const chain_run *run, size_t count, size_t grain) {
    grain = gfb_max(grain, gfb_routine_for(run->chain->mul, count)->grain);
    return (count + grain - 1) & ~(grain - 1);
}

static void multiply(chain_run *run, uint8_t *z, const uint8_t *x, const uint8_t *y, size_t count) {
    gfb_lower(&run->floor, gfb_run(run->chain->mul, z, x, y, count, NULL));
}

/* z = x^(2^times), for times > 0. */
static void square(chain_run *run, uint8_t *z, const uint8_t *x, size_t times, size_t count) {
    const gfb_routine *routine = gfb_routine_for(run->chain->square, count);
    if (count & (routine->grain - 1)) routine = run->chain->mul;
    for (; times; times--, x = z) gfb_lower(&run->floor, gfb_run(routine, z, x, NULL, count, NULL));
}

/* Returns the operands in the chain's form, which are left in z if they had to be converted. */
static const uint8_t *enter(chain_run *run, uint8_t *z, const uint8_t *x, size_t count) {
    if (!run->chain->into) return x;
    gfb_lower(&run->floor, gfb_run(run->chain->into, z, x, NULL, count, NULL));
    return z;
}

static gfb_floor leave(chain_run *run, uint8_t *z, size_t count) {
    if (run->chain->from)
        gfb_lower(&run->floor, gfb_run(run->chain->from, z, z, NULL, count, NULL));
    return run->floor;
}

/* `count` elements, followed by zeros up to `width`. They are copied to `spare` only if need be. */
static const uint8_t *padded(const uint8_t *x, size_t count, size_t width, size_t size,
                             uint8_t *spare) {
    if (count >= width) return x;
    memset(spare + count * size, 0, (width - count) * size);
    return memcpy(spare, x, count * size);
}

/* sum += term + carry, on half words so that no carry is a comparison. */
static void add_integers(uint64_t *sum, const uint64_t *term, uint64_t carry, size_t words) {
    for (size_t i = 0; i < words; i++) {
        const uint64_t low = (sum[i] & UINT32_MAX) + (term[i] & UINT32_MAX) + carry;
        const uint64_t high = (sum[i] >> 32) + (term[i] >> 32) + (low >> 32);
        sum[i] = high << 32 | (low & UINT32_MAX);
        carry = high >> 32;
    }
}

/* 2^degree counts as 1, so add the pieces of that length and bring each carry round. */
gfb_floor gfb_exponent_read(gfb_exponent *exponent, const uint8_t *bytes, size_t size,
                            size_t degree) {
    const size_t words = degree / 64 + 1;
    uint64_t *sum = memset(exponent->value.word, 0, 8 * words);
    exponent->bits = size > degree / 8 ? degree : 8 * size;
    if (size <= degree / 8) {
        for (size_t at = 0; at < size; at++) gfb_xor_bits(sum, 8 * at, 8, bytes[at]);
        return gfb_floor_here(0);
    }
    uint64_t piece[gfb_unknown_size(words)];
    memset(piece, 0, sizeof piece);
    size_t filled = 0;
    for (size_t at = 0; at < size; at++)
        for (unsigned bit = 0; bit < 8; bit++) {
            gfb_xor_bits(piece, filled++, 1, bytes[at] >> bit & 1);
            if (filled < degree && (at + 1 < size || bit < 7)) continue;
            add_integers(sum, piece, 0, words);
            const uint64_t carry = gfb_bit(sum, degree);
            sum[degree / 64] ^= carry << degree % 64;
            memset(piece, 0, sizeof piece);
            add_integers(sum, piece, carry, words);
            filled = 0;
        }
    return gfb_floor_here(256); /* for add_integers() */
}

/* The window that needs the fewest products: one for each table entry, and one for each window. */
static size_t best_window(size_t bits, size_t row_size) {
    size_t window = bits <= 4 ? 1 : bits <= 24 ? 2 : bits <= 96 ? 3 : 4;
    while (window > 1 && row_size << window > TABLE_BYTES) window--;
    return window;
}

/* Out of line, so that the chain is entered and left without this scratch. */
__attribute__((noinline)) static void raise_rows(chain_run *run, uint8_t *z, const uint8_t *x,
                                                 const gfb_exponent *exponent, size_t count) {
    const gfb_arithmetic *arithmetic = run->arithmetic;
    const size_t size = run->size, width = whole_width(run, gfb_min(count, ROW_BYTES / size), 1);
    const size_t row = gfb_round_up(width * size, 64), window = best_window(exponent->bits, row),
                 entries = (size_t)1 << window;
    const size_t windows = gfb_max(1, gfb_divide_up(exponent->bits, window));
    GFB_SCRATCH(table, (entries + 2) * row);
    uint8_t *power = table + entries * row, *factor = power + row;
    gfb_replicate(table, run->chain->one, size, width);
    for (size_t done = 0; done < count; done += width) {
        const uint8_t *base = padded(x + done * size, count - done, width, size, factor);
        for (size_t i = 1; i < entries; i++)
            multiply(run, table + i * row, table + (i - 1) * row, base, width);
        for (size_t w = windows; w--;) {
            const bool top = w == windows - 1;
            const uint32_t chosen = 1U << gfb_get_bits(exponent->value.word, w * window, window);
            gfb_lower(&run->floor, arithmetic->backend->sum_selected(top ? power : factor, table,
                                                                     row, entries, chosen));
            if (top) continue;
            square(run, power, power, window, width);
            multiply(run, power, power, factor, width);
        }
        memcpy(z + done * size, power, gfb_min(width, count - done) * size);
    }
}

gfb_floor gfb_power_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                        const gfb_exponent *exponent, size_t count) {
    chain_run run = chain_of(arithmetic);
    raise_rows(&run, z, enter(&run, z, x, count), exponent, count);
    return leave(&run, z, count);
}

/* Itoh and Tsujii: with b(k) = x^(2^k - 1), b(2k) = b(k)^(2^k)·b(k), and the inverse is b(m-1)^2.
 * In place, with room for twice as many in `spare`. */
static void invert_each(chain_run *run, uint8_t *x, size_t count, uint8_t *spare) {
    const size_t last = gfb_max(run->arithmetic->degree - 1, 1);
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

/* There are at least two rows. */
static size_t row_width(const chain_run *run, size_t count) {
    const size_t least = gfb_divide_up(count, MOST_ROWS),
                 width = whole_width(run, least, run->grain);
    return width < count ? width : run->grain;
}

/* Each level has three rows, and in place also the products of all rows but the last. */
static size_t batch_scratch(const chain_run *run, size_t count, bool in_place) {
    size_t elements = 3 * run->grain;
    for (size_t width = 0; count > run->grain; count = width, in_place = true) {
        width = row_width(run, count);
        elements += (3 + (in_place ? (count - 1) / width : 0)) * width;
    }
    return elements * run->size;
}

/* z[i] = x[i] ? y[i] : *fallback, for any count. y is x, or has whole grains, and `spare` has
 * room for one. */
static void select_nonzero(chain_run *run, uint8_t *z, const uint8_t *x, const uint8_t *y,
                           const uint8_t *fallback, size_t count, uint8_t *spare) {
    const gfb_backend *backend = run->arithmetic->backend;
    const size_t degree = run->arithmetic->degree, rest = count % run->grain,
                 at = (count - rest) * run->size;
    gfb_lower(&run->floor, backend->select_nonzero(z, x, y, fallback, degree, count - rest));
    if (!rest) return;
    padded(x + at, rest, run->grain, run->size, spare);
    backend->select_nonzero(spare, spare, y == x ? spare : y + at, fallback, degree, run->grain);
    memcpy(z + at, spare, rest * run->size);
}

/* `width` factors, of which `count` come from x. Zeros count as ones, and so does the padding. */
static void take_factors(chain_run *run, uint8_t *z, const uint8_t *x, size_t count, size_t width,
                         uint8_t *spare) {
    count = gfb_min(count, width);
    select_nonzero(run, z, x, x, run->chain->one, count, spare);
    gfb_replicate(z + count * run->size, run->chain->one, run->size, width - count);
}

/* Montgomery's trick, down each column: multiply the rows up, invert the last product, and peel
 * the rows off again. */
static void invert_batch(chain_run *run, uint8_t *z, const uint8_t *x, size_t count,
                         uint8_t *memory) { // NOLINT(misc-no-recursion): the count shrinks 32-fold
    static const uint8_t zero[GFB_MAX_ELEMENT_SIZE];
    const size_t size = run->size;
    if (count <= run->grain) {
        const size_t width = gfb_min(whole_width(run, count, 1), run->grain);
        memmove(memory, padded(x, count, width, size, memory), width * size);
        invert_each(run, memory, width, memory + width * size);
        memcpy(z, memory, count * size);
        return;
    }
    const size_t width = row_width(run, count), row = width * size, last = (count - 1) / width;
    uint8_t *factors = memory, *product = factors + row, *inverse = product + row;
    /* Row r of this is the product of the rows up to r. It is used before row r of z is written. */
    uint8_t *so_far = z == x ? inverse + row : z, *rest = inverse + row + (z == x ? last * row : 0);
    take_factors(run, so_far, x, count, width, rest);
    for (size_t r = 1; r <= last; r++) {
        take_factors(run, factors, x + r * row, count - r * width, width, rest);
        multiply(run, r < last ? so_far + r * row : inverse, so_far + (r - 1) * row, factors,
                 width);
    }
    invert_batch(run, inverse, inverse, width, rest);
    for (size_t r = last; r; r--) {
        const size_t length = gfb_min(count - r * width, width);
        if (r < last) take_factors(run, factors, x + r * row, width, width, rest);
        multiply(run, product, so_far + (r - 1) * row, inverse, width);
        multiply(run, inverse, inverse, factors, width);
        select_nonzero(run, z + r * row, x + r * row, product, zero, length, rest);
    }
    select_nonzero(run, z, x, inverse, zero, width, rest);
}

/* A batch should outweigh the products that its one grain of inverses takes. Out of line, so that
 * the chain is entered and left without this scratch. */
__attribute__((noinline)) static void invert_batches(chain_run *run, uint8_t *z, const uint8_t *x,
                                                     size_t count, size_t room) {
    const gfb_arithmetic *arithmetic = run->arithmetic;
    const size_t wanted = gfb_max(4 * run->grain * arithmetic->degree, 16384 / run->size);
    size_t batch = gfb_min(wanted, (128 << 10) / run->size), bytes = 0;
    for (;; batch -= gfb_divide_up(batch, 8)) {
        const size_t even = gfb_even_piece(count, batch, run->grain);
        bytes = gfb_max(batch_scratch(run, even, z == x),
                        batch_scratch(run, (count - 1) % even + 1, z == x));
        if (bytes <= room || batch <= run->grain) {
            batch = even;
            break;
        }
    }
    GFB_SCRATCH(scratch, bytes);
    for (size_t done = 0; done < count; done += batch)
        invert_batch(run, z + done * run->size, x + done * run->size, gfb_min(batch, count - done),
                     scratch);
}

/* Reads the whole table: each bit of the index keeps one half of what is left. */
static gfb_floor look_up(uint8_t *z, const uint8_t *table, const uint8_t *x, size_t count) {
    for (size_t i = 0; i < count; i++) {
        uint64_t words[32];
        GFB_UNROLL
        for (size_t w = 0; w < 32; w++) words[w] = gfb_load_word(table + 8 * w, 8);
        GFB_UNROLL
        for (unsigned bit = 8; bit--;) {
            const uint64_t upper = gfb_mask(x[i] >> bit), half = (1U << bit) / 8;
            for (size_t w = 0; w < half; w++) words[w] ^= (words[w] ^ words[half + w]) & upper;
            if (!half) words[0] ^= (words[0] ^ words[0] >> (8 << bit)) & upper;
        }
        z[i] = (uint8_t)words[0];
    }
    return gfb_floor_here(0);
}

static gfb_floor invert(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                        size_t count, size_t taken) {
    if (arithmetic->inverses && count <= 16) return look_up(z, arithmetic->inverses, x, count);
    chain_run run = chain_of(arithmetic);
    invert_batches(&run, z, enter(&run, z, x, count), count, arithmetic->chain_scratch - taken);
    return leave(&run, z, count);
}

gfb_floor gfb_invert_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                         size_t count) {
    return invert(arithmetic, z, x, count, 0);
}

gfb_floor gfb_divide_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                         const uint8_t *y, size_t count) {
    const size_t size = arithmetic->size, run_bytes = z == x ? 8 << 10 : 128 << 10;
    const size_t most = gfb_even_piece(count, run_bytes / size, 1 + 63 / size);
    const size_t taken = z == x ? gfb_min(count, most) * size : 0;
    GFB_SCRATCH(spare, taken);
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t at = 0, run = 0; count; count -= run, at += run * size) {
        uint8_t *inverses = z == x ? spare : z + at;
        run = gfb_min(count, most);
        gfb_lower(&floor, invert(arithmetic, inverses, y + at, run, taken));
        gfb_lower(&floor, gfb_run(&arithmetic->mul, z + at, x + at, inverses, run, NULL));
    }
    return floor;
}
