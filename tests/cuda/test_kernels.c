/* Every operation on the GPU against the scalar back end: on host arrays, and in device memory. */
#include <sys/wait.h>
#include <unistd.h>

#include "gpu.h"

#include "../support/fields.h"

typedef struct sizes {
    size_t count, rows, inner, cols;
} sizes;

enum { FIRST_MATRIX = 5, FIRST_STAGE = 7, FIRST_CHAIN = 10, OPERATIONS = 21 };

/* Sets of operations, with a bit for each. */
enum {
    ARRAYS = (1 << FIRST_MATRIX) - 1,
    MATRICES = 3 << FIRST_MATRIX | 1 << (OPERATIONS - 1),
    STAGES = 7 << FIRST_STAGE,
    CHAINS = (1 << (OPERATIONS - 1)) - (1 << FIRST_CHAIN),
    ALL = (1 << OPERATIONS) - 1
};

static gfb_status transform(const gfb_field *field, uint8_t *z, const uint8_t *x, sizes n,
                            bool inverse) {
    const gfb_field_info *info = gfb_field_describe(field);
    const unsigned layers = (unsigned)gfb_min((size_t)gfb_degree_var(n.inner | 1), info->degree);
    const uint8_t shift[GFB_MAX_ELEMENT_SIZE] = {0xb5, 0x17};
    gfb_domain *domain = NULL;
    GFB_TRY(gfb_domain_open(&domain, field, NULL, layers));
    const gfb_status status =
        inverse ? gfb_ifft(domain, z, n.cols + 1, z, n.cols + 1, layers, n.cols, shift)
                : gfb_fft(domain, z, n.cols, x, n.cols + 2, layers, n.cols, NULL);
    gfb_domain_close(domain);
    return status;
}

static gfb_status convert(const gfb_field *field, uint8_t *z, const uint8_t *x, size_t count) {
    char spec[16];
    (void)snprintf(spec, sizeof spec, "gf(2^%u)", field->info.degree);
    if (field->info.degree > 64) return GFB_OK;
    gfb_field *from = open_judge(spec);
    gfb_converter *converter = NULL;
    assert_ok(gfb_converter_open(&converter, field, from));
    gfb_field_close(from);
    const gfb_status status = gfb_convert(converter, z, x, count);
    gfb_converter_close(converter);
    return status;
}

/* The rows are listed backwards. */
static gfb_status multiply_rows(const gfb_field *field, uint8_t *z, const uint8_t *x,
                                const uint8_t *y, sizes n) {
    void *c[128];
    const void *b[128];
    const size_t row = n.cols * gfb_element_size(field);
    if (n.rows > COUNT(c) || n.inner > COUNT(b)) return GFB_OK;
    for (size_t i = 0; i < n.rows; i++) c[i] = z + (n.rows - 1 - i) * row;
    for (size_t k = 0; k < n.inner; k++) b[k] = y + (n.inner - 1 - k) * row;
    gfb_prepared *prepared = NULL;
    GFB_TRY(gfb_prepare(field, &prepared, x, n.inner + 1, n.rows, n.inner));
    const gfb_status status =
        gfb_matmul_rows(prepared, c, b, n.cols, n.rows % 2 ? GFB_ACCUMULATE : GFB_OVERWRITE);
    gfb_prepared_free(prepared);
    return status;
}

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
    case FIRST_CHAIN: return gfb_inv(field, z, x, n.count);
    case FIRST_CHAIN + 1: return gfb_div(field, z, z, x, n.count);
    case FIRST_CHAIN + 2: return gfb_pow(field, z, z, "\x35\x81", n.count % 3, n.count);
    case FIRST_CHAIN + 3: return gfb_horner(field, z, x, y, n.count);
    case FIRST_CHAIN + 4: return gfb_sum(field, z, x, n.count);
    case FIRST_CHAIN + 5: return gfb_sqrt(field, z, z, n.count);
    case FIRST_CHAIN + 6: return gfb_trace(field, z, x, n.count);
    case FIRST_CHAIN + 7: return convert(field, z, x, n.count);
    case FIRST_CHAIN + 8:
    case FIRST_CHAIN + 9: return transform(field, z, x, n, operation % 2);
    case OPERATIONS - 1: return multiply_rows(field, z, x, y, n);
    default:
        GFB_TRY(gfb_plan_describe(field, &plan));
        return gfb_bilinear(field, z, x, y, stride, plan->place_count / 3,
                            plan->place_count - plan->place_count / 3, 4, n.count,
                            n.count % 2 ? GFB_ACCUMULATE : GFB_OVERWRITE);
    }
}

