#include "known_answers.h"

#include "choose/domains.h"
#include "launch.h"
#include "staging.h"
#include "support/random.h"
#include "twiddles.h"

static gfb_view view_of(gfb_operand operand, const uint8_t *start, size_t size) {
    return gfb_view_at(start, operand.stride * size, size);
}

static gfb_status transform_on_host(const gfb_device *device, gfb_domain *domain,
                                    gfb_device_call *call, uint8_t *z) {
    const gfb_field *host = &device->host;
    const size_t pitch = call->z.stride * host->info.element_size;
    const unsigned layers = (unsigned)gfb_degree_var(call->z.rows);
    *domain = (gfb_domain){domain->arena, host, &host->arithmetic, 1, .dimension = layers};
    GFB_TRY(gfb_domain_fill(domain, NULL));
    GFB_TRY(gfb_twiddle_steps(&domain->arena, &call->steps, host, domain, layers, call->x.start));
    return host->operations->fft(domain,
                                 &(gfb_fft_call){z, call->x.start, pitch, pitch, call->z.cols,
                                                 layers, call->x.start, false});
}

static gfb_status run_on_host(const gfb_device *device, const gfb_device_call *call, uint8_t *z) {
    const gfb_field *host = &device->host;
    const gfb_operations *cpu = host->operations;
    const uint8_t *x = call->x.start, *y = call->y.start;
    const size_t count = call->x.cols, size = host->info.element_size;
    const gfb_product product = {&host->arithmetic,
                                 view_of(call->z, z, size),
                                 view_of(call->x, x, size),
                                 view_of(call->y, y, size),
                                 call->z.rows,
                                 count,
                                 call->z.cols,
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
    case GFB_DEVICE_ADD: return cpu->add(host, z, x, y, count);
    case GFB_DEVICE_SUM: return cpu->sum(host, z, x, count);
    case GFB_DEVICE_MAP: return cpu->sqrt(host, z, x, count);
    case GFB_DEVICE_MUL: return cpu->mul(host, z, x, y, count);
    case GFB_DEVICE_SCALE: return cpu->axpy(host, z, x, y, count);
    case GFB_DEVICE_DOT: return cpu->dot(host, z, x, y, count);
    case GFB_DEVICE_DIV: return cpu->div(host, z, y, x, count);
    case GFB_DEVICE_POW: return cpu->pow(host, z, x, call->exponent, call->exponent_size, count);
    case GFB_DEVICE_HORNER: return cpu->horner(host, z, x, y, count);
    case GFB_DEVICE_MATMUL: return cpu->matmul(host, &product, NULL);
    case GFB_DEVICE_EVALUATE: return cpu->evaluate(host, &stage);
    case GFB_DEVICE_BILINEAR: return cpu->bilinear(host, &stage);
    default: return cpu->interpolate(host, &stage);
    }
}

gfb_device_call gfb_trial_call(const gfb_device *device, gfb_trial trial) {
    static const uint8_t exponent = 0xb6;
    const gfb_device_operation operation = trial.operation;
    const size_t cols = trial.cols;
    gfb_device_call call = gfb_call_on_arrays(operation, (gfb_operands){.count = cols});
    call.adding |= operation == GFB_DEVICE_SCALE || operation == GFB_DEVICE_MATMUL ||
                   operation == GFB_DEVICE_BILINEAR;
    call.side = trial.side, call.map = GFB_MAP_SQUARE_ROOT;
    call.exponent = &exponent, call.exponent_size = 1;
    if (operation == GFB_DEVICE_FFT)
        call.z = call.x =
            gfb_matrix_at(NULL, device->host.info.degree > 1 ? trial.rows : 2, cols, cols);
    if (operation == GFB_DEVICE_MATMUL) {
        call.z = gfb_matrix_at(NULL, trial.rows, cols, cols);
        call.x = gfb_matrix_at(NULL, trial.rows, trial.inner, trial.inner);
        call.y = gfb_matrix_at(NULL, trial.inner, cols, cols);
    }
    if (!gfb_is_stage(operation)) return call;
    const gfb_operand values = {
        .rows = device->stages->info.place_count, .cols = cols, .stride = cols, .values = true};
    if (operation != GFB_DEVICE_INTERPOLATE) call.z = values;
    if (operation != GFB_DEVICE_EVALUATE) call.x = values;
    if (operation == GFB_DEVICE_BILINEAR) call.y = values;
    return call;
}

/* The domain's arena holds the arrays too. */
static gfb_status compare(gfb_device *device, gfb_domain *domain, gfb_trial trial, bool *right) {
    gfb_device_call call = gfb_trial_call(device, trial);
    gfb_operand *operands[] = {&call.z, &call.x, &call.y};
    gfb_rng rng = {trial.operation, 0};
    for (size_t i = 0; i < GFB_COUNT(operands); i++) {
        const size_t bytes = gfb_operand_span(device, *operands[i]);
        if (bytes) GFB_NEW(&domain->arena, operands[i]->start, bytes);
        for (size_t at = 0; at < bytes; at++) operands[i]->start[at] = (uint8_t)gfb_rng_next(&rng);
    }
    const size_t bytes = gfb_operand_span(device, call.z);
    uint8_t *expected = NULL;
    GFB_NEED(expected = gfb_arena_copy(&domain->arena, call.z.start, bytes));
    GFB_TRY(call.operation == GFB_DEVICE_FFT ? transform_on_host(device, domain, &call, expected)
                                             : run_on_host(device, &call, expected));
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

gfb_status gfb_run_trial(gfb_device *device, gfb_trial trial) {
    gfb_domain domain = {0};
    bool right = false;
    const gfb_status status = trial.operation == GFB_DEVICE_CHECK
                                  ? compare_check(device, &right)
                                  : compare(device, &domain, trial, &right);
    gfb_arena_free(&domain.arena);
    if (status != GFB_OK || right) return status;
    return GFB_FAIL(
        GFB_ERR_DEVICE,
        "A kernel failed its known-answer test on %s, so it is not used. The driver may "
        "have miscompiled it.",
        device->name);
}
