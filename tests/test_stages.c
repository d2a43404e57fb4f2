/* Evaluate, the bilinear step and interpolate, as separate calls. */
#include "support/harness.h"

static const char *const specs[] = {"paper-16-13", "paper-4-4", "paper-4-5", "paper-2-5", "gf(2^3)",
                                    "par2",        "gf(2^61)",  "ghash",     "faest192"};

static const gfb_plan_info *plan_of(const gfb_field *field) {
    const gfb_plan_info *plan = NULL;
    assert_ok(gfb_plan_describe(field, &plan));
    return plan;
}

static const gfb_place_info *place_of(const gfb_field *field, size_t index) {
    const gfb_place_info *place = NULL;
    assert_ok(gfb_place_describe(field, &place, index));
    return place;
}

static uint8_t *new_values(const gfb_field *field, const void *x, size_t count, gfb_side side) {
    uint8_t *values = new_bytes(count * plan_of(field)->value_size);
    assert_ok(gfb_evaluate(field, values, count, x, count, side));
    return values;
}

static void check_round_trip(const gfb_field *field, const uint8_t *x, const uint8_t *y,
                             const uint8_t *expected, size_t count) {
    const size_t size = gfb_element_size(field), stride = count + count % 3;
    const size_t bytes = stride * plan_of(field)->value_size, places = plan_of(field)->place_count;
    guarded in = guard(x, count * size, count % 65), z = guard(NULL, count * size, count * 3 % 65);
    guarded left = guard(NULL, bytes, count * 7 % 65), right = guard(NULL, bytes, count % 65);
    assert_ok(gfb_evaluate(field, left.bytes, stride, in.bytes, count, GFB_LEFT));
    assert_ok(gfb_evaluate(field, right.bytes, stride, y, count, GFB_RIGHT));
    assert_ok(gfb_bilinear(field, left.bytes, left.bytes, right.bytes, stride, 0, places, 0, count,
                           GFB_OVERWRITE));
    assert_ok(gfb_interpolate(field, z.bytes, left.bytes, stride, count));
    assert_elements(field, z.bytes, expected, count);
    for (size_t p = 0; p < places; p++) { /* the rest of each row is as guard() left it */
        const gfb_place_info *place = place_of(field, p);
        for (size_t at = count * place->size; at < stride * place->size; at++)
            assert_int_equal(left.bytes[place->offset * stride + at], left.mapping[0]);
    }
    release(in), release(z), release(left), release(right);
}

TEST(the_stages_multiply_at_every_length) {
    enum { LONGEST = 270 };
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], NULL);
        uint8_t *x = new_operands(field, LONGEST, true), *y = new_operands(field, LONGEST, true);
        uint8_t *expected = new_products(field, x, y, LONGEST);
        for (size_t count = 0; count <= LONGEST; count += sampling ? 131 : 1)
            check_round_trip(field, x, y, expected, count);
        free(x), free(y), free(expected);
        gfb_field_close(field);
    }
}

/* Each row is multiplied in its residue field, opened from the spec that the place gives. */
static void check_range(const gfb_field *field, gfb_mode mode) {
    const size_t stride = sampling ? 140 : 4500, places = plan_of(field)->place_count;
    const size_t first = random_below(9), count = stride - first - random_below(9);
    const size_t first_place = random_below(places),
                 place_count = 1 + random_below(places - first_place);
    uint8_t *x = new_operands(field, stride, false), *y = new_operands(field, stride, false);
    uint8_t *left = new_values(field, x, stride, GFB_LEFT),
            *right = new_values(field, y, stride, GFB_RIGHT);
    uint8_t *got = new_values(field, y, stride, GFB_LEFT),
            *expected = new_values(field, y, stride, GFB_LEFT);
    assert_ok(gfb_bilinear(field, got, left, right, stride, first_place, place_count, first, count,
                           mode));
    for (size_t p = first_place; p < first_place + place_count; p++) {
        const gfb_place_info *place = place_of(field, p);
        const size_t at = place->offset * stride + place->size * first;
        gfb_field *residue = open_field(place->residue_field, "direct");
        uint8_t *products = new_products(residue, left + at, right + at, count);
        for (size_t i = 0; i < count * place->size; i++)
            expected[at + i] = products[i] ^ (mode == GFB_ACCUMULATE ? expected[at + i] : 0);
        free(products);
        gfb_field_close(residue);
    }
    assert_memory_equal(got, expected, stride * plan_of(field)->value_size);
    free(x), free(y), free(left), free(right), free(got), free(expected);
}

