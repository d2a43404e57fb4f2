#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "io/plan_file.h"
#include "text/characters.h"

enum { LONGEST_FILE = 32 << 20 }; /* in characters; each entry takes at least two */

static bool read_entries(plan_file *file, const json_t *list, const char *key) {
    if (!json_is_array(list))
        return FAIL("\"%s\" is missing, or is not made of lists of numbers.", key);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *entry = json_array_get(list, i);
        const json_int_t value = json_integer_value(entry);
        if (!json_is_integer(entry) || value < 0 || value > UINT8_MAX)
            return FAIL("\"%s\" holds something that is not a value of GF(q).", key);
        file->entries[file->used++] = (uint8_t)value;
    }
    return true;
}

static bool read_polynomial(plan_file *file, gfb_polynomial *polynomial, const json_t *list,
                            const char *key) {
    *polynomial = (gfb_polynomial){json_array_size(list), file->entries + file->used};
    return read_entries(file, list, key);
}

static bool read_matrix(plan_file *file, gfb_matrix *matrix, const json_t *object,
                        const char *key) {
    const json_t *rows = json_object_get(object, key);
    *matrix = (gfb_matrix){json_array_size(rows), json_array_size(json_array_get(rows, 0)),
                           file->entries + file->used};
    if (!matrix->rows) return FAIL("the matrix \"%s\" is missing or empty.", key);
    for (size_t row = 0; row < matrix->rows; row++) {
        TRY(read_entries(file, json_array_get(rows, row), key));
        if (json_array_size(json_array_get(rows, row)) != matrix->cols)
            return FAIL("row %zu of \"%s\" is not as long as row 0.", row, key);
    }
    return true;
}

static bool check_stated(const json_t *object, const char *key, size_t actual) {
    const json_t *stated = json_object_get(object, key);
    if (!stated || (json_is_integer(stated) && json_integer_value(stated) == (json_int_t)actual))
        return true;
    return FAIL("\"%s\" should be %zu.", key, actual);
}

static bool read_field(plan_file *file, const json_t *root) {
    const json_int_t q = json_integer_value(json_object_get(root, "q"));
    file->plan.base_modulus = q == 2 ? 0x3 : q == 4 ? 0x7 : q == 16 ? 0x13 : q == 256 ? 0x11b : 0;
    if (!file->plan.base_modulus) return FAIL("\"q\" must be 2, 4, 16 or 256.");
    TRY(check_stated(root, "base_modulus", file->plan.base_modulus));
    TRY(read_polynomial(file, &file->plan.modulus,
                        json_object_get(json_object_get(root, "Q"), "poly"), "Q.poly"));
    const json_t *curve = json_object_get(root, "curve");
    const char *equation = json_is_null(curve)
                               ? "the projective line"
                               : json_string_value(json_object_get(curve, "equation"));
    for (size_t i = 0; equation && equation[i] && i + 1 < sizeof file->curve; i++)
        file->curve[i] = (char)(equation[i] < ' ' ? '?' : equation[i]);
    return !file->plan.modulus.length || check_stated(root, "n", file->plan.modulus.length - 1);
}

static bool read_places(plan_file *file, const json_t *root) {
    const json_t *places = json_object_get(root, "places");
    gfb_plan *plan = &file->plan;
    plan->place_count = json_array_size(places);
    if (!plan->place_count || plan->place_count > GFB_MAX_PLAN_ROWS)
        return FAIL("\"places\" must list from 1 to %d places.", GFB_MAX_PLAN_ROWS);
    TRY(plan->place_moduli = file->place_moduli =
            allocate(plan->place_count, sizeof(gfb_polynomial)));
    for (size_t p = 0, row = 0; p < plan->place_count; p++) {
        const json_t *place = json_array_get(places, p), *rows = json_object_get(place, "rows");
        TRY(read_polynomial(file, &file->place_moduli[p], json_object_get(place, "modulus"),
                            "places.modulus"));
        for (size_t i = 0; i + 1 < file->place_moduli[p].length; i++, row++)
            if (rows && json_integer_value(json_array_get(rows, i)) != (json_int_t)row)
                return FAIL("the rows of place %zu are not the next ones in order.", p);
    }
    TRY(read_matrix(file, &plan->encode_x, root, "encode_x") &&
        read_matrix(file, &plan->encode_y, root, "encode_y") &&
        read_matrix(file, &plan->decode, root, "decode"));
    return ok(gfb_plan_verify(plan));
}

static bool read_tensor(plan_file *file, const json_t *root) {
    const json_t *object = json_object_get(root, "tensor");
    gfb_plan *tensor = &file->tensor;
    *tensor = (gfb_plan){.base_modulus = file->plan.base_modulus, .modulus = file->plan.modulus};
    TRY(read_matrix(file, &tensor->encode_x, object, "x") &&
        read_matrix(file, &tensor->encode_y, object, "y") &&
        read_matrix(file, &tensor->decode, object, "z"));
    tensor->place_count = tensor->encode_x.rows;
    return ok(gfb_plan_verify(tensor)) && check_stated(root, "bilinear", tensor->place_count);
}

static bool read_object(plan_file *file, const json_t *root) {
    const json_t *version = json_object_get(root, "format_version");
    if (!json_is_object(root) || !json_object_get(root, "q"))
        return FAIL("it is not a plan: it has no \"q\".");
    if (version && json_integer_value(version) != PLAN_FORMAT_VERSION)
        return FAIL("its format version is not %d, the only one that gfbatch %s reads.",
                    PLAN_FORMAT_VERSION, gfb_version());
    TRY(read_field(file, root));
    const bool has_tensor = json_object_get(root, "tensor");
    if (has_tensor && !read_tensor(file, root)) return FAIL("in the tensor: %s", last_failure());
    if (!has_tensor || json_object_get(root, "encode_x")) return read_places(file, root);
    file->plan = file->tensor;
    return true;
}

static bool read_text(plan_file *file, source *in, char *text) {
    characters decoder = characters_of(in);
    size_t length = 0;
    for (int next; (next = next_character(&decoder)) != END_OF_FILE; text[length++] = (char)next) {
        TRY(next != READ_FAILED);
        if (length == LONGEST_FILE)
            return FAIL("%s: it is longer than the limit of %d MiB for a plan.", in->name,
                        LONGEST_FILE >> 20);
    }
    TRY(file->entries = allocate(length, 1));
    json_error_t error;
    json_t *root = json_loadb(text, length, JSON_REJECT_DUPLICATES, &error);
    if (!root)
        return FAIL("%s, line %d: it is not valid JSON: %s.", in->name, error.line, error.text);
    const bool read = read_object(file, root) || FAIL("%s: %s", in->name, last_failure());
    json_decref(root);
    return read;
}

bool plan_file_read(plan_file *file, const char *path) {
    *file = (plan_file){0};
    source *in = allocate(1, sizeof *in);
    char *text = allocate(LONGEST_FILE, 1);
    const bool read = in && text && source_open(in, path) && read_text(file, in, text);
    if (in) source_close(in);
    free(in);
    free(text);
    return read;
}

void plan_file_free(plan_file *file) {
    free(file->entries);
    free(file->place_moduli);
    *file = (plan_file){0};
}
