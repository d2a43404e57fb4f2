/* Prints data/small_formulas.c, in about a minute.
 *
 * A formula is a set of linear forms f, such that each coordinate of a product is a sum of terms
 * f(u)·f(v). The search walks from one such set to another, and keeps the smallest that it meets.
 * Fields that are too large for the walk get the library's own interpolation on the line. */
#include <stdio.h>
#include <stdlib.h>

#include "algebra/gf2x.h"
#include "algebra/ring.h"
#include "support/random.h"

enum { MOST_BITS = 10, MOST_FORMS = 64, PATIENCE = 200000 };

typedef struct formula {
    size_t count;
    uint32_t forms[MOST_FORMS];
} formula;

/* A symmetric bilinear form is a word, with a bit for each pair i <= j. */
typedef struct problem {
    unsigned bits;
    uint64_t squares[1 << MOST_BITS], coordinates[MOST_BITS];
} problem;

/* Words in echelon form, each with the set of forms whose squares add up to it. */
typedef struct span {
    size_t rank;
    uint64_t words[MOST_FORMS], pivots[MOST_FORMS], sources[MOST_FORMS];
} span;

static gfb_rng rng;

static void pose(problem *task, uint32_t modulus) {
    *task = (problem){.bits = (unsigned)gfb_degree_var(modulus)};
    for (unsigned j = 0, pair = 0; j < task->bits; j++)
        for (unsigned i = 0; i <= j; i++, pair++) {
            const uint32_t product = gfb_small_mul(1U << i, 1U << j, modulus);
            for (unsigned c = 0; c < task->bits; c++)
                task->coordinates[c] |= (uint64_t)(product >> c & 1) << pair;
            for (uint32_t form = 0; form < 1U << task->bits; form++)
                task->squares[form] |= (uint64_t)(form >> i & form >> j & 1) << pair;
        }
}

static uint64_t reduce(const span *known, uint64_t word, uint64_t *sources) {
    for (size_t i = 0; i < known->rank; i++) {
        const uint64_t taken = 0 - (uint64_t)((word & known->pivots[i]) != 0);
        word ^= known->words[i] & taken;
        *sources ^= known->sources[i] & taken;
    }
    return word;
}

/* Adds the form to `basis` if its square is new. */
static void extend(span *known, formula *basis, const problem *task, uint32_t form) {
    uint64_t sources = UINT64_C(1) << known->rank;
    const uint64_t rest = reduce(known, task->squares[form], &sources);
    if (!rest) return;
    known->words[known->rank] = rest, known->pivots[known->rank] = rest & (0 - rest);
    known->sources[known->rank++] = sources;
    basis->forms[basis->count++] = form;
}

/* What is left of a square, modulo the span, is a quadratic function of its form. */
static size_t list_inside(uint32_t *inside, const span *known, const problem *task) {
    uint64_t rests[1 << MOST_BITS] = {0}, crossed[1 << (MOST_BITS - 1)], unused = 0;
    size_t count = 0;
    for (uint32_t j = 0, top = 1; j < task->bits; j++, top *= 2) {
        crossed[0] = reduce(known, task->squares[top], &unused);
        for (uint32_t low = 1; low < top; low *= 2) {
            const uint64_t *squares = task->squares;
            const uint64_t pair =
                reduce(known, squares[top + low] ^ squares[top] ^ squares[low], &unused);
            for (uint32_t i = 0; i < low; i++) crossed[low + i] = crossed[i] ^ pair;
        }
        for (uint32_t i = 0; i < top; i++)
            if (!(rests[top + i] = rests[i] ^ crossed[i])) inside[count++] = top + i;
    }
    return count;
}

