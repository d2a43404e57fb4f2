/* Faults in the driver, in kernels and in host code. These always run on the double. */
#include "gpu.h"

enum { ELEMENTS = 3100 };

static const gfb_options on_gpu = {sizeof on_gpu, "cuda", NULL, 1};

typedef struct outcome {
    gfb_status status;
    char message[512];
    uint8_t z[ELEMENTS + 5];
} outcome;

static gfb_status use_view(const gfb_field *view, uint8_t *z, void **memory) {
    GFB_TRY(gfb_device_alloc(view, memory, 16));
    GFB_TRY(gfb_device_upload(view, *memory, z, 8));
    GFB_TRY(gfb_dot(view, (uint8_t *)*memory + 8, *memory, *memory, 8));
    return gfb_device_download(view, z + ELEMENTS + 4, (uint8_t *)*memory + 8, 1);
}

static gfb_status use_field(gfb_field *field, uint8_t *z) {
    field->device->slot_limit = 4096;
    GFB_TRY(gfb_random(field, z, 1, 0, ELEMENTS));
    GFB_TRY(gfb_square(field, z, z, ELEMENTS));
    GFB_TRY(gfb_matmul(field, z + ELEMENTS, 2, z, 9, z + 20, 2, 2, 9, 2));
    gfb_field *view = NULL;
    void *memory = NULL;
    GFB_TRY(gfb_device_view(&view, field, NULL));
    gfb_status status = use_view(view, z, &memory);
    const gfb_status freeing = memory ? gfb_device_free(view, memory) : GFB_OK;
    /* Only a call that could not enter the context has freed nothing. */
    if (freeing != GFB_OK && strstr(gfb_last_error(), "entering"))
        (void)gfb_device_free(view, memory);
    if (status == GFB_OK) status = freeing;
    find_double()->failing_call = 0; /* closing has no way to report a failure */
    gfb_field_close(view);
    return status;
}

/* Open a field, use it in each way, and close it. `fake->calls` then stops short of the closing. */
static outcome run_pipeline(control *fake, const char *method) {
    outcome result = {0};
    gfb_field *field = NULL;
    result.status = gfb_field_open(&field, "rs", &(gfb_options){0, "cuda", method, 1});
    if (result.status == GFB_OK) result.status = use_field(field, result.z);
    snprintf(result.message, sizeof result.message, "%s", gfb_last_error());
    fake->failing_call = 0;
    const long calls = fake->calls;
    gfb_field_close(field);
    fake->calls = calls;
    return result;
}

static control *fresh_double(void) {
    control *fake = find_double();
    assert_non_null(fake);
    fake->reset();
    return fake;
}

TEST(each_driver_call_fails_in_turn) {
    static const int errors[] = {2, 719, 218, 700, 701, 4, 201, 222, 702, 716};
    control *fake = fresh_double();
    const outcome right = run_pipeline(fake, NULL);
    const long calls = fake->calls;
    assert_ok(right.status);
    for (long call = 1; call <= calls; call++) {
        fake->reset();
        fake->failing_call = call;
        fake->failure = errors[(size_t)call % COUNT(errors)];
        const outcome got = run_pipeline(fake, NULL);
        char code[32];
        snprintf(code, sizeof code, "CUDA error %d", fake->failure);
        if (got.status == GFB_OK)
            assert_memory_equal(got.z, right.z, sizeof right.z);
        else if (got.status != (fake->failure == 2 ? GFB_ERR_MEMORY : GFB_ERR_DEVICE) ||
                 !strstr(got.message, code))
            FAIL("call %ld: status %d, \"%s\"", call, got.status, got.message);
        if (fake->resources || fake->violations)
            FAIL("call %ld, \"%s\": %ld left, %s", call, got.message, fake->resources,
                 fake->violation);
    }
}

