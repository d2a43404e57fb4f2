/* good_curves [EFFORT]: prints data/good_curves.c. The effort of 4 that made it takes three
 * minutes.
 *
 * On y² + h·y = g, the places over a polynomial split if the trace of g/h² is zero there, which is
 * linear in g. So for each h, the g are the words of a linear code, and a good curve is a word with
 * zeros at the cheap places. Words are scored by what their places save, at several prices for a
 * unit of degree. The best at each price go to the exact knapsack. */
#include <stdio.h>
#include <stdlib.h>

#include "algebra/gf2x.h"
#include "algebra/ring.h"
#include "curve/recipe.h"

enum {
    WORDS = 9,
    MOST_SITES = 64 * WORDS,
    PRICES = 12,
    KEPT = 3,
    MOST_CANDIDATES = 4096,
    LONGEST = 1200
};

/* An irreducible polynomial, or infinity, by one root in GF(2^(k·degree)). */
typedef struct site {
    uint32_t modulus, powers[2 * GFB_MAX_GENUS + 3], units[8], traces;
    size_t degree;
} site;

typedef struct word {
    uint64_t inert[WORDS];
    uint8_t g[2 * GFB_MAX_GENUS + 3];
} word;

typedef struct candidate {
    double score;
    gfb_curve curve;
    gfb_profile places;
    bool wins;
} candidate;

static gfb_gfq fields[7];
static gfb_rng rng;
static site sites[MOST_SITES];
static size_t site_count, site_degrees;
static uint64_t of_degree[GFB_MAX_LISTED_DEGREE + 1][WORDS];
static double prices[PRICES], savings[PRICES][2 * GFB_MAX_LISTED_DEGREE + 1];
static candidate leaders[PRICES][KEPT], candidates[MOST_CANDIDATES];
static size_t candidate_count;

static void check(gfb_status status) {
    if (status != GFB_OK) (void)fputs(gfb_last_error(), stderr), exit(1);
}

static uint32_t raised(uint32_t x, size_t squarings, uint32_t modulus) {
    while (squarings--) x = gfb_small_mul(x, x, modulus);
    return x;
}

static void add_site(const gfb_gfq *field, size_t degree, uint32_t modulus, uint32_t x) {
    site *added = &sites[site_count];
    const uint32_t a = field->k > 1 ? gfb_small_root(field->modulus, modulus) : 1;
    *added = (site){modulus, {1}, {1}, 0, degree};
    for (size_t i = 1; i < GFB_COUNT(added->powers); i++)
        added->powers[i] = gfb_small_mul(added->powers[i - 1], x, modulus);
    for (size_t i = 1; i < field->k; i++)
        added->units[i] = gfb_small_mul(added->units[i - 1], a, modulus);
    for (size_t bit = 0; bit < field->k * degree; bit++) {
        uint32_t trace = 0;
        for (size_t i = 0; i < field->k * degree; i++) trace ^= raised(1U << bit, i, modulus);
        added->traces |= trace << bit;
    }
    gfb_flip_bit(of_degree[degree], site_count++);
}

/* Site 0 is infinity. Higher degrees have so many places that their number hardly matters. */
static void list_sites(const gfb_gfq *field) {
    const size_t k = field->k;
    memset(of_degree, 0, sizeof of_degree), site_count = 0;
    site_degrees = k == 5 ? 2 : 10 / k;
    add_site(field, 1, field->modulus, 0);
    for (size_t degree = 1; degree <= site_degrees; degree++) {
        const uint32_t modulus = degree == 1
                                     ? field->modulus
                                     : (uint32_t)gfb_sparse_modulus((unsigned)(k * degree)).word[0];
        for (uint32_t x = 0; x < 1U << k * degree; x++) {
            size_t steps = 1;
            while (steps < degree && raised(x, k * steps, modulus) > x) steps++;
            if (steps == degree) add_site(field, degree, modulus, x);
        }
    }
    for (size_t p = 0; p < PRICES; p++) {
        prices[p] = (1.9 + 0.15 * (double)p) * (double)k;
        for (size_t degree = 1; degree < GFB_COUNT(savings[p]); degree++) {
            double *best = &savings[p][degree];
            *best = 0;
            for (size_t times = 1, cost = 0; (cost = gfb_local_cost(1, k * degree, times)); times++)
                if (prices[p] * (double)(degree * times) - (double)cost > *best)
                    *best = prices[p] * (double)(degree * times) - (double)cost;
        }
    }
}

/* What a^bit·x^power is at a site, in a polynomial whose nominal degree is `weight`. */
static uint32_t term_at(const site *at, size_t bit, size_t power, size_t weight) {
    return gfb_small_mul(at->units[bit], at->powers[at == sites ? weight - power : power],
                         at->modulus);
}

