/* The GPU's table of operations: see field/operations.h. */
#include "launch.h"
#include "proof.h"
#include "residence.h"
#include "staging.h"
#include "suitable.h"
#include "tables.h"
#include "twiddles.h"

static gfb_status check_operand(const gfb_field *field, gfb_operand operand) {
    for (size_t row = 0, size = 0; operand.listed && row < operand.rows; row++)
        GFB_TRY(check_operand(
            field,
            gfb_elements_at(gfb_operand_row(field->device, operand, row, &size), operand.cols)));
    if (operand.listed) return GFB_OK;
    const size_t bytes = gfb_operand_span(field->device, operand);
    size_t alignment = operand.values ? 1 : gfb_min(field->info.element_size, 8);
    for (size_t row = 0; operand.values && row < operand.rows; row++)
        alignment =
            gfb_max(alignment, field->device->stages->places[operand.first_place + row].size);
    if (field->queue && bytes &&
        ((uintptr_t)operand.start | (operand.values ? operand.stride : 0)) % alignment)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "In device memory, %s must be a multiple of %zu.",
                        operand.values ? "the address and stride of these values"
                                       : "the address of these elements",
                        alignment);
    return gfb_check_residence(field->device, operand.start, bytes, field->queue);
}

static gfb_status run_entered(const gfb_field *field, const gfb_device_call *call) {
    GFB_TRY(check_operand(field, call->z));
    GFB_TRY(check_operand(field, call->x));
    GFB_TRY(check_operand(field, call->y));
    GFB_TRY(gfb_check_residence(field->device, call->exponent, call->exponent_size, false));
    if (call->operation != GFB_DEVICE_CHECK && (!call->z.rows || !call->z.cols)) return GFB_OK;
    GFB_TRY(gfb_prove(field->device, call));
    return field->queue ? gfb_launch(field->device, field->queue, call)
                        : gfb_stage(field->device, call);
}

static gfb_status run(const gfb_field *field, gfb_device_call call, const gfb_stages *stages) {
    GFB_TRY(gfb_enter(field->device));
    if (stages) field->device->stages = stages;
    return gfb_leave(field->device, run_entered(field, &call));
}

/* Returns from the caller with the status of `work`, which runs in the field's context. */
#define RETURN_ENTERED(field, work)                                                                \
    do {                                                                                           \
        GFB_TRY(gfb_enter((field)->device));                                                       \
        return gfb_leave((field)->device, work);                                                   \
    } while (0)

#define CALL(operation, z, x, y) gfb_call_on_arrays(operation, (gfb_operands){z, x, y, count, NULL})

#define DEFINE_BINARY(name, operation, is_adding)                                                  \
    static gfb_status name(const gfb_field *field, void *z, const void *x, const void *y,          \
                           size_t count) {                                                         \
        gfb_device_call call = CALL(operation, z, x, y);                                           \
        call.adding = is_adding;                                                                   \
        return run(field, call, NULL);                                                             \
    }

DEFINE_BINARY(mul, GFB_DEVICE_MUL, false)
DEFINE_BINARY(add, GFB_DEVICE_ADD, false)
DEFINE_BINARY(scale, GFB_DEVICE_SCALE, false)
DEFINE_BINARY(axpy, GFB_DEVICE_SCALE, true)
DEFINE_BINARY(dot, GFB_DEVICE_DOT, false)
DEFINE_BINARY(horner, GFB_DEVICE_HORNER, true)

#define DEFINE_UNARY(name, operation, which_map)                                                   \
    static gfb_status name(const gfb_field *field, void *z, const void *x, size_t count) {         \
        gfb_device_call call = CALL(operation, z, x, NULL);                                        \
        call.map = (which_map), call.y = (gfb_operand){0};                                         \
        return run(field, call, NULL);                                                             \
    }

DEFINE_UNARY(sum, GFB_DEVICE_SUM, 0)
DEFINE_UNARY(invert, GFB_DEVICE_DIV, 0)
DEFINE_UNARY(square_root, GFB_DEVICE_MAP, GFB_MAP_SQUARE_ROOT)
DEFINE_UNARY(trace, GFB_DEVICE_MAP, GFB_MAP_TRACE)
DEFINE_UNARY(convert, GFB_DEVICE_MAP, GFB_MAP_CONVERSION)

