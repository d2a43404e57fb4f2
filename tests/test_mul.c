/* Every product kernel against the reference. */
#include "support/compiler.h"
#include "support/fields.h"
#include "support/harness.h"

static const char *const methods[] = {"direct", "chudnovsky", "auto"};

static void check_products(const char *spec, size_t count) {
    for (size_t m = 0; m < (sampling ? 2 : COUNT(methods)); m++) {
        gfb_field *field = open_if_served(spec, methods[m]);
        if (!field) continue;
        uint8_t *x = new_operands(field, count, true), *y = new_operands(field, count, true);
        uint8_t *expected = new_products(field, x, y, count);
        assert_ok(gfb_mul(field, x, x, y, count));
        assert_elements(field, x, expected, count);
        free(x), free(y), free(expected);
        gfb_field_close(field);
    }
}

/* Each length meets another misalignment of each array, and each kind of aliasing in turn. */
static void check_lengths(const gfb_field *field) {
    enum { LONGEST = 2 * 128 + 65 };
    const size_t size = gfb_element_size(field), step = !sampling ? 1 : size > 8 ? 163 : 43;
    uint8_t *x = new_operands(field, LONGEST, true), *y = new_operands(field, LONGEST, true);
    uint8_t *expected = new_products(field, x, y, LONGEST);
    for (size_t count = 0; count <= LONGEST; count += step) {
        guarded left = guard(x, count * size, count % 65),
                right = guard(y, count * size, count * 3 % 65);
        guarded out = guard(NULL, count * size, count * 7 % 65);
        uint8_t *z = count % 4 == 1 ? left.bytes : count % 4 == 2 ? right.bytes : out.bytes;
        assert_ok(gfb_mul(field, z, left.bytes, right.bytes, count));
        assert_elements(field, z, expected, count);
        if (z != left.bytes) assert_elements(field, left.bytes, x, count);
        if (z != right.bytes) assert_elements(field, right.bytes, y, count);
        release(left), release(right), release(out);
    }
    free(x), free(y), free(expected);
}

TEST(every_length_and_misalignment) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++)
        for (size_t m = 0; m < 2; m++) {
            gfb_field *field = open_if_served(kernel_fields[f], methods[m]);
            if (field) check_lengths(field);
            gfb_field_close(field);
        }
}

static void check_all_pairs(const char *spec) {
    gfb_field *field = open_field(spec, NULL);
    const size_t size = gfb_element_size(field), degree = gfb_field_describe(field)->degree;
    const size_t count = (size_t)1 << 2 * degree;
    uint8_t *x = new_bytes(count * size), *y = new_bytes(count * size),
            *z = new_bytes(count * size);
    for (size_t at = 0; at < count * size; at++) {
        x[at] = (uint8_t)(at / size >> degree >> 8 * (at % size));
        y[at] = (uint8_t)((at / size & ((1U << degree) - 1)) >> 8 * (at % size));
    }
    uint8_t *expected = new_products(field, x, y, count);
    gfb_field_close(field);
    for (size_t m = 0; m < COUNT(methods); m++) {
        field = open_field(spec, methods[m]);
        assert_ok(gfb_mul(field, z, x, y, count));
        assert_elements(field, z, expected, count);
        gfb_field_close(field);
    }
    free(x), free(y), free(z), free(expected);
}

TEST(small_fields_on_all_pairs) {
    static const char *const specs[] = {"paper-2-5", "paper-4-4", "x",        "x+1",     "gf(4)",
                                        "gf(8)",     "gf(16)",    "0x19",     "gf(2^7)", "aes",
                                        "rs",        "tower8",    "paper-4-5"};
    for (size_t i = 0; i < COUNT(specs) - sampling; i++) check_all_pairs(specs[i]);
}

TEST(every_degree) {
    char spec[32];
    for (unsigned degree = 1; degree <= 128; degree += sampling && degree > 8 ? 5 : 1) {
        snprintf(spec, sizeof spec, "gf(2^%u)", degree);
        check_products(spec, 100);
    }
    for (unsigned degree = 136; degree <= 1024; degree += sampling ? 888 : 8) {
        snprintf(spec, sizeof spec, "gf(2^%u)", degree);
        check_products(spec, 24);
    }
    static const char *const large[] = {"gf(2^129)",  "gf(2^254)",  "gf(2^257)", "gf(2^508)",
                                        "gf(2^1025)", "gf(2^2047)", "gf(2^2048)"};
    for (size_t i = 0; i < COUNT(large); i++) check_products(large[i], 17);
}

