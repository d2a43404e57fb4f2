/* The GPU's table of operations: see field/operations.h. */
#include "launch.h"
#include "proof.h"
#include "residence.h"
#include "staging.h"

static gfb_status check_operand(const gfb_field *field, gfb_operand operand) {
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
    if (call->operation != GFB_DEVICE_CHECK && !gfb_operand_span(field->device, call->z))
        return GFB_OK;
    GFB_TRY(gfb_prove(field->device, call->operation));
    return field->queue ? gfb_launch(field->device, field->queue, call)
                        : gfb_stage(field->device, call);
}

static gfb_status run(const gfb_field *field, gfb_device_call call, const gfb_stages *stages) {
    GFB_TRY(gfb_enter(field->device));
    if (stages) field->device->stages = stages;
    return gfb_leave(field->device, run_entered(field, &call));
}

/* Three arrays of elements, of which a dot product's z and a scaling's y have one. */
static gfb_status run_on_arrays(const gfb_field *field, gfb_device_operation operation,
                                gfb_operands arrays, bool adding) {
    const size_t count = arrays.count;
    return run(
        field,
        (gfb_device_call){.operation = operation,
                          .z = gfb_elements_at(arrays.z, operation == GFB_DEVICE_DOT ? 1 : count),
                          .x = gfb_elements_at(arrays.x, count),
                          .y = gfb_elements_at(arrays.y, operation == GFB_DEVICE_SCALE ? 1 : count),
                          .adding = adding},
        NULL);
}

#define DEFINE_ON_ARRAYS(name, operation, adding)                                                  \
    static gfb_status name(const gfb_field *field, void *z, const void *x, const void *y,          \
                           size_t count) {                                                         \
        return run_on_arrays(field, operation, (gfb_operands){z, x, y, count, NULL}, adding);      \
    }

DEFINE_ON_ARRAYS(mul, GFB_DEVICE_MUL, false)
DEFINE_ON_ARRAYS(add, GFB_DEVICE_ADD, false)
DEFINE_ON_ARRAYS(scale, GFB_DEVICE_SCALE, false)
DEFINE_ON_ARRAYS(axpy, GFB_DEVICE_SCALE, true)
DEFINE_ON_ARRAYS(dot, GFB_DEVICE_DOT, false)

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

static gfb_status matmul_method(const gfb_field *field, gfb_method *method, size_t rows,
                                size_t inner, size_t cols) {
    (void)rows, (void)inner, (void)cols;
    *method = field->device->has_plan ? GFB_CHUDNOVSKY : GFB_DIRECT;
    return GFB_OK;
}

static gfb_operand values_at(const gfb_stage_call *call, const uint8_t *values) {
    return (gfb_operand){(uint8_t *)values, call->place_count, call->count, call->stride, true,
                         call->first_place, call->first};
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
