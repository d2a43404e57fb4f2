/* Building plans, proving them and running them. */
#include "support/harness.h"

static const char curve_a[] = "y^2+y=x^5", curve_b[] = "y^2+y=x/(x^3+x+1)";

static const gfb_construction *construct(unsigned q, unsigned n, const char *curve,
                                         const char *modulus, uint64_t seed) {
    const gfb_construction *found = NULL;
    if (gfb_construct(&found, &(gfb_request){0, q, n, curve, modulus, seed, 0}) != GFB_OK)
        FAIL("%u^%u on %s, seed %llu: %s", q, n, curve ? curve : "any curve",
             (unsigned long long)seed, gfb_last_error());
    return found;
}

TEST(counts_meet_their_targets_whatever_the_seed) {
    static const unsigned targets[][4] = {{16, 13, 27, 27}, {16, 14, 29, 29}, {16, 15, 31, 31},
                                          {16, 16, 33, 33}, {4, 4, 9, 8},     {4, 5, 12, 11},
                                          {2, 5, 16, 15},   {4, 13, 37, 37},  {2, 13, 52, 51}};
    const char *more = getenv("GFB_TEST_SEEDS");
    const size_t seeds = more ? strtoul(more, NULL, 10) : sampling ? 1 : 6;
    for (size_t i = 0; i < COUNT(targets) * seeds * 2; i++) {
        const unsigned *target = targets[i / 2 % COUNT(targets)];
        const char *curve = i % 2 ? NULL : target[0] == 16 ? curve_a : curve_b;
        const gfb_construction *found = construct(target[0], target[1], curve, NULL, random_word());
        assert_in_range(found->tensor.place_count, 2 * target[1] - 1, target[2 + i % 2]);
        gfb_construction_free(found);
    }
}

static void check_plan_runs(const gfb_plan *plan) {
    enum { ELEMENTS = 70 };
    gfb_field *field = NULL;
    const gfb_plan_info *info = NULL;
    assert_ok(gfb_field_open_plan(&field, plan, &(gfb_options){.backend = backend}));
    assert_string_equal(gfb_field_describe(field)->method, "chudnovsky");
    assert_ok(gfb_plan_describe(field, &info));
    uint8_t *x = new_operands(field, ELEMENTS, true), *y = new_operands(field, ELEMENTS, true);
    uint8_t *expected = new_products(field, x, y, ELEMENTS),
            *z = new_bytes(ELEMENTS * gfb_element_size(field));
    uint8_t *left = new_bytes(ELEMENTS * info->value_size),
            *right = new_bytes(ELEMENTS * info->value_size);
    assert_ok(gfb_mul(field, z, x, y, ELEMENTS));
    assert_elements(field, z, expected, ELEMENTS);
    assert_ok(gfb_evaluate(field, left, ELEMENTS, x, ELEMENTS, GFB_LEFT));
    assert_ok(gfb_evaluate(field, right, ELEMENTS, y, ELEMENTS, GFB_RIGHT));
    assert_ok(gfb_bilinear(field, left, left, right, ELEMENTS, 0, info->place_count, 0, ELEMENTS,
                           GFB_OVERWRITE));
    assert_ok(gfb_interpolate(field, x, left, ELEMENTS, ELEMENTS));
    assert_elements(field, x, expected, ELEMENTS);
    free(x), free(y), free(z), free(expected), free(left), free(right);
    gfb_field_close(field);
}

TEST(plans_on_many_curves_multiply) {
    static const struct {
        unsigned q, n, genus;
        const char *curve;
    } cases[] = {
        {2, 2, 0, "line"},
        {2, 13, 2, curve_b},
        {2, 13, 2, curve_a},
        {2, 30, 0, "line"},
        {2, 9, 1, "y^2 + x*y = x^3 + 1"},
        {2, 12, 3, "y^2+y=x^7+x"},
        {2, 11, 1, "y^2+y=x^6+x"},
        {4, 4, 1, "y^2+y=x^3"},
        {4, 13, 2, curve_b},
        {4, 9, 2, "y^2+y=a*x+1/x+1/(x+1)"},
        {16, 2, 0, "line"},
        {16, 20, 2, curve_a},
        {16, 7, 1, "y^2+y=x+a/x"},
        {256, 4, 0, "line"},
        {256, 9, 1, "y^2+y=x^3+a"},
        {16, 40, 0, "line"},
    };
    for (size_t i = 0; i < COUNT(cases) - sampling; i++) {
        const gfb_construction *found =
            construct(cases[i].q, cases[i].n, cases[i].curve, NULL, random_word());
        assert_int_equal(found->genus, cases[i].genus);
        check_plan_runs(&found->plan);
        if (!sampling || i < 2) check_plan_runs(&found->tensor);
        gfb_construction_free(found);
    }
}