static gfb_status divide(const gfb_field *field, void *z, const void *x, const void *y,
                         size_t count) {
    return run(field, CALL(GFB_DEVICE_DIV, z, y, x), NULL);
}

static gfb_status power(const gfb_field *field, void *z, const void *x, const void *exponent,
                        size_t exponent_size, size_t count) {
    gfb_device_call call = CALL(GFB_DEVICE_POW, z, x, NULL);
    call.exponent = exponent, call.exponent_size = exponent_size;
    return run(field, call, NULL);
}

static gfb_status fft_entered(const gfb_domain *domain, const gfb_fft_call *given,
                              gfb_arena *work) {
    const gfb_field *field = domain->field;
    const size_t size = field->info.element_size, rows = (size_t)1 << given->layers;
    gfb_device_call call = {GFB_DEVICE_FFT,
                            gfb_matrix_at(given->z, rows, given->cols, given->z_pitch / size),
                            gfb_matrix_at(given->x, rows, given->cols, given->x_pitch / size),
                            .inverse = given->inverse};
    GFB_TRY(gfb_check_residence(field->device, given->shift, given->shift ? size : 0, false));
    GFB_TRY(gfb_twiddle_steps(work, &call.steps, &field->device->host, domain, given->layers,
                              given->shift));
    return run_entered(field, &call);
}

static gfb_status fft(const gfb_domain *domain, const gfb_fft_call *call) {
    gfb_arena work = {0};
    GFB_TRY(gfb_enter(domain->field->device));
    const gfb_status status = fft_entered(domain, call, &work);
    gfb_arena_free(&work);
    return gfb_leave(domain->field->device, status);
}

static gfb_status check_host_memory(const gfb_field *field, const void *start, size_t bytes) {
    RETURN_ENTERED(field, gfb_check_residence(field->device, start, bytes, false));
}

static gfb_status start_converting(gfb_field *own, const gfb_field *like, const gfb_linear *map) {
    if (like->queue) {
        GFB_NEW(&own->arena, own->queue, 1);
        own->queue->stream = like->queue->stream;
    }
    RETURN_ENTERED(own, gfb_load_conversion(own->device, map));
}

static gfb_status square(const gfb_field *field, void *z, const void *x, size_t count) {
    return mul(field, z, x, x, count);
}

static gfb_status find_outside(const gfb_field *field, size_t *first, const void *x, size_t count) {
    const gfb_field *host = &field->device->host;
    if (!field->queue) return host->operations->find_outside(host, first, x, count);
    return run(field,
               (gfb_device_call){
                   .operation = GFB_DEVICE_CHECK, .x = gfb_elements_at(x, count), .outside = first},
               NULL);
}

static gfb_operand operand_of(gfb_view view, size_t rows, size_t cols) {
    return (gfb_operand){.start = gfb_entry(view, 0, 0),
                         .rows = rows,
                         .cols = cols,
                         .stride = view.row_step / view.col_step};
}

static gfb_status matmul(const gfb_field *field, const gfb_product *product,
                         const gfb_prepared *prepared) {
    (void)prepared;
    return run(field,
               (gfb_device_call){.operation = GFB_DEVICE_MATMUL,
                                 .z = operand_of(product->c, product->rows, product->cols),
                                 .x = operand_of(product->a, product->rows, product->inner),
                                 .y = operand_of(product->b, product->inner, product->cols),
                                 .adding = product->adding},
               NULL);
}

static gfb_status matmul_rows(const gfb_prepared *prepared, void *const *c, const void *const *b,
                              size_t cols, bool adding) {
    const size_t rows = prepared->rows, inner = prepared->inner;
    return run(prepared->field,
               (gfb_device_call){GFB_DEVICE_MATMUL,
                                 {.rows = rows, .cols = cols, .listed = c},
                                 gfb_matrix_at(prepared->entries, rows, inner, inner),
                                 {.rows = inner, .cols = cols, .listed = (void *const *)b},
                                 .adding = adding},
               NULL);
}

