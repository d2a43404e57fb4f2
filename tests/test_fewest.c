/* The fewest products: the counts, and each entry of the tables behind them. gfb_construct()
 * proves whatever it returns. */
#include "algebra/gf2x.h"
#include "curve/recipe.h"
#include "support/harness.h"

static size_t count_of(gfb_request request) {
    const gfb_construction *found = NULL;
    request.size = sizeof request;
    if (gfb_construct(&found, &request) != GFB_OK)
        FAIL("%u^%u: %s", request.q, request.n, gfb_last_error());
    const size_t count = found->tensor.place_count;
    gfb_construction_free(found);
    return count;
}

static void check_most(unsigned q, unsigned n, size_t most) {
    const size_t count =
        count_of((gfb_request){.q = q, .n = n, .seed = random_word(), .fewest = 1});
    if (count > most) FAIL("%u^%u takes %zu products, not %zu", q, n, count, most);
}

TEST(the_counts_are_reached) {
    static const unsigned small[] = {3,  6,   9,   13,  15,  21,  24,  30,  33, 39, 42,
                                     48, 51,  54,  60,  67,  69,  76,  81,  84, 90, 97,
                                     99, 106, 111, 114, 117, 127, 129, 136, 135};
    static const unsigned others[][3] = {
        {2, 64, 297},   {2, 127, 657}, {2, 128, 636}, {2, 163, 873}, {2, 233, 1299},
        {2, 256, 1389}, {4, 14, 39},   {4, 16, 45},   {4, 18, 51},   {4, 20, 59},
        {4, 22, 66},    {4, 24, 72},   {4, 32, 99},   {16, 13, 27}};
    for (unsigned n = 2; n <= 32; n++) check_most(2, n, small[n - 2]);
    for (size_t i = 0; i < COUNT(others); i++) check_most(others[i][0], others[i][1], others[i][2]);
}

TEST(it_never_needs_more_than_the_paper) {
    static const unsigned sizes[] = {2, 4, 16, 256};
    const bool sweeping = getenv("GFB_TEST_SWEEP");
    for (size_t i = 0; i < COUNT(sizes); i++)
        for (unsigned n = 2; n <= (sweeping ? GFB_MAX_PLAN_N : 48);
             n += sweeping || n < 6 ? 1 : 1 + (unsigned)random_below(16))
            check_most(sizes[i], n, count_of((gfb_request){.q = sizes[i], .n = n}));
    for (unsigned n = GFB_MAX_PLAN_N; sweeping && n <= GFB_MAX_FEWEST_N; n++)
        check_most(2, n, 7 * n);
}

TEST(any_modulus_gives_the_same_count) {
    size_t tried = 0;
    for (unsigned tail = 1; tried < 12; tail = (unsigned)random_below(1 << 19) | 1) {
        char modulus[32];
        gfb_field *field = NULL;
        (void)snprintf(modulus, sizeof modulus, "0x%x", 1 << 19 | tail);
        if (gfb_field_open(&field, modulus, NULL) != GFB_OK) continue;
        gfb_field_close(field);
        assert_int_equal(count_of((gfb_request){.q = 2, .n = 19, .modulus = modulus, .fewest = 1}),
                         76);
        tried++;
    }
}

TEST(a_named_curve_is_used) {
    assert_int_equal(count_of((gfb_request){.q = 2, .n = 17, .curve = "line", .fewest = 1}), 68);
    assert_int_equal(count_of((gfb_request){.q = 16, .n = 9, .curve = "y^2+y=x^5", .fewest = 1}),
                     19);
}

TEST(sizes_past_the_limits_are_refused) {
    static const gfb_request requests[] = {{sizeof(gfb_request), 2, 572, .fewest = 1},
                                           {sizeof(gfb_request), 256, 257, .fewest = 1},
                                           {0, 2, 129, .fewest = 1}};
    const gfb_construction *found = NULL;
    for (size_t i = 0; i < COUNT(requests); i++)
        assert_int_equal(gfb_construct(&found, &requests[i]), GFB_ERR_LIMIT);
}

