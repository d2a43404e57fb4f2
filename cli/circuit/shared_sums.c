/* The rows of one place lie in a space as small as its degree. So most rows are short sums of
 * recent ones. The others are cut into chunks, and each value of a chunk is made once. */
#include "circuit/shared_sums.h"

#include <stdlib.h>
#include <string.h>

enum { WORDS = (MOST_CIRCUIT_BITS + 63) / 64, RECENT = 48, WIDEST_CHUNK = 9 };

typedef struct vector {
    uint64_t word[WORDS];
    uint64_t sources; /* bit j: it includes the row that came j + 1 before */
} vector;

static void add(vector *sum, const vector *term) {
    for (size_t w = 0; w < WORDS; w++) sum->word[w] ^= term->word[w];
    sum->sources ^= term->sources;
}

/* The index of its lowest one, or SIZE_MAX. */
static size_t lowest(const vector *value) {
    for (size_t w = 0; w < WORDS; w++)
        if (value->word[w]) return 64 * w + (size_t)__builtin_ctzll(value->word[w]);
    return SIZE_MAX;
}

/* Some of the `count` rows before `row` that sum to it, or 0: up to three, or else the latest. */
static uint64_t recent_sum(const vector *row, size_t count) {
    vector basis[RECENT + 1];
    size_t pivots[RECENT + 1], rank = 0;
    uint64_t best = 0;
    for (size_t j = 0; j <= count; j++) {
        vector *next = &basis[rank];
        *next = j < count ? *(row - 1 - j) : *row;
        next->sources = j < count ? UINT64_C(1) << j : 0;
        for (size_t b = 0; b < rank; b++)
            if (next->word[pivots[b] / 64] >> pivots[b] % 64 & 1) add(next, &basis[b]);
        pivots[rank] = lowest(next);
        if (pivots[rank] != SIZE_MAX)
            rank++;
        else if (j == count)
            best = next->sources;
    }
    for (size_t i = 0; best && i < count; i++)
        for (size_t j = i; j < count; j++)
            for (size_t l = j; l < count; l++) {
                if (row->word[0] ^ (row - 1 - i)->word[0] ^ (j > i ? (row - 1 - j)->word[0] : 0) ^
                    (l > j ? (row - 1 - l)->word[0] : 0))
                    continue;
                const uint64_t sources = UINT64_C(1) << i | UINT64_C(1) << j | UINT64_C(1) << l;
                vector rest = *row;
                for (size_t s = 0; s < count; s++)
                    if (sources >> s & 1) add(&rest, row - 1 - s);
                if (lowest(&rest) == SIZE_MAX &&
                    __builtin_popcountll(sources) < __builtin_popcountll(best))
                    best = sources;
            }
    return best;
}

uint32_t sum_of_wires(circuit *self, uint32_t *terms, size_t count) {
    for (; count > 1; count = (count + 1) / 2)
        for (size_t i = 0; i < count; i += 2)
            terms[i / 2] =
                i + 1 < count ? circuit_wire(self, XOR_GATE, terms[i], terms[i + 1]) : terms[i];
    return terms[0];
}

/* The sum of the inputs from `first` on that `value` picks. made[v] is 1 + v's wire, or 0. Its low
 * bits are added one at a time, unless two made values will do. */
static uint32_t chunk_wire(circuit *sums, uint32_t *made, size_t first, unsigned value) {
    for (unsigned rest = value, so_far = 0; rest && !made[value]; rest &= rest - 1) {
        const unsigned bit = rest & -rest;
        made[bit] = (uint32_t)first + 1 + (unsigned)__builtin_ctz(bit);
        for (unsigned part = 1; part < 1 << WIDEST_CHUNK && !made[value]; part++)
            if (made[part] && made[value ^ part])
                made[value] =
                    1 + circuit_wire(sums, XOR_GATE, made[part] - 1, made[value ^ part] - 1);
        if (!made[value] && !made[so_far | bit])
            made[so_far | bit] = 1 + circuit_wire(sums, XOR_GATE, made[so_far] - 1, made[bit] - 1);
        so_far |= bit;
    }
    return made[value] - 1;
}

typedef struct problem {
    const uint8_t *rows;
    const uint64_t *recent; /* recent_sum() of each */
    size_t count, bits;
} problem;

static bool with_chunks(circuit *sums, uint32_t *results, const problem *given, size_t width) {
    const size_t bits = given->bits, chunks = (bits + width - 1) / width;
    uint32_t *made = allocate(chunks << WIDEST_CHUNK, sizeof *made), terms[MOST_CIRCUIT_BITS] = {0};
    TRY(made);
    sums->count = 0, sums->wires = bits;
    for (size_t i = 0; i < given->count; i++) {
        unsigned values[MOST_CIRCUIT_BITS] = {0};
        size_t cost = 0, count = 0;
        for (size_t j = 0; j < bits; j++)
            values[j / width] |= (unsigned)given->rows[i * bits + j] << j % width;
        for (size_t c = 0; c < chunks; c++)
            if (values[c])
                cost += values[c] & (values[c] - 1) && !made[c << WIDEST_CHUNK | values[c]] ? 2 : 1;
        const uint64_t recent = given->recent[i];
        const bool short_sum = recent && (size_t)__builtin_popcountll(recent) < cost;
        for (size_t j = 0; short_sum && j < RECENT; j++)
            if (recent >> j & 1) terms[count++] = results[i - 1 - j];
        for (size_t c = 0; !short_sum && c < chunks; c++)
            if (values[c])
                terms[count++] = chunk_wire(sums, made + (c << WIDEST_CHUNK), c * width, values[c]);
        results[i] = sum_of_wires(sums, terms, count);
    }
    free(made);
    return !sums->out_of_memory || FAIL("Out of memory while sharing sums.");
}

bool share_sums(circuit *sums, uint32_t *results, const uint8_t *rows, size_t count, size_t bits) {
    *sums = (circuit){.bits = bits};
    vector *packed = allocate(count, sizeof *packed);
    uint64_t *recent = allocate(count, sizeof *recent);
    bool made = packed && recent;
    for (size_t i = 0; made && i < count; i++) {
        for (size_t j = 0; j < bits; j++)
            packed[i].word[j / 64] |= (uint64_t)rows[i * bits + j] << j % 64;
        recent[i] = recent_sum(&packed[i], least(i, RECENT));
    }
    const problem given = {rows, recent, count, bits};
    size_t best = 1, fewest = SIZE_MAX;
    for (size_t width = 1; made && width <= WIDEST_CHUNK; width++) {
        made = with_chunks(sums, results, &given, width);
        if (sums->count < fewest) fewest = sums->count, best = width;
    }
    made = made && with_chunks(sums, results, &given, best);
    free(packed), free(recent);
    return made;
}
