/* Every operation on the GPU against the scalar back end: on host arrays, and in device memory. */
#include <sys/wait.h>
#include <unistd.h>

#include "gpu.h"

#include "../support/fields.h"

typedef struct sizes {
    size_t count, rows, inner, cols;
} sizes;

enum { OPERATIONS = 10, FIRST_STAGE = 7 };

/* z is large enough for anything, and the stages work on part of their places and columns. */
static gfb_status operate(const gfb_field *field, size_t operation, uint8_t *z, const uint8_t *x,
                          const uint8_t *y, sizes n) {
    const size_t stride = (n.count + 7) / 4 * 4;
    const gfb_plan_info *plan = NULL;
    switch (operation) {
    case 0: return gfb_mul(field, z, x, y, n.count);
    case 1: return gfb_add(field, z, z, y, n.count);
    case 2: return gfb_scale(field, z, x, y, n.count);
    case 3: return gfb_axpy(field, z, x, y, n.count);
    case 4: return gfb_dot(field, z, x, y, n.count);
    case 5:
        return gfb_matmul(field, z, n.cols + 1, x, n.inner + 2, y, n.cols + 3, n.rows, n.inner,
                          n.cols);
    case 6: return gfb_matmul_add(field, z, n.cols, x, n.inner, y, n.cols, n.rows, n.inner, n.cols);
    case FIRST_STAGE:
        return gfb_evaluate(field, z, stride, x, n.count, n.count % 2 ? GFB_LEFT : GFB_RIGHT);
    case FIRST_STAGE + 1: return gfb_interpolate(field, z, x, stride, n.count);
    default:
        GFB_TRY(gfb_plan_describe(field, &plan));
        return gfb_bilinear(field, z, x, y, stride, plan->place_count / 3,
                            plan->place_count - plan->place_count / 3, 3, n.count,
                            n.count % 2 ? GFB_ACCUMULATE : GFB_OVERWRITE);
    }
}

static void check_operations(gfb_field *field, gfb_field *scalar, sizes n, size_t operations) {
    const gfb_plan_info *plan = NULL;
    const size_t size = gfb_element_size(field),
                 side = gfb_max(n.rows, n.inner) * (gfb_max(n.inner, n.cols) + 3);
    if (gfb_plan_describe(scalar, &plan) != GFB_OK) operations = gfb_min(operations, FIRST_STAGE);
    const size_t count = gfb_max(side, (n.count + 8) * (operations > FIRST_STAGE && plan
                                                            ? plan->value_size / size + 1
                                                            : 1)),
                 bytes = count * size;
    uint8_t *x = new_operands(field, count, true), *y = new_uniform(field, count),
            *start = new_uniform(field, count), *expected = new_bytes(bytes);
    gpu_view view = open_view(field);
    uint8_t *device_x = to_device(&view, x, bytes), *device_y = to_device(&view, y, bytes),
            *device_z = to_device(&view, NULL, bytes);
    for (size_t operation = 0; operation < operations; operation++) {
        guarded z = guard(start, bytes, operation * 7);
        assert_ok(operate(scalar, operation, memcpy(expected, start, bytes), x, y, n));
        assert_ok(operate(field, operation, z.bytes, x, y, n));
        assert_elements(field, z.bytes, expected, count);
        assert_ok(gfb_device_upload(view.field, device_z, start, bytes));
        assert_ok(operate(view.field, operation, device_z, device_x, device_y, n));
        assert_ok(gfb_device_download(view.field, memset(z.bytes, 0, bytes), device_z, bytes));
        assert_elements(field, z.bytes, expected, count);
        release(z);
    }
    close_view(&view);
    free(x), free(y), free(start), free(expected);
}

/* A limit of 0 keeps the usual ones. */
static void check_field(const char *spec, const char *method, sizes n, size_t operations,
                        size_t limit) {
    gfb_field *field = open_if_served(spec, method), *scalar = open_judge(spec);
    if (field && limit) field->device->slot_limit = field->device->scratch_limit = limit;
    if (field) check_operations(field, scalar, n, operations);
    gfb_field_close(field), gfb_field_close(scalar);
    assert_clean();
}

TEST(every_kind_of_field_by_both_methods) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        check_field(kernel_fields[f], "direct", (sizes){13 + f, 2, 3, 5}, FIRST_STAGE, 0);
        check_field(kernel_fields[f], "chudnovsky", (sizes){5 + f % 4, 2, 3, 5}, OPERATIONS, 0);
    }
    check_field("gf(2^1024)", "auto", (sizes){2, 1, 1, 2}, 5, 0);
}

TEST(bit_sliced_kernels_for_every_degree) {
    char spec[16];
    for (unsigned degree = 1; degree <= 64; degree++) {
        snprintf(spec, sizeof spec, "gf(2^%u)", degree);
        check_field(spec, "auto", (sizes){degree % 4 ? 1024 : 5 * 1024 + 3, 0, 0, 0},
                    degree % 4 ? 1 : 5, 0);
    }
    for (size_t f = 0; f < 4; f++)
        check_field(kernel_fields[f], "auto", (sizes){2050, 0, 0, 0}, 5, 0);
}

