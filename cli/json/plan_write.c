/* Jansson's builders take NULL for a value that could not be made, and then fail in turn. */
#include <jansson.h>

#include "io/plan_file.h"
#include "text/number.h"

enum { EXAMPLES = 2 };

static json_t *append(json_t *list, json_t *item) {
    if (json_array_append_new(list, item) == 0) return list;
    json_decref(list);
    return NULL;
}

static json_t *list_of(const uint8_t *values, size_t count) {
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++) list = append(list, json_integer(values[i]));
    return list;
}

static json_t *polynomial(gfb_polynomial value) {
    return value.coefficients ? list_of(value.coefficients, value.length) : json_null();
}

static json_t *matrix(gfb_matrix value) {
    json_t *rows = json_array();
    for (size_t row = 0; row < value.rows; row++)
        rows = append(rows, list_of(value.entries + row * value.cols, value.cols));
    return rows;
}

static json_t *trimmed_row(gfb_matrix value, size_t row) {
    size_t length = value.cols;
    while (length && !value.entries[row * value.cols + length - 1]) length--;
    return length ? list_of(value.entries + row * value.cols, length) : json_array();
}

/* On the line, what concerns y is left out. */
static json_t *without_y(const gfb_construction *built, json_t *object, const char *key) {
    if (!built->equation) json_object_del(object, key);
    return object;
}

static json_t *basis(const gfb_construction *built, gfb_basis value) {
    json_t *functions = json_array();
    for (size_t j = 0; j < value.b.rows; j++)
        functions = append(functions, without_y(built,
                                                json_pack("{so so}", "A", trimmed_row(value.a, j),
                                                          "B", trimmed_row(value.b, j)),
                                                "A"));
    return json_pack("{so so}", "den", polynomial(value.den), "functions", functions);
}

static json_t *divisor(const gfb_construction *built, const gfb_curve_place *place) {
    return place ? without_y(built,
                             json_pack("{so so}", "poly", polynomial(place->poly), "y",
                                       polynomial(place->y)),
                             "y")
                 : json_null();
}

static json_t *places(const gfb_construction *built) {
    json_t *list = json_array();
    for (size_t p = 0, row = 0; p < built->plan.place_count; p++) {
        const gfb_curve_place *place = built->places[p];
        json_t *rows = json_array();
        for (size_t i = 1; i < place->modulus.length; i++)
            rows = append(rows, json_integer((json_int_t)row++));
        json_t *object = json_pack("{ss si ss so so so so so si}", "name", place->name, "degree",
                                   (int)place->modulus.length - 1, "kind", place->kind, "poly",
                                   polynomial(place->poly), "x", polynomial(place->x), "y",
                                   polynomial(place->y), "modulus", polynomial(place->modulus),
                                   "rows", rows, "bilinear", (int)place->bilinear);
        list = append(list, without_y(built, object, "y"));
    }
    return list;
}

static json_t *coordinates(const gfb_field_info *field, const uint8_t *element) {
    const unsigned k = field->base_degree;
    json_t *list = json_array();
    for (unsigned bit = 0; bit < field->degree; bit += k)
        list = append(list, json_integer(element[bit / 8] >> bit % 8 & ((1 << k) - 1)));
    return list;
}

static json_t *packed(const gfb_field_info *field, const uint8_t *element) {
    char text[LONGEST_NUMBER];
    const size_t length = spell_element(text, element, field, NUMBERS_HEX);
    size_t first = 2;
    while (first + 1 < length && text[first] == '0') first++;
    return json_sprintf("0x%.*s", (int)(length - first), text + first);
}