/* How far the arrays in device memory lie from an address that suits every kernel, in elements. */
static size_t misalignment;

static void check_operations(gfb_field *field, gfb_field *scalar, sizes n, unsigned operations) {
    const gfb_plan_info *plan = NULL;
    const size_t size = gfb_element_size(field), offset = misalignment * size,
                 side = gfb_max(n.rows, n.inner) * (gfb_max(n.inner, n.cols) + 3);
    if (gfb_plan_describe(scalar, &plan) != GFB_OK) operations &= ~(unsigned)STAGES;
    const size_t count = gfb_max(side, (n.count + 8) *
                                           (operations & STAGES ? plan->value_size / size + 1 : 1)),
                 bytes = count * size;
    uint8_t *x = new_operands(field, count, true), *y = new_uniform(field, count),
            *start = new_uniform(field, count), *expected = new_bytes(bytes);
    gpu_view view = open_view(field);
    uint8_t *device_x = to_device(&view, NULL, bytes + offset) + offset,
            *device_y = to_device(&view, NULL, bytes + offset) + offset,
            *device_z = to_device(&view, NULL, bytes + offset) + offset;
    assert_ok(gfb_device_upload(view.field, device_x, x, bytes));
    assert_ok(gfb_device_upload(view.field, device_y, y, bytes));
    for (size_t operation = 0; operation < OPERATIONS; operation++) {
        if (!(operations >> operation & 1)) continue;
        guarded z = guard(start, bytes, operation * 7);
        assert_ok(operate(scalar, operation, memcpy(expected, start, bytes), x, y, n));
        assert_ok(operate(field, operation, z.bytes, x, y, n));
        const bool right_on_host = memcmp(z.bytes, expected, bytes) == 0;
        assert_ok(gfb_device_upload(view.field, device_z, start, bytes));
        assert_ok(operate(view.field, operation, device_z, device_x, device_y, n));
        assert_ok(gfb_device_download(view.field, memset(z.bytes, 0, bytes), device_z, bytes));
        if (!right_on_host || memcmp(z.bytes, expected, bytes) != 0)
            FAIL("%s: operation %zu is wrong in %s memory", field->info.name, operation,
                 right_on_host ? "device" : "host");
        release(z);
    }
    close_view(&view);
    free(x), free(y), free(start), free(expected);
}

/* A limit of 0 keeps the usual ones; any other also makes grids so small that they wrap. Returns
 * the tuned modules that served, none of which may have been set aside. */
static unsigned check_field(const char *spec, const char *method, sizes n, unsigned operations,
                            size_t limit) {
    gfb_field *field = open_if_served(spec, method), *scalar = open_judge(spec);
    unsigned serving = 0;
    if (field && limit) {
        field->device->slot_limit = limit, field->device->scratch_limit = 16 * limit;
        field->device->most_blocks = 2;
    }
    if (field) {
        check_operations(field, scalar, n, operations);
        if (*field->device->set_aside) FAIL("%s: %s", spec, field->device->set_aside);
        serving = field->device->serving;
    }
    gfb_field_close(field), gfb_field_close(scalar);
    assert_clean();
    return serving;
}

TEST(every_kind_of_field_by_both_methods) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        check_field(kernel_fields[f], "direct", (sizes){13 + f, 2, 4, 5}, ALL & ~STAGES, 0);
        check_field(kernel_fields[f], "chudnovsky", (sizes){5 + f % 4, 2, 3, 5},
                    f % 4 ? ARRAYS | MATRICES | STAGES : ALL, 0);
    }
    check_field("gf(2^1024)", "auto", (sizes){2, 1, 1, 2}, ARRAYS, 0);
}

TEST(kernels_that_are_written_for_every_degree) {
    char spec[16];
    for (unsigned degree = 1; degree <= 64; degree++) {
        snprintf(spec, sizeof spec, "gf(2^%u)", degree);
        check_field(spec, "chudnovsky", (sizes){degree % 8 ? 1024 : 5 * 1024 + 3, 0, 0, 0},
                    degree % 8 ? 1 : ARRAYS | STAGES, 0);
    }
    control *fake = find_double();
    for (unsigned degree = 1; degree <= 600; degree += degree < 40 ? 3 : 37) {
        snprintf(spec, sizeof spec, "gf(2^%u)", degree);
        if (fake) fake->version = degree % 2 ? 12000 : 13030;
        check_field(spec, "direct", (sizes){9, 0, 0, 0}, ARRAYS, 0);
    }
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        if (fake) fake->version = 12000;
        check_field(kernel_fields[f], "auto", (sizes){f < 4 ? 2050 : 9, 0, 0, 0},
                    ARRAYS | (f < 4 ? STAGES : 0), 0);
    }
    if (fake) fake->reset();
}