/* The words of single terms of g, and the sites where h is zero. */
static size_t list_terms(word *terms, uint64_t *ramified, const gfb_curve *curve) {
    const size_t k = curve->field->k, weight = curve->genus + 1, count = k * (2 * weight + 1);
    memset(terms, 0, count * sizeof *terms), memset(ramified, 0, 8 * WORDS);
    for (size_t i = 0; i < count; i++) terms[i].g[i / k] = (uint8_t)(1 << i % k);
    for (size_t s = 0; s < site_count; s++) {
        const site *at = &sites[s];
        uint32_t h = 0, scale = 1;
        for (size_t i = 0; i < k * curve->h.length; i++)
            if (curve->h.at[i / k] >> i % k & 1) h ^= term_at(at, i % k, i / k, weight);
        if (!h) gfb_flip_bit(ramified, s);
        for (size_t i = 1; i < k * at->degree; i++)
            scale = gfb_small_mul(scale, h = raised(h, 1, at->modulus), at->modulus);
        scale = h ? raised(scale, 1, at->modulus) : 0;
        for (size_t i = 0; i < count; i++)
            if (__builtin_parity(
                    gfb_small_mul(scale, term_at(at, i % k, i / k, 2 * weight), at->modulus) &
                    at->traces))
                gfb_flip_bit(terms[i].inert, s);
    }
    return count;
}

static void add_word(word *sum, const word *term) {
    for (size_t w = 0; w < WORDS; w++) sum->inert[w] ^= term->inert[w];
    for (size_t i = 0; i < sizeof sum->g; i++) sum->g[i] ^= term->g[i];
}

/* Reduced echelon form, with pivots at sites that are drawn at random. Returns the rank. */
static size_t reduce(word *terms, size_t count) {
    size_t rank = 0;
    for (size_t draw = 0; draw < 4 * site_count; draw++) {
        const size_t s = draw < 3 * site_count
                             ? gfb_rng_below(&rng, (unsigned)gfb_min(site_count, 8 + draw))
                             : draw % site_count;
        size_t row = rank;
        while (row < count && !gfb_bit(terms[row].inert, s)) row++;
        if (row == count) continue;
        if (row > rank) add_word(&terms[rank], &terms[row]);
        for (size_t i = 0; i < count; i++)
            if (i != rank && gfb_bit(terms[i].inert, s)) add_word(&terms[i], &terms[rank]);
        rank++;
    }
    return rank;
}

static size_t count_in(const uint64_t *bits, size_t degree) {
    size_t count = 0;
    for (size_t w = 0; 64 * w < site_count; w++)
        if (of_degree[degree][w])
            count += (size_t)__builtin_popcountll(bits[w] & of_degree[degree][w]);
    return count;
}

/* `split` is the score at each price if nothing is inert. */
static void consider(const gfb_curve *shape, const word *found, const double *split) {
    double inert[GFB_MAX_LISTED_DEGREE + 1];
    for (size_t degree = 1; degree <= site_degrees; degree++)
        inert[degree] = (double)count_in(found->inert, degree);
    for (size_t p = 0; p < PRICES; p++) {
        double score = split[p];
        for (size_t degree = 1; degree <= site_degrees; degree++)
            score += inert[degree] * (savings[p][2 * degree] - 2 * savings[p][degree]);
        if (score <= leaders[p][KEPT - 1].score + 1e-6) continue;
        size_t rank = 0;
        while (leaders[p][rank].score > score + 1e-6) rank++;
        if (leaders[p][rank].score > score - 1e-6) continue;
        candidate next = {.score = score};
        if (gfb_curve_smooth(&next.curve, shape->field, shape->h,
                             gfb_poly_from(found->g, sizeof found->g)) != GFB_OK ||
            next.curve.genus != shape->genus)
            return;
        memmove(&leaders[p][rank + 1], &leaders[p][rank], (KEPT - 1 - rank) * sizeof next);
        leaders[p][rank] = next;
    }
}

/* All the words if they are few, and otherwise the sums of up to three rows. Returns the work. */
static size_t search_code(const gfb_curve *shape) {
    static word terms[8 * (2 * GFB_MAX_GENUS + 3)];
    uint64_t ramified[WORDS];
    const size_t rank = reduce(terms, list_terms(terms, ramified, shape));
    double split[PRICES] = {0};
    for (size_t p = 0; p < PRICES; p++)
        for (size_t d = 1; d <= site_degrees; d++)
            split[p] +=
                savings[p][d] * (double)(2 * count_in(of_degree[d], d) - count_in(ramified, d));
    word sum = {0};
    for (size_t step = 1; rank <= 14 && step < (size_t)1 << rank; step++)
        add_word(&sum, &terms[__builtin_ctzll(step)]), consider(shape, &sum, split);
    for (size_t i = 0; rank > 14 && i < rank; i++)
        for (size_t j = 0; j <= i; j++)
            for (size_t l = 0; l < j + (j == i); l++) {
                sum = terms[i];
                add_word(&sum, &terms[l]);
                if (j != i || l == i) add_word(&sum, &terms[j]);
                consider(shape, &sum, split);
            }
    return site_count * rank + (rank <= 14 ? (size_t)1 << rank : rank * rank * rank / 6);
}

