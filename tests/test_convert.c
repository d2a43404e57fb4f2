/* Changes of representation. */
#include "support/harness.h"

enum { ELEMENTS = 131 };

static uint8_t *new_converted(const gfb_field *to, const gfb_field *from, const void *x,
                              size_t count) {
    gfb_converter *converter = NULL;
    uint8_t *z = new_bytes(count * gfb_element_size(to));
    assert_ok(gfb_converter_open(&converter, to, from));
    assert_ok(gfb_convert(converter, z, x, count));
    gfb_converter_close(converter);
    return z;
}

static void check_triangle(const gfb_field *a, const gfb_field *b, const gfb_field *c) {
    uint8_t *x = new_operands(a, ELEMENTS, false), *y = new_operands(a, ELEMENTS, true);
    uint8_t *z = new_products(a, x, y, ELEMENTS), *z_in_b = new_converted(b, a, z, ELEMENTS);
    uint8_t *x_in_b = new_converted(b, a, x, ELEMENTS), *y_in_b = new_converted(b, a, y, ELEMENTS);
    uint8_t *product = new_products(b, x_in_b, y_in_b, ELEMENTS);
    uint8_t *x_in_c = new_converted(c, b, x_in_b, ELEMENTS),
            *back = new_converted(a, c, x_in_c, ELEMENTS);
    assert_elements(b, z_in_b, product, ELEMENTS);
    assert_elements(a, back, x, ELEMENTS);
    free(x), free(y), free(z), free(z_in_b), free(x_in_b), free(y_in_b), free(product),
        free(x_in_c), free(back);
}

TEST(conversion_keeps_products_and_ignores_the_route) {
    static const char *const triples[][3] = {
        {"x", "x+1", "normal(x)"},
        {"gf(4)", "x+a over 0x7", "normal(gf(4))"},
        {"aes", "rs", "tower8"},
        {"paper-4-4", "normal(aes)", "0x1f9"},
        {"paper-16-13", "gf(2^52)", "normal(paper-16-13)"},
        {"tower128", "ghash", "polyval"},
        {"b163", "x^163+x^160+x^157+x^156+1", "normal(b163)"},
    };
    for (size_t i = 0; i < (sampling ? 4 : COUNT(triples)); i++) {
        gfb_field *fields[3];
        for (size_t f = 0; f < 3; f++) fields[f] = open_field(triples[i][f], NULL);
        check_triangle(fields[0], fields[1], fields[2]);
        for (size_t f = 0; f < 3; f++) gfb_field_close(fields[f]);
    }
}

static void assert_converts(const char *to_spec, const char *from_spec, const char *from_hex,
                            const char *to_hex) {
    gfb_field *to = open_field(to_spec, NULL), *from = open_field(from_spec, NULL);
    uint8_t x[16], expected[16];
    read_hex(x, from_hex);
    read_hex(expected, to_hex);
    uint8_t *z = new_converted(to, from, x, 1);
    assert_elements(to, z, expected, 1);
    free(z);
    gfb_field_close(to);
    gfb_field_close(from);
}

TEST(layouts_convert_in_the_obvious_way) {
    assert_converts("ghash", "xts", "0102030405060708090a0b0c0d0e0f10",
                    "8040c020a060e0109050d030b070f008");
    assert_converts("cmac", "xts", "0102030405060708090a0b0c0d0e0f10",
                    "100f0e0d0c0b0a090807060504030201");
}

/* x goes to the least root of gf(2^8)'s modulus, which is found here by trying every element. */
TEST(the_isomorphism_is_the_documented_one) {
    static const char *const specs[] = {"rs", "tower8", "paper-4-4", "aes"};
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], NULL);
        uint8_t powers[9] = {1, 0};
        while (powers[8] ^ powers[4] ^ powers[3] ^ powers[1] ^ 1) {
            powers[1]++;
            for (size_t i = 2; i <= 8; i++)
                assert_ok(gfb_mul_reference(field, &powers[i], &powers[i - 1], &powers[1], 1));
        }
        char root[3];
        snprintf(root, sizeof root, "%02x", powers[1]);
        assert_converts(specs[f], "gf(2^8)", "02", root);
        gfb_field_close(field);
    }
}

TEST(a_normal_basis_rotates_under_frobenius) {
    gfb_field *field = open_field("normal(paper-16-13)", NULL);
    uint8_t x[8], rotated[8];
    read_hex(x, "21436587a9cb0d00");
    read_hex(rotated, "1d32547698ba0c00");
    for (int i = 0; i < 4; i++) assert_ok(gfb_mul(field, x, x, x, 1));
    assert_elements(field, x, rotated, 1);
    gfb_field_close(field);
}

TEST(fields_of_different_sizes_are_refused) {
    gfb_field *small = open_field("aes", NULL), *large = open_field("par2", NULL);
    gfb_converter *converter = NULL;
    assert_refused(gfb_converter_open(&converter, small, large), GFB_ERR_ARGUMENT, "sizes differ");
    gfb_field_close(small);
    gfb_field_close(large);
}

RUN_TESTS(CASE(conversion_keeps_products_and_ignores_the_route),
          CASE(layouts_convert_in_the_obvious_way), CASE(the_isomorphism_is_the_documented_one),
          CASE(a_normal_basis_rotates_under_frobenius), CASE(fields_of_different_sizes_are_refused))