TEST(empty_shapes) {
    for (size_t m = 0; m < 2; m++) {
        check_field("par2", m ? "direct" : "auto", (sizes){0, 2, 0, 3}, OPERATIONS, 0);
        check_field("par2", m ? "direct" : "auto", (sizes){1, 0, 2, 3}, OPERATIONS, 0);
    }
}

TEST(work_that_takes_many_pieces_tiles_and_blocks) {
    check_field("gf(2^11)", "auto", (sizes){9001, 37, 45, 70}, OPERATIONS, 16384);
    check_field("paper-4-5", "chudnovsky", (sizes){700, 3, 70, 5}, OPERATIONS, 2048);
    check_field("gf(2^83)", "direct", (sizes){700, 19, 21, 23}, FIRST_STAGE, 4096);
    check_field("gf(2^32)", "auto", (sizes){300, 70, 9, 130}, FIRST_STAGE, 0);
}

TEST(host_arrays_stream_through_pinned_buffers) {
    enum { ELEMENTS = 13 << 20 };
    gfb_field *field = open_field("rs", NULL), *judge = open_judge("rs");
    uint8_t *x = new_uniform(field, ELEMENTS), *expected = new_bytes(ELEMENTS);
    control *fake = find_double();
    assert_ok(gfb_square(field, expected, x, 1));
    if (fake) fake->pageable_uploads = fake->most_busy_streams = 0;
    assert_ok(gfb_square(judge, expected, x, ELEMENTS));
    assert_ok(gfb_square(field, x, x, ELEMENTS));
    assert_elements(field, x, expected, ELEMENTS);
    assert_true(!fake || (fake->pageable_uploads == 0 && fake->most_busy_streams == GFB_SLOTS));
    free(x), free(expected);
    gfb_field_close(field), gfb_field_close(judge);
    assert_clean();
}

TEST(a_constructed_plan_and_a_prepared_matrix) {
    const gfb_construction *built = NULL;
    const gfb_options options = {sizeof options, backend, NULL, 1},
                      on_cpu = {sizeof on_cpu, "scalar", NULL, 1};
    gfb_field *field = NULL, *scalar = NULL;
    gfb_prepared *prepared = NULL;
    uint16_t a[2] = {3, 0x1001}, b[2] = {0x155, 9}, got = 0, expected = 0;
    assert_ok(gfb_construct(&built, &(gfb_request){.q = 2, .n = 13}));
    assert_ok(gfb_field_open_plan(&field, &built->plan, &options));
    assert_ok(gfb_field_open_plan(&scalar, &built->plan, &on_cpu));
    check_operations(field, scalar, (sizes){1030, 2, 3, 4}, OPERATIONS);
    assert_ok(gfb_prepare(field, &prepared, a, 2, 1, 2));
    assert_ok(gfb_matmul_prepared(prepared, &got, 1, b, 1, 1, GFB_OVERWRITE));
    assert_ok(gfb_dot(scalar, &expected, a, b, 2));
    assert_int_equal(got, expected);
    gfb_prepared_free(prepared), gfb_construction_free(built);
    gfb_field_close(field), gfb_field_close(scalar);
    assert_clean();
}

TEST(arrays_in_the_wrong_place_are_refused) {
    gfb_field *field = open_field("paper-16-13", NULL), *cpu = open_judge("aes"), *none = NULL;
    uint64_t host[300] = {[200] = UINT64_C(1) << 52, [250] = UINT64_MAX};
    gpu_view view = open_view(field);
    uint8_t *device = to_device(&view, host, sizeof host);
    size_t first = 0;
    assert_refused(gfb_check(view.field, &first, device, 300), GFB_ERR_RANGE, "Element 200");
    assert_ok(gfb_check(view.field, &first, device, 200));
    assert_refused(gfb_square(view.field, host, host, 1), GFB_ERR_ARGUMENT, "in host memory");
    assert_refused(gfb_square(field, device, device, 1), GFB_ERR_ARGUMENT, "gfb_device_view");
    assert_refused(gfb_square(view.field, device + 1, device + 1, 1), GFB_ERR_ARGUMENT,
                   "multiple of 8");
    assert_refused(gfb_square(view.field, device, device, (size_t)1 << 40), GFB_ERR_ARGUMENT,
                   "past the end");
    assert_refused(gfb_inv(field, host, host, 1), GFB_ERR_UNSUPPORTED,
                   "gfb_inv() does not run on the cuda");
    gfb_hasher *hasher = NULL;
    gfb_prepared *prepared = NULL;
    assert_refused(gfb_hasher_open(&hasher, field, host), GFB_ERR_UNSUPPORTED, "gfb_hasher_open()");
    assert_ok(gfb_prepare(field, &prepared, host, 1, 1, 1));
    assert_refused(gfb_matmul_rows(prepared, NULL, NULL, 1, GFB_OVERWRITE), GFB_ERR_UNSUPPORTED,
                   "gfb_matmul_rows()");
    gfb_prepared_free(prepared);
    assert_refused(gfb_random(view.field, device, 0, 0, 1), GFB_ERR_UNSUPPORTED, "device view");
    assert_refused(gfb_device_wait(field), GFB_ERR_ARGUMENT, "gfb_device_view");
    assert_refused(gfb_device_view(&none, cpu, NULL), GFB_ERR_UNSUPPORTED, "\"cuda\"");
    assert_refused(gfb_device_alloc(view.field, &(void *){NULL}, (size_t)1 << 50), GFB_ERR_MEMORY,
                   "Out of memory on the GPU");
    assert_refused(gfb_field_open(&none, "gf(2^1025)", &(gfb_options){0, "cuda", NULL, 1}),
                   GFB_ERR_LIMIT, "up to 1024");
    assert_refused(gfb_field_open(&none, "aes", &(gfb_options){0, "cuda:99", NULL, 1}),
                   GFB_ERR_UNSUPPORTED, "no GPU 99");
    assert_refused(gfb_field_open(&none, "aes", &(gfb_options){0, "cuda:x", NULL, 1}),
                   GFB_ERR_UNSUPPORTED, "cuda:1");
    close_view(&view);
    gfb_field_close(field), gfb_field_close(cpu);
    assert_ok(gfb_field_open(&field, "aes", NULL));
    assert_null(gfb_device_describe(field));
    gfb_field_close(field);
    assert_clean();
}