/* Seeded operands, and their schoolbook products. */
static json_t *examples(const gfb_construction *built) {
    const gfb_options options = {sizeof options, "scalar", "direct", 1};
    gfb_field *field = NULL;
    json_t *list =
        gfb_field_open_plan(&field, &built->plan, &options) == GFB_OK ? json_array() : NULL;
    const gfb_field_info *info = gfb_field_describe(field);
    for (uint64_t i = 0; list && i < EXAMPLES; i++) {
        uint8_t x[LARGEST_ELEMENT], y[LARGEST_ELEMENT], z[LARGEST_ELEMENT];
        const bool made = ok(gfb_random(field, x, 1, i, 1)) && ok(gfb_random(field, y, 2, i, 1)) &&
                          ok(gfb_mul_reference(field, z, x, y, 1));
        list = append(list, !made ? NULL
                                  : json_pack("{so so so so so so}", "x", coordinates(info, x), "y",
                                              coordinates(info, y), "product", coordinates(info, z),
                                              "x_packed", packed(info, x), "y_packed",
                                              packed(info, y), "product_packed", packed(info, z)));
    }
    gfb_field_close(field);
    return list;
}

/* With the fewest products there is only a tensor, and how it was found. */
static json_t *describe_fewest(const gfb_construction *built) {
    const gfb_plan *tensor = &built->tensor;
    return json_pack("{si so si si si si si ss so si ss s{so} s{so so so} so}", "format_version",
                     PLAN_FORMAT_VERSION, "id", json_sprintf("fewest-%u-%u", built->q, built->n),
                     "q", (int)built->q, "base_modulus", (int)tensor->base_modulus, "n",
                     (int)built->n, "genus", (int)built->genus, "bilinear",
                     (int)tensor->place_count, "note", "Built and proved by gfbatch.", "curve",
                     built->equation ? json_pack("{ss}", "equation", built->equation) : json_null(),
                     "subfield", (int)built->subfield, "recipe", built->recipe, "Q", "poly",
                     polynomial(tensor->modulus), "tensor", "x", matrix(tensor->encode_x), "y",
                     matrix(tensor->encode_y), "z", matrix(tensor->decode), "examples",
                     examples(built));
}

static json_t *describe(const gfb_construction *built) {
    const gfb_plan *plan = &built->plan, *tensor = &built->tensor;
    json_t *curve = built->equation
                        ? json_pack("{ss so so}", "equation", built->equation, "num",
                                    polynomial(built->num), "den", polynomial(built->den))
                        : json_null();
    return json_pack(
        "{si so si si si si si si ss so so so so so so so so so so so so so so s{so so so} so}",
        "format_version", PLAN_FORMAT_VERSION, "id", json_sprintf("plan-%u-%u", built->q, built->n),
        "q", (int)built->q, "base_modulus", (int)plan->base_modulus, "n", (int)built->n, "genus",
        (int)built->genus, "N", (int)built->t.rows, "bilinear", (int)tensor->place_count, "note",
        "Built and proved by gfbatch.", "curve", curve, "Q", divisor(built, built->place_q), "D1",
        divisor(built, built->place_d1), "D2", divisor(built, built->place_d2), "places",
        places(built), "basis_D1", basis(built, built->basis_d1), "basis_D2",
        basis(built, built->basis_d2), "basis_M", basis(built, built->basis_m), "T",
        matrix(built->t), "T_inv", matrix(built->t_inverse), "Lambda", matrix(built->lambda),
        "encode_x", matrix(plan->encode_x), "encode_y", matrix(plan->encode_y), "decode",
        matrix(plan->decode), "tensor", "x", matrix(tensor->encode_x), "y",
        matrix(tensor->encode_y), "z", matrix(tensor->decode), "examples", examples(built));
}

/* A line for each key: Jansson's own indentation would give one to each number. */
bool plan_file_write(sink *out, const gfb_construction *construction) {
    const bool fewest = construction->recipe;
    json_t *root = fewest ? describe_fewest(construction) : describe(construction), *value = NULL;
    const char *key = NULL, *before = "{";
    bool dumped = root;
    json_object_foreach (root, key, value) {
        (void)fprintf(out->file, "%s\n \"%s\": ", before, key);
        dumped &= json_dumpf(value, out->file, JSON_ENCODE_ANY | (fewest ? JSON_COMPACT : 0)) == 0;
        before = ",";
    }
    json_decref(root);
    return sink_write(out, "\n}\n", 3) &&
           (dumped || ferror(out->file) || FAIL("Out of memory while writing the plan."));
}