TEST(matrices_of_every_shape) {
    static const sizes shapes[] = {
        {0, 4, 10, 96}, {0, 31, 7, 45}, {0, 40, 300, 1}, {0, 1, 100, 20}, {0, 3, 70, 2}};
    for (size_t s = 0; s < COUNT(shapes); s++) {
        check_field(s % 2 ? "gf(2^5)" : "leopard8", "auto", shapes[s], MATRICES, 0);
        check_field("gf(2^61)", "direct", shapes[s], MATRICES, 0);
    }
    assert_true(
        check_field("rs", "auto", (sizes){0, 17, 40, 48}, MATRICES, 1024) >> GFB_MODULE_BYTES & 1);
}

/* Each generation of GPU has its own kernels for these. */
TEST(wide_matrices_in_the_evaluation_domain) {
    static const int capabilities[] = {75, 80, 120};
    static const gfb_module modules[] = {GFB_MODULE_LANES, GFB_MODULE_TENSOR_B1,
                                         GFB_MODULE_TENSOR_U8};
    static const char *const specs[] = {"tower32", "ghash", "b163", "b283", "b571"};
    control *fake = find_double();
    for (size_t c = 0; c < (fake ? COUNT(capabilities) : 1); c++) {
        if (fake) fake->capability = capabilities[c];
        const unsigned serving =
            check_field("gf(2^11)", "auto", (sizes){0, 67, 20, 70}, MATRICES, 0);
        assert_true(!fake || serving >> modules[c] & 1);
    }
    if (fake) fake->reset();
    check_field("gf(2^9)", "auto", (sizes){0, 17, 600, 18}, 1 << 6, 0);
    check_field("gf(2^9)", "auto", (sizes){0, 270, 270, 16}, 1 << 5, 32768);
    for (size_t f = 0; f < COUNT(specs); f++)
        check_field(specs[f], "auto", (sizes){0, 16, 17, 16}, 1 << 6, 0);
}

TEST(empty_shapes) {
    for (size_t m = 0; m < 2; m++) {
        check_field("gf(2^13)", m ? "direct" : "auto", (sizes){0, 3, 0, 3}, ALL, 0);
        check_field("rs", m ? "direct" : "auto", (sizes){1, 0, 2, 3}, ALL, 0);
    }
}

TEST(work_that_takes_many_pieces_tiles_and_blocks) {
    check_field("gf(2^11)", "auto", (sizes){9001, 7, 45, 70}, ALL, 16384);
    check_field("paper-4-5", "chudnovsky", (sizes){700, 3, 70, 5}, ALL, 2048);
    check_field("gf(2^83)", "direct", (sizes){700, 19, 21, 23}, ALL & ~STAGES, 4096);
    for (size_t inner = 40; inner < 130; inner += 17) /* an odd and an even number of pieces deep */
        check_field("gf(2^64)", "direct", (sizes){0, 5, inner, 5}, MATRICES, 4096);
    check_field("gf(2^64)", "auto", (sizes){0, 1, 512, 1}, 3 << (FIRST_CHAIN + 8), 1024);
}

TEST(arrays_that_are_aligned_only_to_their_elements) {
    static const char *const specs[] = {"rs", "par2", "gf(2^32)", "paper-16-13"};
    misalignment = 1;
    for (size_t f = 0; f < COUNT(specs); f++)
        check_field(specs[f], "auto", (sizes){2050, 4, 5, 32},
                    ARRAYS | MATRICES | (f % 3 ? 0 : STAGES), 0);
    misalignment = 0;
    gfb_field *field = open_field("xts", NULL);
    uint8_t *x = new_uniform(field, 3), *expected = new_products(field, x + 8, x + 8, 2);
    gpu_view view = open_view(field);
    uint8_t *half_way = to_device(&view, x, 48) + 8;
    assert_ok(gfb_square(view.field, half_way, half_way, 2));
    assert_ok(gfb_device_download(view.field, x, half_way, 32));
    assert_elements(field, x, expected, 2);
    close_view(&view), gfb_field_close(field), free(x), free(expected);
}

