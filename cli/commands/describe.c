/* The subcommands that describe fields. */
#include <string.h>

#include "commands/commands.h"

static void print_namesakes(const gfb_field_info *field) {
    size_t listed = 0;
    for (size_t i = 0; gfb_named_field(i); i++) {
        const gfb_name_info *named = gfb_named_field(i);
        if (named->degree == field->degree && strcmp(named->name, field->name) != 0)
            printf("%s%s", listed++ ? ", " : "same size:       ", named->name);
    }
    if (listed) printf(" (other names; their moduli or layouts may differ)\n");
}

static bool print_places(const gfb_field *field, const gfb_plan_info *plan) {
    size_t of_degree[33] = {0};
    const gfb_place_info *place = NULL;
    for (size_t p = 0; p < plan->place_count; p++) {
        TRY(ok(gfb_place_describe(field, &place, p)));
        of_degree[place->degree]++;
    }
    printf("places:          %zu", plan->place_count);
    for (size_t degree = 1, listed = 0; degree < COUNT(of_degree); degree++)
        if (of_degree[degree])
            printf("%s%zu of degree %zu", listed++ ? ", " : " (", of_degree[degree], degree);
    printf(")\n");
    return true;
}

static bool print_plan(const job *work) {
    const gfb_plan_info *plan = NULL;
    const gfb_status status = gfb_plan_describe(work->field, &plan);
    if (status == GFB_ERR_UNSUPPORTED)
        return printf("plan:            none. %s\n", gfb_last_error()), true;
    TRY(ok(status));
    printf("curve:           %s, over GF(%u)\n",
           work->plan.curve[0] ? work->plan.curve : plan->curve, plan->q);
    TRY(print_places(work->field, plan));
    printf("bilinear count:  %u products in GF(%u)\n", plan->bilinear, plan->q);
    return true;
}

static bool describe(const job *work) {
    const gfb_field_info *field = gfb_field_describe(work->field);
    if (field) {
        char one[LONGEST_NUMBER];
        printf("field:           %s, GF(2^%u)\n", field->name, field->degree);
        printf("modulus:         %s\n", field->modulus);
        print_namesakes(field);
        printf("element size:    %zu byte%s\n", field->element_size,
               field->element_size == 1 ? "" : "s");
        printf("layout:          %s\n", field->layout);
        printf("identity:        %.*s\n", (int)spell_element(one, field->one, field, NUMBERS_HEX),
               one);
        TRY(print_plan(work));
        printf("back end:        %s\n", field->backend);
        if (gfb_device_describe(work->field))
            printf("GPU:             %s\n", gfb_device_describe(work->field)->name);
        printf("method:          %s\n", field->method);
        printf("threads:         %u\n", field->threads);
    }
    printf("this machine:    ");
    for (size_t i = 0; gfb_available_backend(i); i++)
        printf("%s%s", i ? ", " : "", gfb_available_backend(i));
    size_t gpus = 0;
    if (gfb_device_count(&gpus) != GFB_OK) gpus = 0;
    for (size_t i = 0; i < gpus; i++) printf(", cuda:%zu", i);
    printf("\nversion:         %s\n", gfb_version());
    return true;
}

bool run_info(job *work) {
    if (!work->given->value[TEST_KERNELS]) return describe(work);
    if (!gfb_device_describe(work->field))
        return FAIL("--test-kernels needs --field, and --backend cuda.");
    TRY(describe(work) && ok(gfb_device_test_kernels(work->field)));
    printf("Every kernel passed its test.\n");
    return true;
}

bool run_fields(job *work) {
    (void)work;
    printf("%-12s %4s  %s\n", "name", "m", "used by");
    for (size_t i = 0; gfb_named_field(i); i++) {
        const gfb_name_info *named = gfb_named_field(i);
        printf("%-12s %4u  %s\n", named->name, named->degree, named->summary);
    }
    printf("\n--field also takes, for m up to %d:\n"
           "  a size       'gf(2^61)'; or 'conway(2^61)', as in Sage, Magma and galois\n"
           "  a modulus    0x11d, 285, 163,7,6,3,0 or 'x^163+x^7+x^6+x^3+1'\n"
           "  a tower      'x^4 + (a+1)*x^2 + a^2*x + a over a^2+a+1'\n"
           "  normal(...)  any of these, in a normal basis\n",
           GFB_MAX_DEGREE);
    return true;
}
