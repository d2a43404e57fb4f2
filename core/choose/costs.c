#include "choose/costs.h"

#include "arrays/maps.h"
#include "plan/line.h"

/* Cycles for one vector, fitted to bench/'s figures on the CPUs that are named. */
typedef struct vector_costs {
    const char *name;
    double bytes;                          /* in a vector of planes */
    double cell, secret_cell, lane, round; /* as in gfb_costs */
    double clmul_lanes;                    /* products that one instruction makes */
    double words;                          /* in a vector of words */
} vector_costs;

static const vector_costs vectors[] = {
    /* Zen 2 and Zen 3. A look-up and its XOR take 1.1 cycles there. */
    {"avx2", 32, .cell = 1.1, .secret_cell = 1, .lane = 12, .round = 1.2, 1, 4},
    {"avx2vpclmul", 32, .cell = 1.1, .secret_cell = 1, .lane = 12, .round = 1.2, 2, 4},
    /* Skylake. */
    {"avx512bw", 64, .cell = 1.2, .secret_cell = 1.1, .lane = 14, .round = 2, 1, 4},
    /* Sapphire Rapids, where a two-source byte permute takes two cycles. */
    {"avx2gfni", 32, .cell = 0.65, .secret_cell = 0.8, .lane = 2, .round = 1, 2, 4},
    {"avx512", 64, .cell = 1, .secret_cell = 1.15, .lane = 3, .round = 2, 4, 8},
    /* Estimates, from instruction counts. */
    {"neon", 16, .cell = 1, .secret_cell = 1, .lane = 12, .round = 0.5, 1, 2},
};

/* Zen 3. Its maps work on bit slices, and its carry-less product is 48 integer multiplies. */
static const gfb_costs scalar = {
    .cell = 0.2, .secret_cell = 0.6, .lane = 1.5, .round = 0.4, .clmul = 65, .word = 10, .bit = 2};

gfb_costs gfb_costs_of(const gfb_backend *backend, bool small_stack) {
    /* AMD has a slow multiplier and ample logic; on Intel the shuffles share the multiplier's port.
     */
    const double clmul = backend->slow_clmul ? 3 : 1, logic = backend->slow_clmul ? 5 : 8;
    const double slower = backend->split_vectors ? 1.45 : 1; /* fitted on Zen 1 */
    gfb_costs costs = scalar;
    for (const vector_costs *each = vectors; each < vectors + GFB_COUNT(vectors); each++)
        if (strcmp(each->name, backend->name) == 0)
            costs = (gfb_costs){.cell = slower * each->cell / each->bytes,
                                .secret_cell = slower * each->secret_cell / each->bytes,
                                .lane = slower * each->lane / each->bytes,
                                .round = slower * each->round / each->bytes,
                                .clmul = clmul / each->clmul_lanes,
                                .word = logic / each->words,
                                .bit = 2 / each->words};
    costs.backend = backend, costs.small_stack = small_stack;
    return costs;
}

double gfb_call_cycles(const gfb_routine *routine, size_t count) {
    routine = gfb_routine_for(routine, count);
    return routine->overhead + routine->cycles * (double)gfb_max(count, routine->grain) +
           (count < routine->grain ? GFB_PADDING_CYCLES : 0);
}

double gfb_term_cycles(const gfb_costs *costs, const gfb_modulus *modulus) {
    const double words = (double)modulus->words;
    return costs->clmul * words * (words + 1) / 2;
}

/* Each word is cancelled by a multiply for each word of the tail, and one for its quotient. */
static double reduction_cycles(const gfb_costs *costs, const gfb_modulus *modulus) {
    const double multiplies =
        modulus->ups || (modulus->middle_term && modulus->words <= 4) ? 0
        : modulus->short_tail                                         ? 1.5
                              : __builtin_popcount(modulus->nonzero) + (modulus->reciprocal != 0);
    return (costs->clmul * multiplies + costs->word) * (double)modulus->words;
}

/* Short elements share a word's logic, and those of two bytes its multiplies too. */
double gfb_product_cycles(const gfb_costs *costs, const gfb_modulus *modulus) {
    if (!modulus->ups || modulus->size >= 8)
        return gfb_term_cycles(costs, modulus) + reduction_cycles(costs, modulus);
    const double share = (double)modulus->size / 8, shifts = modulus->ups + modulus->downs;
    return share * (2 * costs->clmul + costs->word * (1 + shifts / 8));
}

double gfb_square_cycles(const gfb_costs *costs, const gfb_modulus *modulus) {
    if (modulus->words == 1) return gfb_product_cycles(costs, modulus);
    return costs->clmul * (double)modulus->words + reduction_cycles(costs, modulus);
}

double gfb_convolution_cycles(const gfb_costs *costs) {
    return 3 * costs->clmul + 2 * costs->word;
}

double gfb_transpose_cycles(const gfb_costs *costs, size_t size) {
    return costs->round * (double)size * gfb_degree_var(gfb_min(size, 16));
}

double gfb_map_cycles(const gfb_costs *costs, const gfb_map *map) {
    return costs->cell * (double)(map->inputs * map->outputs);
}

double gfb_transform_cycles(const gfb_costs *costs, const gfb_transform *transform) {
    return gfb_map_cycles(costs, &transform->map) +
           2 * gfb_transpose_cycles(costs, transform->size);
}

double gfb_bit_map_cycles(const gfb_costs *costs, size_t input_bits, size_t output_bits) {
    enum { TO_SUM_THE_LANES = 8 };
    return (double)gfb_words_for(output_bits) *
           (costs->bit * (double)input_bits + (double)TO_SUM_THE_LANES);
}

double gfb_plan_cycles(const gfb_costs *costs, size_t degree, size_t lanes, bool summing) {
    const gfb_family family = costs->backend->family;
    const gfb_map encode = gfb_map_shape(family, degree, 8 * lanes, 1);
    const gfb_map decode = gfb_map_shape(family, 8 * lanes, degree, 1);
    const double transposing = gfb_transpose_cycles(costs, gfb_size_for(degree));
    const bool decoding = !summing || !costs->backend->sum_lanes;
    return 2 * (transposing + gfb_map_cycles(costs, &encode)) + costs->lane * (double)lanes +
           (decoding ? transposing + gfb_map_cycles(costs, &decode) : 0);
}

size_t gfb_line_lanes(size_t degree) {
    const gfb_line_places places = gfb_line_choose((unsigned)degree, GFB_IN_GF256);
    size_t halves = 0;
    for (size_t p = 0; p < places.count; p++) halves += places.bits[p] == 8 ? 2 : 1;
    return gfb_divide_up(halves, 2);
}

double gfb_block_overhead(size_t scratch) {
    return 4 * GFB_CALL_CYCLES + (double)(scratch + GFB_BLOCK_FRAMES) / GFB_WIPED_PER_CYCLE;
}