static gfb_profile count_places(const gfb_curve *curve) {
    gfb_arena work = {0};
    gfb_catalogue listed = {0};
    for (size_t degree = 1, reach = 0;
         curve->field->k * degree <= 12 && reach < LONGEST / curve->field->k; degree++) {
        check(
            gfb_catalogue_list(&work, &listed, curve, degree, LONGEST / curve->field->k / degree));
        reach += degree * listed.counts.of_degree[degree];
    }
    gfb_arena_free(&work);
    return listed.counts;
}

static void add_candidate(gfb_curve curve) {
    for (size_t i = 0; i < candidate_count; i++)
        if (candidates[i].curve.field == curve.field &&
            gfb_poly_equal(candidates[i].curve.h, curve.h) &&
            gfb_poly_equal(candidates[i].curve.g, curve.g))
            return;
    candidates[candidate_count++] = (candidate){.curve = curve, .places = count_places(&curve)};
}

/* Half of the h have the full degree. The others have any, so that infinity is ramified. */
static void search_genus(const gfb_gfq *field, unsigned genus, size_t effort) {
    gfb_curve shape = {field, genus, {0}, {0}};
    memset(leaders, 0, sizeof leaders);
    const size_t codes =
        field->k * (genus + 1) > 16 ? SIZE_MAX : (size_t)16 << field->k * (genus + 1);
    for (size_t work = 0, tried = 0; work < effort && tried < codes; tried++) {
        shape.h =
            gfb_poly_draw(field, &rng, tried % 2 ? genus + 1 : gfb_rng_below(&rng, genus + 1));
        work += search_code(&shape);
    }
    for (size_t i = 0; i < (size_t)PRICES * KEPT; i++)
        if (leaders[i / KEPT][i % KEPT].score > 0) add_candidate(leaders[i / KEPT][i % KEPT].curve);
}

/* For each n, the first candidate that needs the fewest products. */
static void mark_winners(unsigned base_bits, size_t most) {
    unsigned least[GFB_MAX_FEWEST_N + 1] = {0}, costs[2 * GFB_MAX_FEWEST_N + GFB_MAX_GENUS];
    candidate *winners[GFB_MAX_FEWEST_N + 1] = {0};
    for (candidate *each = candidates; each < candidates + candidate_count; each++) {
        const unsigned k = each->curve.field->k, genus = each->curve.genus;
        if (k % base_bits) continue;
        check(gfb_cheapest_recipe(&(gfb_recipe){0}, costs, &each->places, base_bits, k,
                                  2 * (most * base_bits / k) + genus - 1));
        for (size_t n = k / base_bits; n <= most; n += k / base_bits) {
            const unsigned cost = costs[2 * (n * base_bits / k) + genus - 1];
            if (cost &&
                (!least[n] || cost < least[n] ||
                 (cost == least[n] && each->wins && !winners[n]->wins && winners[n]->curve.genus)))
                least[n] = cost, winners[n] = each;
        }
    }
    for (size_t n = 2; n <= most; n++)
        if (winners[n]) winners[n]->wins = true;
}

static void print_poly(const gfb_poly *a) {
    printf(", \"");
    for (size_t i = 0; i < a->length; i++) printf("%02x", a->at[i]);
    printf("\"");
}

int main(int argc, char **argv) {
    static const unsigned genera[] = {0, GFB_MAX_GENUS, GFB_MAX_GENUS, 12, 10, 8, 6};
    const size_t effort = (argc > 1 ? strtoul(argv[1], NULL, 10) : 4) << 21;
    gfb_arena arena = {0};
    for (unsigned k = 1; k < GFB_COUNT(fields); k++) {
        check(
            gfb_gfq_new(&arena, &fields[k], k == 1 ? 3 : (uint32_t)gfb_sparse_modulus(k).word[0]));
        add_candidate((gfb_curve){.field = &fields[k]});
    }
    for (unsigned k = 1; k < GFB_COUNT(fields); k++) {
        list_sites(&fields[k]);
        for (unsigned genus = 1; genus <= genera[k]; genus++)
            search_genus(&fields[k], genus, k == 1 ? 8 * effort : effort);
    }
    mark_winners(1, GFB_MAX_FEWEST_N), mark_winners(2, GFB_MAX_PLAN_N),
        mark_winners(4, GFB_MAX_PLAN_N);
    printf("/* Generated by tools/good_curves.c. */\n#include \"curve/recipe.h\"\n\n"
           "/* clang-format off */\nconst gfb_good_curve gfb_good_curves[] = {\n");
    for (const candidate *each = candidates; each < candidates + candidate_count; each++) {
        if (!each->wins || !each->curve.genus) continue;
        printf("    {%u, %u", each->curve.field->k, each->curve.genus);
        print_poly(&each->curve.h), print_poly(&each->curve.g);
        printf(", {{0");
        for (size_t degree = 1; each->curve.field->k * degree <= 12; degree++)
            printf(", %zu", each->places.of_degree[degree]);
        printf("}}},\n");
    }
    printf("    {0, 0, NULL, NULL, {{0}}},\n};\n/* clang-format on */\n");
    gfb_arena_free(&arena);
    return 0;
}
