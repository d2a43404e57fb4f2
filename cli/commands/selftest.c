/* Checks every back end and method of this machine against known answers and the reference. */
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "known_answers.h"

enum { SIDE = 12, ELEMENTS = SIDE * SIDE };

typedef struct arrays {
    uint8_t x[ELEMENTS * LARGEST_ELEMENT], y[ELEMENTS * LARGEST_ELEMENT];
    uint8_t got[ELEMENTS * LARGEST_ELEMENT], expected[ELEMENTS * LARGEST_ELEMENT];
} arrays;

static bool compare(const gfb_field *field, const arrays *at, size_t count, const char *what) {
    const gfb_field_info *info = gfb_field_describe(field);
    return memcmp(at->got, at->expected, count * info->element_size) == 0 ||
           FAIL("The self-test failed: %s is wrong in %s, on %s by the %s method.", what,
                info->name, info->backend, info->method);
}

static bool check_known_answer(const gfb_field *field, arrays *at, const known_answer *known) {
    const gfb_field_info *info = gfb_field_describe(field);
    TRY(text_element(at->x, "x", known->x, info, NUMBERS_BYTES) &&
        text_element(at->y, "y", known->y, info, NUMBERS_BYTES) &&
        text_element(at->expected, "z", known->z, info, NUMBERS_BYTES));
    return ok(gfb_mul(field, at->got, at->x, at->y, 1)) && compare(field, at, 1, "a known product");
}

static bool check_against_reference(const gfb_field *field, arrays *at) {
    const size_t size = gfb_element_size(field);
    TRY(ok(gfb_random(field, at->x, 1, 0, ELEMENTS)) &&
        ok(gfb_random(field, at->y, 2, 0, ELEMENTS)));
    TRY(ok(gfb_mul_reference(field, at->expected, at->x, at->y, ELEMENTS)));
    TRY(ok(gfb_mul(field, at->got, at->x, at->y, ELEMENTS)) &&
        compare(field, at, ELEMENTS, "an array of products"));
    for (size_t byte = size; byte < ELEMENTS * size; byte++)
        at->expected[byte % size] ^= at->expected[byte];
    TRY(ok(gfb_dot(field, at->got, at->x, at->y, ELEMENTS)) &&
        compare(field, at, 1, "a dot product"));
    /* A row times a matrix is a sum of scaled rows. */
    memset(at->expected, 0, SIDE * size);
    for (size_t k = 0; k < SIDE; k++)
        TRY(ok(gfb_axpy(field, at->expected, at->y + k * SIDE * size, at->x + k * size, SIDE)));
    return ok(gfb_matmul(field, at->got, SIDE, at->x, SIDE, at->y, SIDE, SIDE, SIDE, SIDE)) &&
           compare(field, at, SIDE, "a matrix product");
}

/* Only the chudnovsky method may decline a field, which then has no plan. */
static bool check_method(const gfb_options *options, arrays *at) {
    size_t checked = 0;
    for (size_t i = 0; i < COUNT(known_answers); i++) {
        gfb_field *field = NULL;
        const gfb_status status = gfb_field_open(&field, known_answers[i].field, options);
        if (status == GFB_ERR_UNSUPPORTED && checked && strcmp(options->method, "chudnovsky") == 0)
            continue;
        const bool passed = ok(status) && check_known_answer(field, at, &known_answers[i]) &&
                            check_against_reference(field, at);
        gfb_field_close(field);
        TRY(passed);
        checked++;
    }
    printf("%-12s %-11s ok, in %zu fields\n", options->backend, options->method, checked);
    return true;
}

static bool check_backend(gfb_options options, const char *backend, arrays *at) {
    static const char *const methods[] = {"chudnovsky", "direct", "auto"};
    const char *only = options.method;
    options.backend = backend;
    for (size_t m = 0; m < (only ? 1 : COUNT(methods)); m++) {
        options.method = only ? only : methods[m];
        TRY(check_method(&options, at));
    }
    return true;
}

bool run_selftest(job *work) {
    gfb_options options;
    TRY(options_of(work->given, &options));
    const char *only = options.backend ? options.backend : getenv("GFB_BACKEND");
    if (only && (!*only || strcmp(only, "auto") == 0)) only = NULL;
    arrays *at = allocate(1, sizeof *at);
    bool passed = at && (!only || check_backend(options, only, at));
    for (size_t i = 0; passed && !only && gfb_available_backend(i); i++)
        passed = check_backend(options, gfb_available_backend(i), at);
    size_t gpus = 0;
    if (passed && !only && gfb_device_count(&gpus) == GFB_OK)
        passed = check_backend(options, "cuda", at);
    if (passed && !only && !gpus) printf("cuda         skipped: %s\n", gfb_last_error());
    free(at);
    if (passed) printf("The self-test passed.\n");
    return passed;
}
