/* The paper's instances and examples, and products from standards and other libraries. */
#include <jansson.h>

#include "support/harness.h"

static json_t *load(const char *path) {
    json_error_t error;
    json_t *root = json_load_file(path, 0, &error);
    if (!root) FAIL("%s: %s", path, error.text);
    return root;
}

static const char *text_of(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

/* A list may leave out trailing zeros. */
static void assert_list(const json_t *list, const uint8_t *entries, size_t count) {
    assert_int_equal(json_is_null(list), entries == NULL);
    assert_true(json_array_size(list) <= count);
    for (size_t i = 0; entries && i < count; i++)
        assert_int_equal(entries[i], json_integer_value(json_array_get(list, i)));
}

static void assert_polynomial(const json_t *object, const char *key, gfb_polynomial polynomial) {
    assert_list(json_object_get(object, key), polynomial.coefficients, polynomial.length);
}

static void assert_matrix(const json_t *instance, const char *key, gfb_matrix matrix) {
    const json_t *rows = json_object_get(instance, key);
    assert_int_equal(json_array_size(rows), matrix.rows);
    for (size_t i = 0; i < matrix.rows; i++)
        assert_list(json_array_get(rows, i), matrix.entries + i * matrix.cols, matrix.cols);
}

static void assert_basis(const json_t *expected, const gfb_basis *basis) {
    const json_t *functions = json_object_get(expected, "functions");
    assert_polynomial(expected, "den", basis->den);
    assert_int_equal(json_array_size(functions), basis->a.rows);
    for (size_t j = 0; j < basis->a.rows; j++) {
        const json_t *function = json_array_get(functions, j);
        assert_list(json_object_get(function, "A"), basis->a.entries + j * basis->a.cols,
                    basis->a.cols);
        assert_list(json_object_get(function, "B"), basis->b.entries + j * basis->b.cols,
                    basis->b.cols);
    }
}

static void assert_instance(const json_t *instance, const gfb_construction *found) {
    const json_t *places = json_object_get(instance, "places");
    assert_string_equal(found->equation, text_of(json_object_get(instance, "curve"), "equation"));
    assert_int_equal(found->genus, json_integer_value(json_object_get(instance, "genus")));
    assert_int_equal(found->tensor.place_count,
                     json_integer_value(json_object_get(instance, "bilinear")));
    assert_int_equal(found->plan.place_count, json_array_size(places));
    for (size_t p = 0; p < found->plan.place_count; p++) {
        const json_t *place = json_array_get(places, p);
        assert_string_equal(found->places[p]->name, text_of(place, "name"));
        assert_string_equal(found->places[p]->kind, text_of(place, "kind"));
        assert_polynomial(place, "poly", found->places[p]->poly);
        assert_polynomial(place, "y", found->places[p]->y);
        assert_polynomial(place, "modulus", found->places[p]->modulus);
    }
    assert_basis(json_object_get(instance, "basis_D1"), &found->basis_d1);
    assert_basis(json_object_get(instance, "basis_D2"), &found->basis_d2);
    assert_matrix(instance, "Lambda", found->lambda);
    assert_matrix(instance, "encode_x", found->plan.encode_x);
    assert_matrix(instance, "encode_y", found->plan.encode_y);
    assert_matrix(instance, "decode", found->plan.decode);
}

TEST(set_up_finds_the_papers_bases_and_matrices) {
    json_t *root = load(FIXTURES "/paper_instances.json"),
           *instances = json_object_get(root, "instances");
    assert_int_equal(json_array_size(instances), 4);
    for (size_t i = 0; i < 4; i++) {
        const gfb_construction *found = NULL;
        assert_ok(gfb_construct_named(&found, text_of(json_array_get(instances, i), "id")));
        assert_instance(json_array_get(instances, i), found);
        gfb_construction_free(found);
    }
    json_decref(root);
}

static void assert_product(const char *spec, const uint8_t *x, const uint8_t *y,
                           const uint8_t *expected) {
    static const char *const methods[] = {"auto", "direct", "chudnovsky"};
    for (size_t m = 0; m < COUNT(methods); m++) {
        uint8_t z[GFB_MAX_DEGREE / 8];
        gfb_field *field = open_field(spec, methods[m]);
        const unsigned degree = gfb_field_describe(field)->degree;
        assert_ok(gfb_mul(field, z, x, y, 1));
        assert_elements(field, z, expected, 1);
        assert_ok(gfb_mul_reference(field, z, x, y, 1));
        assert_elements(field, z, expected, 1);
        gfb_field_close(field);
        if (m == 1 && degree > 128 && (degree % 8 || sampling)) break;
    }
}

TEST(the_ten_worked_examples) {
    static const char *const keys[] = {"x_packed", "y_packed", "product_packed"};
    json_t *root = load(FIXTURES "/paper_instances.json"),
           *instances = json_object_get(root, "instances");
    size_t seen = 0;
    for (size_t i = 0; i < json_array_size(instances); i++) {
        const json_t *instance = json_array_get(instances, i);
        const json_t *examples = json_object_get(instance, "examples");
        for (size_t e = 0; e < json_array_size(examples); e++, seen++) {
            uint8_t packed[3][8];
            for (size_t at = 0; at < sizeof packed; at++)
                packed[at / 8][at % 8] =
                    (uint8_t)(strtoull(text_of(json_array_get(examples, e), keys[at / 8]), NULL,
                                       16) >>
                              at % 8 * 8);
            assert_product(text_of(instance, "id"), packed[0], packed[1], packed[2]);
        }
    }
    assert_int_equal(seen, 10);
    json_decref(root);
}

TEST(published_products_in_named_fields) {
    json_t *root = load(FIXTURES "/vectors.json"), *vectors = json_object_get(root, "vectors");
    assert_true(json_array_size(vectors) > 60);
    for (size_t i = 0; i < json_array_size(vectors); i++) {
        const json_t *vector = json_array_get(vectors, i);
        uint8_t x[96], y[96], z[96];
        read_hex(x, text_of(vector, "x"));
        read_hex(y, text_of(vector, "y"));
        read_hex(z, text_of(vector, "z"));
        assert_product(text_of(vector, "field"), x, y, z);
    }
    json_decref(root);
}

TEST(layouts_of_one_modulus) {
    uint8_t x[16], doubled[16], two[16] = {[15] = 2}, top[16] = {0x80}, z[16];
    read_hex(x, "7df76b0c1ab899b33e42f047b91b546f");
    read_hex(doubled, "fbeed618357133667c85e08f7236a8de");
    assert_product("cmac", x, two, doubled);
    assert_product("cmac64", top, two + 8, (const uint8_t[8]){[7] = 0x1b});
    assert_product("ghash", top, x, x);
    assert_product("polyval", (const uint8_t[16]){1, [15] = 0xc2}, x, x);
    gfb_field *field = open_field("xts", NULL);
    assert_ok(gfb_mul(field, z, top, x, 1));
    assert_memory_not_equal(z, x, 16);
    gfb_field_close(field);
}

RUN_TESTS(CASE(set_up_finds_the_papers_bases_and_matrices), CASE(the_ten_worked_examples),
          CASE(published_products_in_named_fields), CASE(layouts_of_one_modulus))
