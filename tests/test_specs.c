/* Field specs, options and argument checks. */
#include "field/names.h"
#include "support/harness.h"

TEST(specs_in_any_case_and_spacing) {
    static const char aes[] = "x^8+x^4+x^3+x+1", tower[] = "x^4+(a+1)*x^2+(a+1)*x+a over a^2+a+1";
    static const char *const cases[][2] = {
        {" AES\r\n", aes},
        {"0X11B", aes},
        {"0x0_01_1b", aes},
        {"GF ( 2 ^ 8 )", aes},
        {"gf(256)", aes},
        {"gf(2**8)", aes},
        {"1 + T + t^3 + t^4 + t**8", aes},
        {"x^8 - x^4 - x^3 - x - 1", aes},
        {"\xef\xbb\xbfx^8\xc2\xa0+x^4+x^3+x^1+x^0", aes},
        {"283", aes},
        {"0b1_0001_1011", aes},
        {"8,4,3,1,0", aes},
        {"[8, 4, 3, 1, 0, -1]", aes},
        {"(0 1 3 4 8)", aes},
        {"8,4,3,1", aes},
        {"$x^{8}+x^(4)+x^3+x+1$", aes},
        {"x⁸+x⁴+x³+x+1", aes},
        {"GF256", aes},
        {"gf(2⁸)", aes},
        {"GF(2,8)", aes},
        {"F_2^8", aes},
        {"\\mathbb{F}_{2^8}", aes},
        {"2^8", aes},
        {"Rijndael", aes},
        {"285", "x^8+x^4+x^3+x^2+1"},
        {"conway(256)", "x^8+x^4+x^3+x^2+1"},
        {"conway(2^64)", "x^64+x^33+x^30+x^26+x^25+x^24+x^23+x^22+x^21+x^20+x^18+x^13+x^12+x^11+x^"
                         "10+x^7+x^5+x^4+x^2+x+1"},
        {"18446744073709551643", "x^64+x^4+x^3+x+1"},
        {"x¹²⁸+x⁷+x²+x+1", "x^128+x^7+x^2+x+1"},
        {"gcm", "x^128+x^7+x^2+x+1"},
        {"normal(polyval)", "x^128+x^7+x^2+x+1"},
        {"sect163k1", "x^163+x^7+x^6+x^3+1"},
        {"sect239k1", "x^239+x^158+1"},
        {"B-163", "x^163+x^7+x^6+x^3+1"},
        {"gf(2^16)", "x^16+x^5+x^3+x+1"},
        {"gf(2)", "x"},
        {"gf(2^1024)", "x^1024+x^19+x^6+x+1"},
        {"x^4 + (a+1)*x^2 + a^2*x + a over a^2+a+1", tower},
        {"y^4+3y^2+0x3 y+2 OVER gf(4)", tower},
        {"x^4+a*x^2+x^2+a a x+a over 0x7", tower},
        {"Paper_4_4", tower},
        {"normal( paper-4-4 )", tower},
        {"x^2+x+0x2000 over par2", "x^2+x+a^13 over a^16+a^12+a^3+a+1"},
        {"x^2+x+1 over gf(2)", "x^2+x+1"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        gfb_field *field = open_field(cases[i][0], NULL);
        assert_string_equal(gfb_field_describe(field)->modulus, cases[i][1]);
        gfb_field *again = open_field(gfb_field_describe(field)->name, NULL);
        assert_string_equal(gfb_field_describe(again)->name, gfb_field_describe(field)->name);
        gfb_field_close(field);
        gfb_field_close(again);
    }
}

static void assert_spec_refused(const char *spec, gfb_status status, const char *words) {
    gfb_field *field = (gfb_field *)&field;
    assert_refused(gfb_field_open(&field, spec, NULL), status, words);
    assert_null(field);
}

TEST(bad_specs_name_the_cause) {
    static const char *const cases[][2] = {
        {"", "expected a name"},
        {"gahsh", "Did you mean ghash?"},
        {"paper\u201316\u201313", "not ASCII"},
        {"banana", "no field has this name"},
        {"256", "bare number"},
        {"64", "gf(2^m)"},
        {"100011011", "binary or decimal"},
        {"[1 0 0 0 1 1 1 0 1]", "which end"},
        {"conway(2^2000)", "no Conway polynomial"},
        {"0b102", "binary digit"},
        {"11b", "after 0x"},
        {"0x", "expected a hex digit"},
        {"0x11g", "character 5"},
        {"0x1", "degree of 1"},
        {"x^8+x^4+x^4+1", "character 9"},
        {"x^8+x^4++1", "character 9"},
        {"x^8+x4+1", "expected ^ or +"},
        {"x^8 x^4+1", "expected +"},
        {"x^8+y+1", "second variable"},
        {"x^8+x^+1", "expected a number"},
        {"x^2+2x+1", "characteristic 2"},
        {"gf(3^5)", "odd characteristic"},
        {"gf(7)", "odd characteristic"},
        {"gf(12)", "power of 2"},
        {"gf(2^0)", "at least 2"},
        {"gf(2^8", "expected )"},
        {"gf(2^8)x", "expected the end"},
        {"gf(16^13)", "gf(2^52)"},
        {"normal(aes", "expected )"},
        {"x^256+x^246+x^144+x^9+1", "reducible"},
        {"0x100000000000000000000000000000043", "reducible"},
        {"0x400007", "0x100400007"},
        {"0x87", "0x100000000000000000000000000000087"},
        {"x^2+x+1 over a^2+a+1", "reducible"},
        {"x^2+x+a over a^2+1", "base is reducible"},
        {"a*x^2+x+1 over 0x7", "leading coefficient"},
        {"x^2+x+4 over 0x7", "not in the base field"},
        {"x^2+(x+1) over 0x7", "only a coefficient"},
        {"x^2+x+a over tower8", "binary modulus"},
        {"x^2+x+a over", "expected a name"},
        {"x^2+(((((((((a))))))))) over 0x7", "nest"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        assert_spec_refused(cases[i][0], GFB_ERR_SPEC, cases[i][1]);
}

/* A field that is listed is opened without a test of its modulus, so here each gets one. */
TEST(listed_moduli_are_irreducible) {
    for (const gfb_alias *alias = gfb_aliases; alias->name; alias++)
        gfb_field_close(open_field(alias->name, "direct"));
    for (const gfb_conway *listed = gfb_conway_moduli; listed->degree; listed++) {
        char spec[32];
        (void)snprintf(spec, sizeof spec, "conway(2^%u)", listed->degree);
        gfb_field *field = open_field(spec, "direct");
        gfb_field_close(open_field(gfb_field_describe(field)->modulus, "direct"));
        gfb_field_close(field);
    }
}

TEST(limits_are_refused) {
    static const char *const cases[] = {"gf(2^2049)", "x^99999999999999999999+1",
                                        "x^129+x+a over par2", "gf(2^99999999999)"};
    for (size_t i = 0; i < COUNT(cases); i++) assert_spec_refused(cases[i], GFB_ERR_LIMIT, "2048");
    assert_spec_refused("x^2+x+a over gf(2^17)", GFB_ERR_LIMIT, "GF(2^16)");
    char *spec = (char *)new_bytes(GFB_MAX_SPEC_LENGTH + 2);
    memset(spec, 'f', GFB_MAX_SPEC_LENGTH + 1);
    assert_spec_refused(spec, GFB_ERR_LIMIT, "65536");
    spec[0] = '0', spec[1] = 'x', spec[1000] = 0;
    assert_spec_refused(spec, GFB_ERR_LIMIT, "2048");
    free(spec);
}

TEST(options_outrank_the_environment) {
    gfb_field *field = NULL;
    setenv("GFB_BACKEND", "Scalar", 1);
    setenv("GFB_METHOD", "chudnovsky", 1);
    setenv("GFB_THREADS", "3", 1);
    assert_ok(gfb_field_open(&field, "xts", &(gfb_options){.method = "direct"}));
    assert_string_equal(gfb_field_describe(field)->backend, "scalar");
    assert_string_equal(gfb_field_describe(field)->method, "direct");
    assert_int_equal(gfb_field_describe(field)->threads, 3);
    gfb_field_close(field);
    assert_spec_refused("b163", GFB_ERR_UNSUPPORTED, "has no plan");
    setenv("GFB_THREADS", "257", 1);
    assert_spec_refused("aes", GFB_ERR_LIMIT, "GFB_THREADS");
    setenv("GFB_THREADS", "two", 1);
    assert_spec_refused("aes", GFB_ERR_ARGUMENT, "GFB_THREADS is \"two\"");
    setenv("GFB_METHOD", "fast", 1);
    assert_spec_refused("aes", GFB_ERR_UNSUPPORTED, "\"fast\" from GFB_METHOD");
    setenv("GFB_BACKEND", "sse", 1);
    assert_spec_refused("aes", GFB_ERR_UNSUPPORTED, "\"sse\" from GFB_BACKEND");
    unsetenv("GFB_BACKEND"), unsetenv("GFB_METHOD"), unsetenv("GFB_THREADS");
}

TEST(options_can_grow) {
    struct {
        gfb_options known;
        uint64_t later;
    } options;
    gfb_field *field = NULL;
    memset(&options, 0, sizeof options);
    options.known.size = sizeof options;
    assert_ok(gfb_field_open(&field, "aes", &options.known));
    assert_int_equal(gfb_field_describe(field)->threads, 1);
    gfb_field_close(field);
    options.later = 1;
    assert_refused(gfb_field_open(&field, "aes", &options.known), GFB_ERR_UNSUPPORTED,
                   "later gfbatch");
    options.known.size = 4;
    assert_refused(gfb_field_open(&field, "aes", &options.known), GFB_ERR_ARGUMENT,
                   "sizeof(gfb_options)");
}

TEST(bad_arrays_leave_the_output_alone) {
    gfb_field *field = open_field("par2", NULL);
    uint16_t x[4] = {1, 2, 3, 4}, z[4] = {9, 9, 9, 9};
    assert_refused(gfb_mul(NULL, z, x, x, 4), GFB_ERR_ARGUMENT, "field is NULL");
    assert_refused(gfb_mul(field, z, x, NULL, 4), GFB_ERR_ARGUMENT, "y is NULL");
    assert_refused(gfb_mul(field, z, x, z + 1, 3), GFB_ERR_ARGUMENT, "z overlaps the input y");
    assert_refused(gfb_mul(field, z, x, x, SIZE_MAX / 2 + 1), GFB_ERR_ARGUMENT, "overflows");
    assert_ok(gfb_mul(field, NULL, NULL, NULL, 0));
    for (size_t i = 0; i < 4; i++) assert_int_equal(z[i], 9);
    gfb_field_close(field);
}

TEST(check_finds_each_stray_bit) {
    static const char *const specs[] = {"gf(2^5)", "gf(2^9)", "gf(2^31)", "paper-16-13", "b163"};
    enum { ELEMENTS = 9001 };
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], NULL);
        const size_t size = gfb_element_size(field);
        uint8_t *x = new_operands(field, ELEMENTS, false);
        size_t first = 0, index = ELEMENTS - 1;
        assert_ok(gfb_check(field, &first, x, ELEMENTS));
        assert_int_equal(first, ELEMENTS);
        for (size_t bit = gfb_field_describe(field)->degree; bit < 8 * size; bit++) {
            x[index * size + bit / 8] |= (uint8_t)(1 << bit % 8);
            assert_refused(gfb_check(field, &first, x, ELEMENTS), GFB_ERR_RANGE, "outside");
            assert_int_equal(first, index);
            index -= 1 + random_below(300);
        }
        free(x);
        gfb_field_close(field);
    }
}