TEST(the_bilinear_step_touches_only_its_range) {
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], NULL);
        check_range(field, GFB_OVERWRITE);
        check_range(field, GFB_ACCUMULATE);
        gfb_field_close(field);
    }
}

/* Users store values, so these digests may never change, on any back end. */
TEST(stored_values_stay_the_same) {
    static const uint64_t digests[COUNT(specs)] = {
        0xd8431754d3ddfca3, 0xdb7848a0bd3b086b, 0x47d519c43678fc0f,
        0xf01dcdd42878c258, 0xf69da560890b36f5, 0xd1f4f76c75dd826d,
        0x5ec3146eff0d809d, 0xd818f0a0c1630bad, 0xcc20c5bde6f62c75,
    };
    enum { ELEMENTS = 130 };
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], NULL);
        uint8_t *x = new_bytes(ELEMENTS * gfb_element_size(field));
        uint64_t digest = 0xcbf29ce484222325; /* FNV-1a */
        assert_ok(gfb_random(field, x, 7, 0, ELEMENTS));
        for (int side = GFB_LEFT; side <= GFB_RIGHT; side++) {
            uint8_t *values = new_values(field, x, ELEMENTS, (gfb_side)side);
            for (size_t at = 0; at < ELEMENTS * plan_of(field)->value_size; at++)
                digest = (digest ^ values[at]) * 0x100000001b3;
            free(values);
        }
        assert_int_equal(digest, digests[f]);
        free(x);
        gfb_field_close(field);
    }
}

TEST(values_are_the_columns_of_t) {
    gfb_field *field = open_field("paper-16-13", NULL);
    const gfb_construction *paper = NULL;
    assert_ok(gfb_construct_named(&paper, "paper-16-13"));
    assert_int_equal(plan_of(field)->bilinear, 27);
    assert_string_equal(place_of(field, 0)->name, "Pinf");
    for (size_t j = 0; j < 13; j++) {
        uint8_t unit[8] = {0};
        unit[j / 2] = j % 2 ? 0x10 : 1;
        uint8_t *left = new_values(field, unit, 1, GFB_LEFT),
                *right = new_values(field, unit, 1, GFB_RIGHT);
        for (size_t p = 0; p < 27; p++) {
            assert_int_equal(left[p], paper->plan.encode_x.entries[13 * p + j]);
            assert_int_equal(right[p], paper->plan.encode_y.entries[13 * p + j]);
        }
        free(left), free(right);
    }
    gfb_construction_free(paper);
    gfb_field_close(field);
}

TEST(bad_ranges_are_refused) {
    gfb_field *field = open_field("paper-4-4", NULL), *planless = open_field("b163", NULL);
    const gfb_place_info *place = NULL;
    uint8_t values[90] = {0}, x[10] = {0};
    assert_refused(gfb_evaluate(field, values, 9, x, 10, GFB_LEFT), GFB_ERR_ARGUMENT,
                   "stride is 9");
    assert_refused(gfb_evaluate(field, values, 10, x, 10, (gfb_side)2), GFB_ERR_ARGUMENT, "side");
    assert_refused(gfb_evaluate(field, values, 10, values + 80, 10, GFB_LEFT), GFB_ERR_ARGUMENT,
                   "overlaps");
    assert_refused(gfb_evaluate(field, values, SIZE_MAX / 2, x, 1, GFB_LEFT), GFB_ERR_ARGUMENT,
                   "overflows");
    assert_refused(gfb_bilinear(field, values, values, values, 10, 8, 2, 0, 1, GFB_OVERWRITE),
                   GFB_ERR_ARGUMENT, "places is 9");
    assert_refused(
        gfb_bilinear(field, values, values, values, 10, 0, 1, 2, SIZE_MAX, GFB_OVERWRITE),
        GFB_ERR_ARGUMENT, "stride is 10");
    assert_refused(gfb_place_describe(field, &place, 9), GFB_ERR_ARGUMENT, "places is 9");
    assert_refused(gfb_interpolate(planless, x, values, 0, 0), GFB_ERR_UNSUPPORTED, "has no plan");
    gfb_field_close(field);
    gfb_field_close(planless);
}

RUN_TESTS(CASE(the_stages_multiply_at_every_length), CASE(the_bilinear_step_touches_only_its_range),
          CASE(stored_values_stay_the_same), CASE(values_are_the_columns_of_t),
          CASE(bad_ranges_are_refused))