TEST(a_chosen_modulus_is_kept) {
    const gfb_construction *found = construct(2, 8, NULL, "0x11b", 0);
    assert_memory_equal(found->plan.modulus.coefficients, "\1\1\0\1\1\0\0\0\1", 9);
    gfb_construction_free(found);
    found = construct(4, 4, curve_b, "x^4 + (a+1)*x^2 + a^2*x + a", 0);
    assert_memory_equal(found->plan.modulus.coefficients, "\2\3\3\0\1", 5);
    gfb_construction_free(found);
    found = construct(16, 13, NULL, "paper-16-13", 0);
    assert_int_equal(found->tensor.place_count, 27);
    gfb_construction_free(found);
}

TEST(impossible_requests_say_why) {
    static const struct {
        gfb_request request;
        gfb_status status;
        const char *words;
    } cases[] = {
        {{0, 8, 4, NULL, NULL, 0, 0}, GFB_ERR_ARGUMENT, "2, 4, 16 or 256"},
        {{0, 2, 1, NULL, NULL, 0, 0}, GFB_ERR_ARGUMENT, "at least 2"},
        {{0, 2, 129, NULL, NULL, 0, 0}, GFB_ERR_LIMIT, "limit is 128"},
        {{0, 2, 3, curve_b, NULL, 0, 0}, GFB_ERR_PLAN, "too few split places"},
        {{0, 2, 5, "y^2=x^3+1", NULL, 0, 0}, GFB_ERR_SPEC, "both y^2 and y"},
        {{0, 2, 5, "y^2+y=x^2", NULL, 0, 0}, GFB_ERR_SPEC, "genus 0"},
        {{0, 2, 5, "y^2+y=x^^5", NULL, 0, 0}, GFB_ERR_SPEC, "character 9"},
        {{0, 2, 5, "y^2+y=x^35", NULL, 0, 0}, GFB_ERR_LIMIT, "genus 17"},
        {{0, 2, 4, NULL, "x^4+1", 0, 0}, GFB_ERR_SPEC, "reducible"},
        {{0, 2, 4, NULL, "x^3+x+1", 0, 0}, GFB_ERR_SPEC, "degree 3"},
        {{0, 4, 4, NULL, "aes", 0, 0}, GFB_ERR_SPEC, "over GF(4)"},
        {{0, 2, 3, curve_b, "x^3+x+1", 0, 0}, GFB_ERR_PLAN, "over this modulus"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        const gfb_construction *found = NULL;
        assert_refused(gfb_construct(&found, &cases[i].request), cases[i].status, cases[i].words);
        assert_null(found);
    }
}

TEST(any_changed_entry_fails_the_proof) {
    const gfb_construction *found = construct(4, 5, curve_b, NULL, 0);
    gfb_plan plan = found->plan;
    gfb_matrix *matrices[] = {&plan.encode_x, &plan.encode_y, &plan.decode};
    for (size_t m = 0; m < COUNT(matrices); m++) {
        const uint8_t *original = matrices[m]->entries;
        uint8_t entries[55];
        matrices[m]->entries = entries;
        for (size_t at = 0; at < sizeof entries; at++) {
            memcpy(entries, original, sizeof entries);
            entries[at] ^= 2;
            assert_refused(gfb_plan_verify(&plan), GFB_ERR_PLAN, "basis pair");
        }
        matrices[m]->entries = original;
    }
    assert_ok(gfb_plan_verify(&plan));
    plan.decode.cols--;
    assert_refused(gfb_plan_verify(&plan), GFB_ERR_PLAN, "should be 5 by 11");
    gfb_construction_free(found);
}

RUN_TESTS(CASE(counts_meet_their_targets_whatever_the_seed), CASE(plans_on_many_curves_multiply),
          CASE(a_chosen_modulus_is_kept), CASE(impossible_requests_say_why),
          CASE(any_changed_entry_fails_the_proof))