TEST(check_finds_a_lone_stray_bit_anywhere) {
    static const char *const specs[] = {"gf(2^7)", "gf(2^15)", "gf(2^31)",  "gf(2^63)", "gf(2^127)",
                                        "b163",    "b233",     "gf(2^511)", "b571"};
    enum { ELEMENTS = 1100 };
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *field = open_field(specs[f], NULL);
        const size_t size = gfb_element_size(field);
        uint8_t *x = new_operands(field, ELEMENTS, false);
        for (size_t index = 0, first = 0; index < ELEMENTS; index++) {
            x[index * size + size - 1] ^= 0x80;
            assert_refused(gfb_check(field, &first, x, ELEMENTS), GFB_ERR_RANGE, "outside");
            assert_int_equal(first, index);
            x[index * size + size - 1] ^= 0x80;
        }
        free(x);
        gfb_field_close(field);
    }
}

/* SplitMix64's first outputs for the seed 1234567 are 0x599ed017fb08fc85 and 0x2c73f08458540fa5. */
TEST(random_elements_are_a_fixed_sequence) {
    gfb_field *field = open_field("gf(2^100)", NULL);
    uint8_t whole[5][16], part[2][16], expected[16];
    assert_ok(gfb_random(field, whole, 1234567, 0, 5));
    assert_ok(gfb_random(field, part, 1234567, 3, 2));
    read_hex(expected, "85fc08fb17d09e59a50f545804000000");
    assert_elements(field, whole, expected, 1);
    assert_elements(field, part, whole[3], 2);
    gfb_field_close(field);
}

RUN_TESTS(CASE(specs_in_any_case_and_spacing), CASE(bad_specs_name_the_cause),
          CASE(listed_moduli_are_irreducible), CASE(limits_are_refused),
          CASE(options_outrank_the_environment), CASE(options_can_grow),
          CASE(bad_arrays_leave_the_output_alone), CASE(check_finds_each_stray_bit),
          CASE(check_finds_a_lone_stray_bit_anywhere), CASE(random_elements_are_a_fixed_sequence))
