#include "proof.h"

#include "launch.h"
#include "staging.h"
#include "support/random.h"
#include "tables.h"

enum { FEW = 12, ROWS = 2, INNER = 5, COLS = 2 };

static gfb_status run_on_host(const gfb_device *device, const gfb_device_call *call, uint8_t *z) {
    const gfb_field *host = &device->host;
    const gfb_operations *cpu = host->operations;
    const uint8_t *x = call->x.start, *y = call->y.start;
    const size_t count = call->x.cols, size = host->info.element_size;
    const gfb_product product = {.arithmetic = &host->arithmetic,
                                 .c = gfb_view_at(z, COLS * size, size),
                                 .a = gfb_view_at(x, INNER * size, size),
                                 .b = gfb_view_at(y, COLS * size, size),
                                 .rows = ROWS,
                                 .inner = INNER,
                                 .cols = COLS,
                                 .adding = true};
    const gfb_stage_call stage = {.stages = device->stages,
                                  .out = z,
                                  .in = x,
                                  .right = y,
                                  .stride = count,
                                  .count = count,
                                  .place_count = call->z.rows,
                                  .side = call->side,
                                  .adding = call->adding};
    switch (call->operation) {
    case GFB_DEVICE_MUL: return cpu->mul(host, z, x, y, count);
    case GFB_DEVICE_SCALE: return cpu->axpy(host, z, x, y, count);
    case GFB_DEVICE_ADD: return cpu->add(host, z, x, y, count);
    case GFB_DEVICE_DOT: return cpu->dot(host, z, x, y, count);
    case GFB_DEVICE_MATMUL: return cpu->matmul(host, &product, NULL);
    case GFB_DEVICE_EVALUATE: return cpu->evaluate(host, &stage);
    case GFB_DEVICE_BILINEAR: return cpu->bilinear(host, &stage);
    default: return cpu->interpolate(host, &stage);
    }
}

/* A call that reaches all the operation's kernels. It has no arrays yet. */
static void shape_call(const gfb_device *device, gfb_device_call *call) {
    const gfb_device_operation operation = call->operation;
    const bool products =
        operation == GFB_DEVICE_MUL || operation == GFB_DEVICE_SCALE || operation == GFB_DEVICE_DOT;
    call->z = call->x = call->y = gfb_elements_at(
        NULL, FEW + (products && device->modules[GFB_MODULE_SLICED] ? GFB_CUDA_SLICED_TILE : 0));
    call->adding = operation == GFB_DEVICE_SCALE || operation == GFB_DEVICE_MATMUL ||
                   operation == GFB_DEVICE_BILINEAR;
    if (operation == GFB_DEVICE_SCALE) call->y = gfb_elements_at(NULL, 1);
    if (operation == GFB_DEVICE_DOT) call->z = gfb_elements_at(NULL, 1);
    if (operation == GFB_DEVICE_MATMUL) {
        call->z = (gfb_operand){.rows = ROWS, .cols = COLS, .stride = COLS};
        call->x = (gfb_operand){.rows = ROWS, .cols = INNER, .stride = INNER};
        call->y = (gfb_operand){.rows = INNER, .cols = COLS, .stride = COLS};
    }
    if (operation < GFB_DEVICE_EVALUATE) return;
    const gfb_operand values = {
        .rows = device->stages->info.place_count, .cols = FEW, .stride = FEW, .values = true};
    if (operation != GFB_DEVICE_INTERPOLATE) call->z = values;
    if (operation != GFB_DEVICE_EVALUATE) call->x = values;
    call->y = operation == GFB_DEVICE_BILINEAR ? values : (gfb_operand){0};
}

static gfb_status compare(gfb_device *device, gfb_arena *work, gfb_device_operation operation,
                          bool *right) {
    gfb_device_call call = {.operation = operation, .side = GFB_RIGHT};
    gfb_operand *operands[] = {&call.z, &call.x, &call.y};
    gfb_rng rng = {operation, 0};
    shape_call(device, &call);
    for (size_t i = 0; i < GFB_COUNT(operands); i++) {
        const size_t bytes = gfb_operand_span(device, *operands[i]);
        GFB_NEW(work, operands[i]->start, bytes);
        for (size_t at = 0; at < bytes; at++) operands[i]->start[at] = (uint8_t)gfb_rng_next(&rng);
    }
    const size_t bytes = gfb_operand_span(device, call.z);
    uint8_t *expected = NULL;
    GFB_NEED(expected = gfb_arena_copy(work, call.z.start, bytes));
    GFB_TRY(run_on_host(device, &call, expected));
    GFB_TRY(gfb_stage(device, &call));
    *right = memcmp(call.z.start, expected, bytes) == 0;
    return GFB_OK;
}

/* Only the last of three elements has all its bits set, which a field with spare bits must find. */
static gfb_status compare_check(gfb_device *device, bool *right) {
    const size_t size = device->host.info.element_size;
    gfb_slot *slot = device->slots;
    size_t outside = 0;
    GFB_TRY(gfb_start_slot(device, slot));
    GFB_TRY(gfb_reserve(device, &slot->operands, 3 * size, slot->queue.stream));
    GFB_DRIVE(device, fill(slot->operands.start, 0, 2 * size, slot->queue.stream),
              "testing a kernel");
    GFB_DRIVE(device, fill(slot->operands.start + 2 * size, 0xff, size, slot->queue.stream),
              "testing a kernel");
    GFB_TRY(gfb_launch(
        device, &slot->queue,
        &(gfb_device_call){.operation = GFB_DEVICE_CHECK,
                           .x = gfb_elements_at((void *)(uintptr_t)slot->operands.start, 3),
                           .outside = &outside}));
    *right = outside == (device->host.info.degree < 8 * size ? 2 : 3);
    return GFB_OK;
}

static gfb_status load_and_compare(gfb_device *device, gfb_device_operation operation,
                                   bool *right) {
    GFB_TRY(gfb_load_for(device, operation));
    if (operation == GFB_DEVICE_CHECK) return compare_check(device, right);
    gfb_arena work = {0};
    const gfb_status status = compare(device, &work, operation, right);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_prove(gfb_device *device, gfb_device_operation operation) {
    if (device->proved[operation]) return GFB_OK;
    bool right = false;
    GFB_TRY(load_and_compare(device, operation, &right));
    if (!right && device->clmad && device->modules[GFB_MODULE_DIRECT]) {
        /* Work that views have queued may still use the module, so it stays until the field closes.
         */
        device->modules[GFB_MODULE_RETIRED] = device->modules[GFB_MODULE_DIRECT];
        device->modules[GFB_MODULE_DIRECT] = NULL;
        device->clmad = false;
        memset(device->proved, 0, sizeof device->proved);
        GFB_TRY(load_and_compare(device, operation, &right));
    }
    device->proved[operation] = right;
    return right ? GFB_OK
                 : GFB_FAIL(GFB_ERR_DEVICE,
                            "A kernel failed its known-answer test on %s, so it is not used. The "
                            "driver may have miscompiled it.",
                            device->name);
}
