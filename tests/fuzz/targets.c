/* libFuzzer targets for our own parsers; TARGET picks one. Each input must be refused with a
 * message, or else give something that holds together. */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "io/plan_file.h"
#include "io/reader.h"

static void insist(bool condition) {
    if (!condition) abort();
}

static void check_product(const gfb_field *field) {
    uint8_t x[LARGEST_ELEMENT], got[LARGEST_ELEMENT], expected[LARGEST_ELEMENT];
    insist(!gfb_random(field, x, 1, 0, 1) && !gfb_square(field, got, x, 1) &&
           !gfb_mul_reference(field, expected, x, x, 1));
    insist(memcmp(got, expected, gfb_element_size(field)) == 0);
}

/* The name of a file with these contents. */
static const char *as_file(const uint8_t *data, size_t size) {
    static int file;
    static char path[32];
    if (!file)
        (void)snprintf(path, sizeof path, "/proc/self/fd/%d", file = memfd_create("input", 0));
    insist(ftruncate(file, 0) == 0 && pwrite(file, data, size, 0) == (ssize_t)size);
    return path;
}

/* The same text is tried as a curve too. */
void fuzz_spec(const uint8_t *data, size_t size) {
    char *spec = strndup((const char *)data, size);
    gfb_field *field = NULL;
    const gfb_construction *built = NULL;
    if (gfb_field_open(&field, spec, &(gfb_options){.method = "direct"}) == GFB_OK)
        check_product(field);
    else
        insist(!field && *gfb_last_error());
    insist(gfb_construct(&built, &(gfb_request){.q = 4, .n = 2, .curve = spec}) == GFB_OK ||
           !built);
    gfb_construction_free(built);
    gfb_field_close(field);
    free(spec);
}

static void read_elements(const uint8_t *data, size_t size, format kind) {
    static const char *const specs[] = {"gf(2^13)", "ghash", "b163"};
    static gfb_field *fields[COUNT(specs)];
    const char *path = as_file(data, size);
    for (size_t i = 0; i < COUNT(specs); i++) {
        insist(fields[i] || gfb_field_open(&fields[i], specs[i], NULL) == GFB_OK);
        set_failure("%s", "");
        reader *in = reader_open(path, fields[i],
                                 (reading){(size + i) % 5 ? kind : FORMAT_UNKNOWN,
                                           (numbers)((size + i) % 4), .skip = size % 7 == 0,
                                           .labels = size % 3, .labels_stated = size % 11 == 0});
        uint8_t *elements = NULL;
        size_t count = 0;
        if (in && reader_read_all(in, &elements, &count))
            insist(count <= size && gfb_check(fields[i], NULL, elements, count) == GFB_OK);
        else
            insist(strstr(last_failure(), path));
        free(elements);
        reader_close(in);
    }
}

void fuzz_text(const uint8_t *data, size_t size) {
    read_elements(data, size, FORMAT_TEXT);
}

void fuzz_npy(const uint8_t *data, size_t size) {
    read_elements(data, size, FORMAT_NPY);
}

void fuzz_plan(const uint8_t *data, size_t size) {
    plan_file file;
    gfb_field *field = NULL;
    if (plan_file_read(&file, as_file(data, size))) {
        insist(gfb_field_open_plan(&field, &file.plan, NULL) == GFB_OK);
        check_product(field);
    }
    gfb_field_close(field);
    plan_file_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    TARGET(data, size);
    return 0;
}
