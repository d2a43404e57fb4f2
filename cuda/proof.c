#include "proof.h"

#include <stdio.h>

#include "known_answers.h"
#include "suitable.h"
#include "tables.h"

enum { FEW = 19, TILE = GFB_CUDA_SLICED_TILE, MOST_TRIALS = 4 };

/* Between them, a module's trials reach each of its kernels that the field uses. */
static const struct {
    const char *name;
    gfb_trial trials[MOST_TRIALS];
} tuned_modules[GFB_MODULES] = {
    [GFB_MODULE_SLICED] = {"bit-sliced products",
                           {{GFB_DEVICE_MUL, .cols = TILE}, {GFB_DEVICE_SCALE, .cols = TILE}}},
    [GFB_MODULE_SLICED_SUMS] = {"bit-sliced dot products", {{GFB_DEVICE_DOT, .cols = 2 * TILE}}},
    [GFB_MODULE_STAGES] = {"bit-sliced stages",
                           {{GFB_DEVICE_EVALUATE, TILE, .side = GFB_LEFT},
                            {GFB_DEVICE_EVALUATE, TILE, .side = GFB_RIGHT},
                            {GFB_DEVICE_BILINEAR, .cols = TILE},
                            {GFB_DEVICE_INTERPOLATE, .cols = TILE}}},
    [GFB_MODULE_BYTES] = {"look-ups in fields of bytes",
                          {{GFB_DEVICE_MATMUL, FEW, 4, .inner = 3},
                           {GFB_DEVICE_MATMUL, FEW, 16, .inner = 3}}},
    [GFB_MODULE_TENSOR_B1] = {"one-bit tensor cores", {{GFB_DEVICE_MATMUL, FEW, 10, .inner = 5}}},
    [GFB_MODULE_TENSOR_U8] = {"8-bit tensor cores", {{GFB_DEVICE_MATMUL, FEW, 10, .inner = 5}}},
    [GFB_MODULE_LANES] = {"matrices of lanes", {{GFB_DEVICE_MATMUL, 2, 2, .inner = 5}}},
    [GFB_MODULE_CLMAD] = {"clmad", {{GFB_DEVICE_DOT, .cols = FEW}, {GFB_DEVICE_FFT, 3, .rows = 4}}},
    [GFB_MODULE_CARRYLESS] = {"products with the modulus compiled in",
                              {{GFB_DEVICE_DOT, .cols = FEW}, {GFB_DEVICE_FFT, 3, .rows = 4}}}};

static gfb_status prove_general(gfb_device *device, gfb_device_operation operation) {
    if (device->proved[operation]) return GFB_OK;
    GFB_TRY(gfb_load_general(device, operation));
    const unsigned serving = device->serving;
    const size_t cols = operation >= GFB_DEVICE_DIV ? 3 : FEW;
    device->serving = 0;
    const gfb_status status = gfb_run_trial(device, (gfb_trial){operation, cols, 4, 2, GFB_RIGHT});
    device->serving = serving;
    device->proved[operation] = status == GFB_OK;
    return status;
}

/* It stays unloaded if the field has no such module. */
static gfb_status load_and_test(gfb_device *device, gfb_module tuned) {
    GFB_TRY(gfb_load_tuned(device, tuned));
    const gfb_trial *trials = tuned_modules[tuned].trials;
    const unsigned serving = device->serving;
    gfb_status status = GFB_OK;
    device->serving = 1U << tuned, device->testing = true;
    for (size_t i = 0;
         device->modules[tuned] && status == GFB_OK && i < MOST_TRIALS && trials[i].cols; i++)
        status = gfb_run_trial(device, trials[i]);
    device->serving = serving, device->testing = false;
    return status;
}

/* Only a lack of memory, or a lost context, is the caller's problem. */
static gfb_status prove_tuned(gfb_device *device, gfb_module tuned) {
    const gfb_status status = load_and_test(device, tuned);
    if (status == GFB_ERR_MEMORY || device->lost) return status;
    device->tried |= 1U << tuned;
    if (status == GFB_OK && device->modules[tuned]) device->serving |= 1U << tuned;
    const size_t used = strlen(device->set_aside);
    if (status != GFB_OK)
        (void)snprintf(device->set_aside + used, sizeof device->set_aside - used,
                       "%sThe kernel for %s is set aside. %s", used ? " " : "",
                       tuned_modules[tuned].name, gfb_last_error());
    return GFB_OK;
}

gfb_status gfb_prove(gfb_device *device, const gfb_device_call *call) {
    GFB_TRY(prove_general(device, call->operation));
    for (gfb_module tuned = GFB_FIRST_TUNED; tuned < GFB_MODULES; tuned++)
        if (!(device->tried >> tuned & 1) && gfb_suits(device, tuned, call))
            GFB_TRY(prove_tuned(device, tuned));
    return GFB_OK;
}

gfb_status gfb_prove_all(gfb_device *device) {
    for (gfb_device_operation operation = 0; operation < GFB_DEVICE_OPERATIONS; operation++) {
        if (gfb_is_stage(operation) && !device->stages) continue;
        for (size_t side = 1; side <= TILE; side *= TILE) {
            const gfb_device_call call =
                gfb_trial_call(device, (gfb_trial){operation, side, side, side, GFB_LEFT});
            GFB_TRY(gfb_prove(device, &call));
        }
    }
    return GFB_OK;
}
