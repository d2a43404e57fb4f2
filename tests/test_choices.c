/* What "auto" chooses, where the other way is far slower. Results alone would never show a change.
 */
#include "choose/route.h"
#include "support/harness.h"

static bool is_vector(void) {
    return strcmp(backend, "scalar") != 0;
}

static void check_matrix_method(const char *spec, size_t rows, size_t inner, size_t cols,
                                const char *expected) {
    gfb_field *field = open_field(spec, "auto");
    const char *method = NULL;
    assert_ok(gfb_matmul_method(field, &method, rows, inner, cols));
    if (strcmp(method, expected) != 0)
        FAIL("%s at %zu x %zu x %zu takes %s, not %s", spec, rows, inner, cols, method, expected);
    gfb_field_close(field);
}

TEST(large_matrices_take_the_evaluation_domain) {
    static const char *const specs[] = {"rs",  "par2",     "gf(2^32)",   "gf(2^64)",
                                        "xts", "tower128", "paper-16-13"};
    for (size_t f = 0; f < COUNT(specs); f++)
        check_matrix_method(specs[f], 1024, 1024, 1024, "chudnovsky");
    check_matrix_method("gf(2^64)", 256, 256, 256, "chudnovsky");
    check_matrix_method("par2", 100, 1000, 65536, "chudnovsky");
    check_matrix_method("rs", 4, 10, 65536, "chudnovsky");
}

TEST(small_and_thin_matrices_do_not) {
    check_matrix_method("gf(2^64)", 4, 4, 4, "direct");
    if (!is_vector()) return;
    check_matrix_method("gf(2^64)", 1024, 1024, 1, "direct");
    check_matrix_method("xts", 2, 8, 65536, "direct");
}

TEST(erasure_codes_keep_their_sums_in_registers) {
    if (!is_vector()) skip_because("it has no such kernel");
    gfb_field *field = open_field("rs", "auto");
    for (size_t cols = 64; cols <= 1 << 20; cols *= 4) {
        const gfb_product product = {
            .arithmetic = &field->arithmetic, .rows = 4, .inner = 10, .cols = cols};
        gfb_route route;
        assert_ok(gfb_route_choose(&route, field, &product, true));
        assert_true(route.algorithm == &gfb_by_rows);
    }
    gfb_field_close(field);
}

TEST(products_of_bytes_take_a_plan_and_those_of_words_do_not) {
    static const char *const words[] = {"gf(2^64)", "xts", "b233"};
    gfb_field *field = open_field("aes", "auto");
    assert_string_equal(gfb_field_describe(field)->method, "chudnovsky");
    gfb_field_close(field);
    for (size_t f = 0; f < COUNT(words) && is_vector(); f++) {
        field = open_field(words[f], "auto");
        assert_string_equal(gfb_field_describe(field)->method, "direct");
        gfb_field_close(field);
    }
}

TEST(one_element_never_pays_for_a_block) {
    static const char *const specs[] = {"par2", "paper-16-13", "tower128", "normal(gf(2^83))"};
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], "auto");
        const gfb_arithmetic *arithmetic = &field->arithmetic;
        const gfb_routine *routines[] = {&arithmetic->mul, &arithmetic->square, &arithmetic->scale,
                                         &arithmetic->sum};
        for (size_t i = 0; i < COUNT(routines); i++)
            assert_true(gfb_routine_for(routines[i], 1)->grain < GFB_BLOCK);
        gfb_field_close(field);
    }
}

TEST(long_scalings_take_a_linear_map) {
    static const char *const specs[] = {"par2", "gf(2^24)", "tower32"};
    if (!is_vector()) skip_because("its maps must be public");
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], "auto");
        assert_true(gfb_routine_for(&field->arithmetic.scale, 1 << 20)->kernel == gfb_scale_by_map);
        gfb_field_close(field);
    }
}

TEST(byte_orders_need_no_map) {
    static const char *const specs[] = {"cmac64", "cmac", "ghash", "polyval"};
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], "auto");
        assert_false(field->arithmetic.direct->mapped);
        assert_true(field->arithmetic.hash || gfb_element_size(field) == 8);
        gfb_field_close(field);
    }
}

RUN_TESTS(CASE(large_matrices_take_the_evaluation_domain), CASE(small_and_thin_matrices_do_not),
          CASE(erasure_codes_keep_their_sums_in_registers),
          CASE(products_of_bytes_take_a_plan_and_those_of_words_do_not),
          CASE(one_element_never_pays_for_a_block), CASE(long_scalings_take_a_linear_map),
          CASE(byte_orders_need_no_map))