static uint64_t long_product(uint64_t x, uint64_t y) {
    uint64_t sum = 0;
    for (; y; y >>= 1, x <<= 1) sum ^= y & 1 ? x : 0;
    return sum;
}

/* A bilinear form: bit j of row i is its value on the basis pair (i, j). */
typedef struct table {
    uint16_t row[12];
} table;

/* Reduce by the basis, and return whether anything is left. */
static bool is_new(table *value, const table *basis, size_t count) {
    for (const table *each = basis; each < basis + count; each++) {
        size_t first = 0;
        while (!each->row[first]) first++;
        if (!(value->row[first] & each->row[first] & -each->row[first])) continue;
        for (size_t i = 0; i < COUNT(value->row); i++) value->row[i] ^= each->row[i];
    }
    return memcmp(value, &(table){{0}}, sizeof *value) != 0;
}

static bool gives_the_product(const gfb_formula *formula, size_t count) {
    const size_t m = (size_t)formula->degree * formula->multiplicity;
    uint64_t modulus = 1;
    for (size_t i = 0; i < formula->multiplicity; i++)
        modulus = long_product(
            modulus, formula->degree > 1 ? gfb_sparse_modulus(formula->degree).word[0] : 2);
    table basis[COUNT(formula->forms) + 1] = {0};
    size_t rank = 0;
    for (size_t f = 0; f < count; f++) {
        for (size_t i = 0; i < m; i++)
            basis[rank].row[i] = formula->forms[f] >> i & 1 ? formula->forms[f] : 0;
        rank += is_new(&basis[rank], basis, rank);
    }
    for (size_t bit = 0; bit < m; bit++) {
        table wanted = {{0}};
        for (uint64_t sum = 0, power = 1; sum < 2 * m - 1; sum++) {
            for (size_t i = 0; i < m; i++)
                if (sum - i < m) wanted.row[i] |= (uint16_t)((power >> bit & 1) << (sum - i));
            power = power << 1 ^ (power >> (m - 1) & 1) * modulus;
        }
        if (is_new(&wanted, basis, rank)) return false;
    }
    return true;
}

TEST(each_small_formula_is_right_and_has_nothing_to_spare) {
    size_t checked = 0;
    for (const gfb_formula *each = gfb_binary_formulas; each->degree; each++, checked++)
        if (!gives_the_product(each, each->count) || gives_the_product(each, each->count - 1U))
            FAIL("degree %u, multiplicity %u", each->degree, each->multiplicity);
    assert_true(checked >= 27);
}

TEST(each_good_curve_has_its_places) {
    size_t checked = 0;
    for (const gfb_good_curve *listed = gfb_good_curves; listed->k; listed++, checked++) {
        gfb_arena arena = {0};
        gfb_gfq field;
        gfb_catalogue found = {0};
        assert_ok(gfb_gfq_new(
            &arena, &field, listed->k == 1 ? 3 : (uint32_t)gfb_sparse_modulus(listed->k).word[0]));
        const gfb_curve curve = gfb_curve_of(listed, &field);
        for (size_t degree = 1; degree <= GFB_MAX_LISTED_DEGREE; degree++) {
            const size_t stated = listed->places.of_degree[degree];
            if (stated) assert_ok(gfb_catalogue_list(&arena, &found, &curve, degree, stated));
            assert_true(found.counts.of_degree[degree] >= stated);
        }
        gfb_arena_free(&arena);
    }
    assert_true(checked > 20);
}

RUN_TESTS(CASE(the_counts_are_reached), CASE(it_never_needs_more_than_the_paper),
          CASE(any_modulus_gives_the_same_count), CASE(a_named_curve_is_used),
          CASE(sizes_past_the_limits_are_refused),
          CASE(each_small_formula_is_right_and_has_nothing_to_spare),
          CASE(each_good_curve_has_its_places))