TEST(a_forked_child_is_refused_and_its_parent_goes_on) {
    gfb_field *field = open_field("aes", NULL), *other = NULL;
    uint8_t x = 2;
    int status = 0;
    assert_ok(gfb_square(field, &x, &x, 1));
    const pid_t child = fork();
    if (child == 0) {
        const bool refused =
            gfb_square(field, &x, &x, 1) == GFB_ERR_DEVICE && strstr(gfb_last_error(), "fork") &&
            gfb_field_open(&other, "aes", &(gfb_options){0, "cuda", NULL, 1}) == GFB_ERR_DEVICE;
        gfb_field_close(field);
        _exit(!refused || (find_double() && find_double()->violations));
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    assert_ok(gfb_square(field, &x, &x, 1));
    assert_int_equal(x, 16);
    gfb_field_close(field);
}

/* Every branch and address of every kernel, for one set of operands. */
static uint64_t trace_of(const gfb_field *field, int fill, size_t count) {
    enum { BYTES = 1 << 16 };
    uint8_t *x = new_uniform(field, BYTES), *z = new_uniform(field, BYTES);
    if (fill >= 0) memset(x, fill, BYTES), memset(z, fill, BYTES);
    find_double()->trace = 0;
    for (size_t operation = 0; operation < OPERATIONS; operation++)
        assert_ok(operate(field, operation, z, x, x,
                          (sizes){operation < FIRST_STAGE ? count : 3, 2, 3, 2}));
    free(x), free(z);
    return find_double()->trace;
}

static bool leaks(const char *spec, const char *method, size_t count) {
    gfb_field *field = open_field(spec, method);
    trace_of(field, 0, count); /* the first calls load and test the kernels */
    const uint64_t trace = trace_of(field, 0, count);
    const bool differs =
        trace_of(field, 0xff, count) != trace || trace_of(field, -1, count) != trace;
    gfb_field_close(field);
    return differs;
}

TEST(no_branch_or_address_depends_on_an_element) {
    static const char *const specs[] = {"aes",     "paper-16-13", "tower32", "gf(2^61)",
                                        "polyval", "tower128",    "faest192"};
    control *fake = find_double();
    if (!fake) skip_because("only the double records traces");
    for (size_t f = 0; f < COUNT(specs); f++) {
        assert_false(leaks(specs[f], "chudnovsky", f < 4 ? 1026 : 3));
        for (fake->version = 12000; fake->version <= 13030; fake->version += 1030)
            assert_false(leaks(specs[f], "direct", 3));
    }
    /* A planted branch on an operand, which changes no result. */
    fake->old_text = "@!%adding bra STORE;\n";
    fake->new_text = "setp.eq.u32 %idle, %r1, 0;\n@%idle bra LEAK;\nmov.b32 %r0, "
                     "0;\nLEAK:\n@!%adding bra STORE;\n";
    assert_true(leaks("aes", "chudnovsky", 1026));
    fake->reset();
}

RUN_TESTS(CASE(every_kind_of_field_by_both_methods), CASE(bit_sliced_kernels_for_every_degree),
          CASE(empty_shapes), CASE(work_that_takes_many_pieces_tiles_and_blocks),
          CASE(host_arrays_stream_through_pinned_buffers),
          CASE(a_constructed_plan_and_a_prepared_matrix),
          CASE(arrays_in_the_wrong_place_are_refused),
          CASE(a_forked_child_is_refused_and_its_parent_goes_on),
          CASE(no_branch_or_address_depends_on_an_element))