TEST(a_lost_context_is_never_tried_again_and_other_errors_pass) {
    for (int sticky = 0; sticky < 2; sticky++) {
        control *fake = fresh_double();
        gfb_field *field = open_field("aes", NULL);
        uint8_t x = 2;
        assert_ok(gfb_square(field, &x, &x, 1));
        fake->failing_call = 8, fake->failure = sticky ? 700 : 701;
        assert_refused(gfb_square(field, &x, &x, 1), GFB_ERR_DEVICE,
                       sticky ? "context is lost" : "701");
        const long calls = fake->calls;
        assert_int_equal(gfb_square(field, &x, &x, 1), sticky ? GFB_ERR_DEVICE : GFB_OK);
        assert_int_equal(x, sticky ? 4 : 16);
        assert_int_equal(fake->calls == calls, sticky);
        gfb_field_close(field);
        assert_clean();
    }
}

TEST(planted_kernel_faults_are_caught) {
    static const struct {
        const char *method, *old_text, *new_text, *caught_by;
    } faults[] = {{"direct", "xor.b64", "or.b64", "known-answer"},
                  {"auto", "[%z+896]", "[%z+4096]", "out"},
                  {"auto", "[%x+128]", "[%x+130]", "misaligned"},
                  {"chudnovsky", "bar.sync \t0;", "", "nothing has written"},
                  {"auto", "bfe.s32", "shfl.b32", "Its log: PTX: unknown opcode"},
                  {"auto", "%r<", "%q<", "undeclared"}};
    for (size_t i = 0; i < COUNT(faults); i++) {
        control *fake = fresh_double();
        fake->old_text = faults[i].old_text, fake->new_text = faults[i].new_text;
        const outcome got = run_pipeline(fake, faults[i].method);
        if (got.status != GFB_ERR_DEVICE || !(strstr(got.message, faults[i].caught_by) ||
                                              strstr(fake->violation, faults[i].caught_by)))
            FAIL("fault %zu gave \"%s\" and \"%s\"", i, got.message, fake->violation);
        assert_int_equal(fake->resources, 0);
    }
}

TEST(a_tuned_kernel_that_fails_is_set_aside_and_named) {
    static const struct {
        const char *spec, *old_text, *new_text, *named;
    } faults[] = {{"gf(2^9)", NULL, NULL, NULL},
                  {"rs", ", 120;\nlop3", ", 248;\nlop3", "bit-sliced products"}, /* OR for XOR */
                  {"rs", "sliced_sums", "misspelt", "bit-sliced dot products"},
                  {"rs", "AFTER0:", "", "bit-sliced stages"},
                  {"rs", "0x96", "0xfe", "look-ups"},
                  {"gf(2^9)", ".and.popc", ".unknown", "one-bit"},
                  {"gf(2^9)", "shf.r.wrap", "shf.l.wrap", "8-bit"},
                  {"gf(2^9)", "mad.wide.u32 %d5", "mad.hi.u32 %d5", "compiled in"}};
    for (size_t i = 0; i < COUNT(faults); i++) {
        enum { SIDE = 46, ENTRIES = SIDE * SIDE };
        control *fake = fresh_double();
        fake->old_text = faults[i].old_text, fake->new_text = faults[i].new_text;
        gfb_field *fields[] = {open_field(faults[i].spec, NULL), open_judge(faults[i].spec)};
        uint8_t *x = new_uniform(fields[0], ENTRIES), z[2][3][2 * ENTRIES] = {0};
        for (size_t f = 0; f < 2; f++) {
            assert_ok(gfb_square(fields[f], z[f][0], x, ENTRIES));
            assert_ok(gfb_dot(fields[f], z[f][1], x, x, ENTRIES));
            assert_ok(gfb_matmul(fields[f], z[f][2], 16, x, 16, x, 16, 16, 16, 16));
        }
        assert_memory_equal(z[0], z[1], sizeof z[0]);
        if (faults[i].named)
            assert_refused(gfb_device_test_kernels(fields[0]), GFB_ERR_UNSUPPORTED,
                           faults[i].named);
        else
            assert_ok(gfb_device_test_kernels(fields[0]));
        gfb_field_close(fields[0]), gfb_field_close(fields[1]), free(x);
        assert_int_equal(fake->resources, 0);
    }
}