TEST(a_dot_product_takes_a_few_launches) {
    control *fake = find_double();
    if (!fake) skip_because("only the double counts launches");
    for (size_t m = 0; m < 2; m++) {
        enum { LENGTH = 150001 };
        gfb_field *field = open_field("rs", m ? "direct" : "auto");
        uint8_t *x = new_uniform(field, LENGTH), sum = 0;
        field->device->scratch_limit = 1 << 16;
        assert_ok(gfb_dot(field, &sum, x, x, 2048));
        fake->launches = 0;
        assert_ok(gfb_dot(field, &sum, x, x, LENGTH));
        assert_in_range(fake->launches, 2, 8);
        gfb_field_close(field), free(x);
    }
}

TEST(pinned_arrays_go_straight_to_the_device) {
    enum { ROW = 5000, BYTES = 5 * ROW };
    gfb_field *field = open_field("rs", NULL), *judge = open_judge("rs");
    gfb_device *device = field->device;
    const control *fake = find_double();
    void *memory = NULL;
    assert_ok(gfb_enter(device));
    assert_int_equal(device->driver->allocate_pinned(&memory, BYTES, 0), 0);
    assert_ok(gfb_leave(device, GFB_OK));
    uint8_t *x = memory, *expected = new_bytes(BYTES);
    assert_ok(gfb_random(judge, x, 1, 0, BYTES));
    for (size_t i = 0; i < 2; i++) {
        uint8_t *at = i ? x : memcpy(expected, x, BYTES);
        assert_ok(gfb_square(i ? field : judge, at, at, BYTES));
        assert_true(!i || !fake || (fake->last_upload == x && fake->last_download == x));
        assert_ok(gfb_matmul_add(i ? field : judge, at, ROW, "\1\2\3\4\5\6", 3, at + 2 * ROW, ROW,
                                 2, 3, ROW - 7));
        assert_true(!i || !fake || fake->last_download == x + ROW);
    }
    assert_elements(field, x, expected, BYTES);
    assert_ok(gfb_enter(device));
    assert_int_equal(device->driver->free_pinned(memory), 0);
    assert_ok(gfb_leave(device, GFB_OK));
    gfb_field_close(field), gfb_field_close(judge), free(expected);
    assert_clean();
}

/* Returns NULL if all its squares are right. */
static void *square_often(void *field) {
    uint8_t x[64], z[sizeof x], expected[sizeof x];
    for (uint64_t round = 0; round < 150; round++)
        if (gfb_random(field, x, (uintptr_t)x, round * sizeof x, sizeof x) != GFB_OK ||
            gfb_mul_reference(field, expected, x, x, sizeof x) != GFB_OK ||
            gfb_square(field, z, x, sizeof x) != GFB_OK || memcmp(z, expected, sizeof x) != 0)
            return field;
    return NULL;
}

TEST(threads_share_a_field) {
    gfb_field *field = open_field("aes", "direct");
    pthread_t threads[4];
    size_t failures = 0;
    for (size_t i = 0; i < COUNT(threads); i++)
        assert_int_equal(pthread_create(&threads[i], NULL, square_often, field), 0);
    for (size_t i = 0; i < COUNT(threads); i++) {
        void *failed = NULL;
        pthread_join(threads[i], &failed);
        failures += failed != NULL;
    }
    assert_int_equal(failures, 0);
    gfb_field_close(field);
    assert_clean();
}