/* Whether the middle term starts a word, or lies in the first or the top one, picks the kernel. */
TEST(trinomials_of_two_to_four_words) {
    size_t found = 0;
    for (unsigned degree = 65; degree < 256; degree += sampling ? 31 : 2)
        for (unsigned middle = 1; middle < degree; middle++) {
            char spec[32];
            gfb_field *field = NULL;
            snprintf(spec, sizeof spec, "x^%u+x^%u+1", degree, middle);
            if (gfb_field_open(&field, spec, &(gfb_options){0, backend, "direct", 1})) continue;
            uint8_t *x = new_operands(field, 9, true), *y = new_operands(field, 9, true);
            uint8_t *products = new_products(field, x, y, 9),
                    *squares = new_products(field, y, y, 9);
            assert_ok(gfb_mul(field, x, x, y, 9) || gfb_square(field, y, y, 9));
            assert_elements(field, x, products, 9);
            assert_elements(field, y, squares, 9);
            free(x), free(y), free(products), free(squares);
            gfb_field_close(field);
            found++;
        }
    assert_true(found > 8);
}

/* The reduction depends on how many terms a modulus and its reciprocal have, and where. */
TEST(sparse_moduli_of_one_or_two_words) {
    size_t found = 0;
    for (unsigned degree = 9; degree <= 128; degree += sampling ? 11 : degree < 70 ? 1 : 9)
        for (unsigned attempt = 0; attempt < (sampling ? 60 : 300); attempt++) {
            uint64_t tail = 1;
            for (unsigned term = 0; term <= attempt % 3 * 2; term++)
                tail |= UINT64_C(2)
                        << random_below(gfb_min(63, attempt % 2 ? degree - 1 : degree / 2));
            char spec[128];
            int length = snprintf(spec, sizeof spec, "x^%u", degree);
            for (; tail; tail &= tail - 1)
                length += snprintf(spec + length, sizeof spec - (size_t)length, "+x^%d",
                                   __builtin_ctzll(tail));
            gfb_field *field = NULL;
            if (gfb_field_open(&field, spec,
                               &(gfb_options){sizeof(gfb_options), "scalar", "direct", 1}) !=
                GFB_OK)
                continue;
            gfb_field_close(field);
            check_products(spec, 43);
            found++;
        }
    assert_true(found >= 10);
}

TEST(every_named_field_and_its_normal_basis) {
    for (size_t i = 0; gfb_named_field(i); i++) {
        const gfb_name_info *named = gfb_named_field(i);
        char spec[64];
        if (sampling && named->degree > 128) continue;
        check_products(named->name, 40);
        snprintf(spec, sizeof spec, "normal(%s)", named->name);
        if (!sampling) check_products(spec, 40);
    }
}

TEST(dense_operands_agree_in_every_slot) {
    enum { SLOTS = 67 };
    uint8_t ones[SLOTS][16], expected[16];
    read_hex(expected, "2f405555555555555555555555555555");
    for (size_t m = 0; m < COUNT(methods); m++) {
        gfb_field *field = open_field("xts", methods[m]);
        memset(ones, 0xff, sizeof ones);
        assert_ok(gfb_mul(field, ones, ones, ones, SLOTS));
        for (size_t slot = 0; slot < SLOTS; slot++) assert_elements(field, ones[slot], expected, 1);
        gfb_field_close(field);
    }
}

TEST(open_fields_keep_their_own_tables) {
    gfb_field *fields[] = {open_field("aes", NULL), open_field("rs", NULL)};
    for (size_t i = 0; i < 4; i++) {
        uint8_t product = 0;
        assert_ok(gfb_mul(fields[i % 2], &product, &(uint8_t){0xff}, &(uint8_t){2}, 1));
        assert_int_equal(product, i % 2 ? 0xe3 : 0xe5);
    }
    gfb_field_close(fields[0]);
    gfb_field_close(fields[1]);
}

RUN_TESTS(CASE(every_length_and_misalignment), CASE(small_fields_on_all_pairs), CASE(every_degree),
          CASE(trinomials_of_two_to_four_words), CASE(sparse_moduli_of_one_or_two_words),
          CASE(every_named_field_and_its_normal_basis), CASE(dense_operands_agree_in_every_slot),
          CASE(open_fields_keep_their_own_tables))