/* Widen the span by a form or two, take another basis of it, and drop what the product skips. */
static formula step_from(const formula *from, const problem *task) {
    static uint32_t inside[1 << MOST_BITS];
    span known = {0};
    formula basis = {0}, used = {0};
    for (size_t i = 0; i < from->count; i++) extend(&known, &basis, task, from->forms[i]);
    for (int more = gfb_rng_below(&rng, 4) ? 1 : 2; more--;) {
        uint32_t sum = 0;
        for (size_t i = 0; i < 2; i++)
            sum ^= from->forms[gfb_rng_below(&rng, (unsigned)from->count)];
        extend(&known, &basis, task,
               gfb_rng_below(&rng, 2) ? sum : gfb_rng_below(&rng, 1U << task->bits));
    }
    const size_t rank = known.rank;
    size_t count = list_inside(inside, &known, task);
    if (count == rank && rank > from->count) return *from;
    for (known.rank = basis.count = 0; known.rank < rank;) {
        uint32_t *drawn = inside + gfb_rng_below(&rng, (unsigned)count);
        extend(&known, &basis, task, *drawn);
        *drawn = inside[--count];
    }
    uint64_t needed = 0;
    for (unsigned c = 0; c < task->bits; c++) {
        uint64_t sources = 0;
        reduce(&known, task->coordinates[c], &sources);
        needed |= sources;
    }
    for (size_t i = 0; i < rank; i++)
        if (needed >> i & 1) used.forms[used.count++] = basis.forms[i];
    return used;
}

/* From the schoolbook rule, until it has gained nothing for a long time. */
static formula walk(const problem *task, size_t enough) {
    formula now = {0};
    for (unsigned j = 0; j < task->bits; j++)
        for (unsigned i = 0; i <= j; i++) now.forms[now.count++] = 1U << i | 1U << j;
    formula best = now;
    for (size_t idle = 0; idle < PATIENCE && best.count > enough; idle++) {
        const formula next = step_from(&now, task);
        if (next.count <= now.count || (next.count <= best.count + 2 && !gfb_rng_below(&rng, 16)))
            now = next;
        if (now.count < best.count) best = now, idle = 0;
    }
    return best;
}

static void print(unsigned degree, unsigned multiplicity, const formula *found) {
    printf("    {%u, %u, %zu, {", degree, multiplicity, found->count);
    for (size_t i = 0; i < found->count; i++)
        printf("%s%u", !i ? "" : i % 14 ? ", " : ",\n        ", found->forms[i]);
    printf("}},\n");
    (void)fflush(stdout);
}

static void search(unsigned degree, unsigned multiplicity, size_t enough) {
    static problem task;
    uint32_t modulus = 1;
    for (unsigned i = 0; i < multiplicity; i++)
        modulus = gfb_small_mul(modulus, (uint32_t)gfb_sparse_modulus(degree).word[0], 1U << 16);
    pose(&task, modulus);
    rng = (gfb_rng){modulus, 0};
    formula best = walk(&task, enough);
    for (int run = 0; run < 100 && best.count > enough; run++) {
        const formula next = walk(&task, enough);
        if (next.count < best.count) best = next;
    }
    print(degree, multiplicity, &best);
}

/* On the line, both operands have the same forms. */
static void interpolate(unsigned degree) {
    const gfb_construction *built = NULL;
    const gfb_request request = {sizeof request, 2, degree, "line", .fewest = 1};
    if (gfb_construct(&built, &request) != GFB_OK) (void)fputs(gfb_last_error(), stderr), exit(1);
    formula found = {built->tensor.place_count, {0}};
    for (size_t i = 0; i < found.count * degree; i++)
        found.forms[i / degree] |= (uint32_t)built->tensor.encode_x.entries[i] << i % degree;
    print(degree, 1, &found);
    gfb_construction_free(built);
}

int main(int argc, char **argv) {
    /* For each degree and multiplicity, the count at which to stop: the least that is known. */
    static const uint8_t goals[][MOST_BITS] = {{1, 3, 5, 8, 11, 14, 18, 22, 25, 30},
                                               {3, 9, 15, 21},
                                               {6, 16, 28},
                                               {9, 24},
                                               {13},
                                               {15},
                                               {21}};
    /* With no table to start from, --walk makes the part that the rest needs. */
    const bool walk_only = argc > 1 && strcmp(argv[1], "--walk") == 0;
    printf("/* Generated by tools/small_formulas.c. */\n#include \"curve/formulas.h\"\n\n"
           "/* clang-format off */\nconst gfb_formula gfb_binary_formulas[] = {\n");
    for (unsigned degree = 1; degree <= GFB_COUNT(goals); degree++)
        for (unsigned i = 0; i < MOST_BITS && goals[degree - 1][i]; i++)
            search(degree, i + 1, goals[degree - 1][i]);
    for (unsigned degree = GFB_COUNT(goals) + 1; degree <= 12 && !walk_only; degree++)
        interpolate(degree);
    printf("    {0, 0, 0, {0}},\n};\n/* clang-format on */\n");
    return 0;
}