TEST(host_arrays_stream_through_pinned_buffers) {
    enum { ELEMENTS = 13 << 20 };
    gfb_field *field = open_field("rs", NULL), *judge = open_judge("rs");
    uint8_t *x = new_uniform(field, ELEMENTS), *expected = new_bytes(ELEMENTS);
    control *fake = find_double();
    assert_ok(gfb_square(field, expected, x, 1024));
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
    check_operations(field, scalar, (sizes){1030, 2, 3, 4}, ALL);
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
    assert_refused(gfb_solve(field, host, 1, host, 1, NULL, 0, 1, 1), GFB_ERR_UNSUPPORTED,
                   "gfb_solve() does not run on the cuda");
    assert_refused(gfb_hasher_open(&(gfb_hasher *){NULL}, field, host), GFB_ERR_UNSUPPORTED,
                   "gfb_hasher_open()");
    assert_refused(gfb_prepare(field, &(gfb_prepared *){NULL}, device, 1, 1, 1), GFB_ERR_ARGUMENT,
                   "host memory is needed");
    assert_refused(gfb_domain_open(&(gfb_domain *){NULL}, view.field, device, 1), GFB_ERR_ARGUMENT,
                   "host memory is needed");
    assert_refused(gfb_pow(view.field, device, device, device + 8, 1, 1), GFB_ERR_ARGUMENT,
                   "host memory is needed");
    assert_refused(gfb_random(view.field, device, 0, 0, 1), GFB_ERR_UNSUPPORTED, "device view");
    assert_refused(gfb_device_upload(field, device, host, 8), GFB_ERR_ARGUMENT, "gfb_device_view");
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
static uint64_t trace_of(const gfb_field *field, int fill, sizes n, unsigned operations) {
    enum { BYTES = 1 << 16 };
    uint8_t *x = new_uniform(field, BYTES), *z = new_uniform(field, BYTES);
    if (fill >= 0) memset(x, fill, BYTES), memset(z, fill, BYTES);
    find_double()->trace = 0;
    for (size_t operation = 0; operation < OPERATIONS; operation++)
        if (operations >> operation & 1) assert_ok(operate(field, operation, z, x, x, n));
    if (operations & CHAINS) assert_ok(gfb_pow(field, z, x, x, 1, 1));
    free(x), free(z);
    return find_double()->trace;
}

/* A converter is left out, as each lies at new addresses. */
static bool leaks(const char *spec, const char *method, sizes n, unsigned operations) {
    gfb_field *field = open_field(spec, method);
    uint64_t traces[4]; /* the first calls load and test the kernels */
    for (size_t i = 0; i < COUNT(traces); i++) {
        traces[i] = trace_of(field,
                             i < 2    ? 0
                             : i == 2 ? 0xff
                                      : -1,
                             n, operations & ~(1U << (FIRST_CHAIN + 7)));
    }
    gfb_field_close(field);
    return traces[1] != traces[2] || traces[1] != traces[3];
}

TEST(no_branch_or_address_depends_on_an_element) {
    static const char *const specs[] = {"aes",     "paper-16-13", "tower32", "gf(2^61)",
                                        "polyval", "tower128",    "faest192"};
    control *fake = find_double();
    if (!fake) skip_because("only the double records traces");
    for (size_t f = 0; f < COUNT(specs); f++) {
        assert_false(leaks(specs[f], "chudnovsky", (sizes){f < 2 ? 2050 : 3, 2, 3, 2},
                           ARRAYS | MATRICES | STAGES));
        for (fake->version = 12000; fake->version <= 13030; fake->version += 1030)
            assert_false(leaks(specs[f], "direct", (sizes){4, 2, 4, 2}, ALL & ~STAGES));
    }
    assert_false(leaks("aes", "auto", (sizes){0, 4, 3, 19}, MATRICES));
    assert_false(leaks("gf(2^9)", "auto", (sizes){0, 16, 16, 16}, MATRICES));
    /* A planted branch on an operand, which changes no result. */
    fake->old_text = "@!%adding bra STORE;\n";
    fake->new_text = "setp.eq.u32 %p, %r1, 0;\n@%p bra LEAK;\nmov.b32 %r0, "
                     "0;\nLEAK:\n@!%adding bra STORE;\n";
    assert_true(leaks("aes", "chudnovsky", (sizes){1026, 0, 0, 0}, 1));
    fake->reset();
}

RUN_TESTS(CASE(every_kind_of_field_by_both_methods),
          CASE(kernels_that_are_written_for_every_degree), CASE(matrices_of_every_shape),
          CASE(wide_matrices_in_the_evaluation_domain),
          CASE(arrays_that_are_aligned_only_to_their_elements),
          CASE(a_dot_product_takes_a_few_launches), CASE(pinned_arrays_go_straight_to_the_device),
          CASE(threads_share_a_field), CASE(empty_shapes),
          CASE(work_that_takes_many_pieces_tiles_and_blocks),
          CASE(host_arrays_stream_through_pinned_buffers),
          CASE(a_constructed_plan_and_a_prepared_matrix),
          CASE(arrays_in_the_wrong_place_are_refused),
          CASE(a_forked_child_is_refused_and_its_parent_goes_on),
          CASE(no_branch_or_address_depends_on_an_element))