static gfb_status keep_entered(gfb_prepared *prepared, gfb_operand a) {
    const gfb_field *view = prepared->field;
    const gfb_launcher launcher = {view->device, view->queue, view->info.element_size};
    gfb_buffer copy = {0};
    GFB_TRY(check_operand(view, a));
    GFB_TRY(gfb_prove(view->device, &(gfb_device_call){.operation = GFB_DEVICE_SUM}));
    GFB_TRY(gfb_reserve(view->device, &copy, a.rows * a.cols * launcher.size, view->queue->stream));
    prepared->entries = (uint8_t *)(uintptr_t)copy.start;
    return gfb_copy_matrix(&launcher, gfb_matrix_at(prepared->entries, a.rows, a.cols, a.cols), a,
                           false);
}

static gfb_status keep_matrix(gfb_prepared *prepared, gfb_view a) {
    RETURN_ENTERED(prepared->field,
                   keep_entered(prepared, operand_of(a, prepared->rows, prepared->inner)));
}

/* If the context is lost, so is the copy. */
static void drop_matrix(gfb_prepared *prepared) {
    const gfb_field *view = prepared->field;
    gfb_buffer copy = {(uintptr_t)prepared->entries,
                       prepared->rows * prepared->inner * view->info.element_size};
    if (gfb_enter(view->device) != GFB_OK) return;
    gfb_discard(view->device, &copy, view->queue->stream);
    (void)gfb_leave(view->device, GFB_OK);
}

static gfb_status method_entered(gfb_device *device, gfb_method *method,
                                 const gfb_device_call *call) {
    GFB_TRY(gfb_prove(device, call));
    const gfb_module module = gfb_matrix_module(device, call);
    *method =
        module == GFB_MODULE_DIRECT || module == GFB_MODULE_BYTES ? GFB_DIRECT : GFB_CHUDNOVSKY;
    return GFB_OK;
}

static gfb_status matmul_method(const gfb_field *field, gfb_method *method, size_t rows,
                                size_t inner, size_t cols) {
    const gfb_device_call call = {GFB_DEVICE_MATMUL, .z = gfb_matrix_at(NULL, rows, cols, cols),
                                  .x = gfb_matrix_at(NULL, rows, inner, inner)};
    RETURN_ENTERED(field, method_entered(field->device, method, &call));
}

static gfb_operand values_at(const gfb_stage_call *call, const uint8_t *values) {
    return (gfb_operand){(uint8_t *)values, call->place_count, call->count, call->stride, true,
                         call->first_place, call->first,       NULL};
}

static gfb_status evaluate(const gfb_field *field, const gfb_stage_call *call) {
    return run(field,
               (gfb_device_call){.operation = GFB_DEVICE_EVALUATE,
                                 .z = values_at(call, call->out),
                                 .x = gfb_elements_at(call->in, call->count),
                                 .side = call->side},
               call->stages);
}

static gfb_status bilinear(const gfb_field *field, const gfb_stage_call *call) {
    return run(field,
               (gfb_device_call){.operation = GFB_DEVICE_BILINEAR,
                                 .z = values_at(call, call->out),
                                 .x = values_at(call, call->in),
                                 .y = values_at(call, call->right),
                                 .adding = call->adding},
               call->stages);
}

static gfb_status interpolate(const gfb_field *field, const gfb_stage_call *call) {
    return run(field,
               (gfb_device_call){.operation = GFB_DEVICE_INTERPOLATE,
                                 .z = gfb_elements_at(call->out, call->count),
                                 .x = values_at(call, call->in)},
               call->stages);
}

gfb_status gfb_cuda_open(gfb_field *field) {
    static const gfb_operations operations = {.mul = mul,
                                              .add = add,
                                              .scale = scale,
                                              .axpy = axpy,
                                              .dot = dot,
                                              .square = square,
                                              .div = divide,
                                              .horner = horner,
                                              .inv = invert,
                                              .sqrt = square_root,
                                              .trace = trace,
                                              .sum = sum,
                                              .pow = power,
                                              .matmul_rows = matmul_rows,
                                              .keep_matrix = keep_matrix,
                                              .drop_matrix = drop_matrix,
                                              .fft = fft,
                                              .check_host_memory = check_host_memory,
                                              .start_converting = start_converting,
                                              .convert = convert,
                                              .find_outside = find_outside,
                                              .matmul = matmul,
                                              .matmul_method = matmul_method,
                                              .evaluate = evaluate,
                                              .bilinear = bilinear,
                                              .interpolate = interpolate,
                                              .close = gfb_session_close};
    const gfb_status status = gfb_session_open(field);
    field->operations = &operations;
    return status;
}