TEST(clmad_serves_large_fields_where_it_works) {
    static const struct {
        int version, capability;
        const char *old_text, *new_text;
        bool used;
    } machines[] = {{13030, 80, NULL, NULL, true},
                    {13000, 90, NULL, NULL, false},
                    {13030, 75, NULL, NULL, false},
                    {13030, 80, "clmad.hi", "clmad.lo", false},
                    {13030, 80, "clmad.hi", "unknown", false}};
    for (size_t i = 0; i < COUNT(machines); i++) {
        control *fake = fresh_double();
        fake->version = machines[i].version, fake->capability = machines[i].capability;
        fake->old_text = machines[i].old_text, fake->new_text = machines[i].new_text;
        gfb_field *field = open_field(i % 2 ? "polyval" : "b233", NULL);
        uint8_t *x = new_operands(field, 9, true), *expected = new_products(field, x, x, 9);
        assert_ok(gfb_square(field, x, x, 9));
        assert_elements(field, x, expected, 9);
        assert_int_equal(fake->used_clmad, machines[i].used);
        free(x), free(expected);
        gfb_field_close(field);
        assert_int_equal(fake->resources, 0);
    }
}

TEST(devices_are_chosen_and_kept_apart) {
    control *fake = fresh_double();
    gfb_field *first = open_field("aes", NULL), *second = NULL;
    assert_ok(gfb_field_open(&second, "aes", &(gfb_options){0, "CUDA: 1", NULL, 1}));
    assert_string_equal(gfb_device_describe(second)->name, "test double 1 (emulated)");
    assert_true(gfb_device_describe(second)->emulated);
    gpu_view views[] = {open_view(first), open_view(second)};
    uint8_t *x = to_device(&views[1], "\2", 1);
    assert_ok(gfb_square(views[1].field, x, x, 1));
    assert_refused(gfb_square(views[0].field, x, x, 1), GFB_ERR_ARGUMENT, "another GPU");
    close_view(&views[0]), close_view(&views[1]);
    gfb_field_close(first), gfb_field_close(second);
    assert_clean();
    fake->capability = 70;
    assert_refused(gfb_field_open(&first, "aes", &on_gpu), GFB_ERR_UNSUPPORTED, "capability 7.0");
    fake->device_count = 0;
    assert_refused(gfb_field_open(&first, "aes", &on_gpu), GFB_ERR_UNSUPPORTED, "no GPU");
}

/* These leak on purpose, so they come last. */
TEST(planted_host_faults_are_caught) {
    static const char *const forgotten[] = {"cuStreamSynchronize", "cuMemcpyHtoDAsync_v2",
                                            "cuCtxPushCurrent_v2", "cuMemFree_v2",
                                            "cuModuleUnload",      "cuCtxPopCurrent_v2"};
    for (size_t i = 0; i < COUNT(forgotten); i++) {
        control *fake = fresh_double();
        const long resources = fake->resources;
        fake->ignored = forgotten[i];
        const outcome got = run_pipeline(fake, NULL);
        if (i < 3 ? got.status == GFB_OK : fake->resources == resources)
            FAIL("nothing noticed a forgotten %s", forgotten[i]);
    }
}

RUN_TESTS(CASE(each_driver_call_fails_in_turn),
          CASE(a_lost_context_is_never_tried_again_and_other_errors_pass),
          CASE(planted_kernel_faults_are_caught),
          CASE(a_tuned_kernel_that_fails_is_set_aside_and_named),
          CASE(clmad_serves_large_fields_where_it_works), CASE(devices_are_chosen_and_kept_apart),
          CASE(planted_host_faults_are_caught))
