#include "suitable.h"

enum { MMA_CAPABILITY = 80, LAST_ONE_BIT_CAPABILITY = 90 };

/* While a module is tested, it takes any shape. */
static bool suits_matrices(const gfb_device *device, gfb_module tuned,
                           const gfb_device_call *call) {
    const gfb_method method = device->host.settings.method;
    const unsigned degree = device->host.info.degree, capability = device->info.capability;
    const size_t shortest = gfb_min(gfb_min(call->z.rows, call->z.cols), call->x.cols);
    const bool wide = device->testing || shortest >= GFB_THIN;
    if (call->operation != GFB_DEVICE_MATMUL || !shortest) return false;
    if (tuned == GFB_MODULE_BYTES)
        return degree <= 8 && method != GFB_CHUDNOVSKY && (wide || call->z.cols >= GFB_THIN);
    if (method == GFB_DIRECT || gfb_serves(device, GFB_MODULE_BYTES)) return false;
    const bool on_bits = wide && gfb_serves(device, GFB_MODULE_TENSOR_B1);
    if (tuned == GFB_MODULE_LANES)
        return device->has_plan && (wide || method == GFB_CHUDNOVSKY) && !on_bits &&
               !(wide && gfb_serves(device, GFB_MODULE_TENSOR_U8));
    return wide && degree > 8 && degree <= GFB_MAX_FEWEST_N && capability >= MMA_CAPABILITY &&
           (tuned == GFB_MODULE_TENSOR_B1 ? capability <= LAST_ONE_BIT_CAPABILITY : !on_bits);
}

gfb_module gfb_matrix_module(const gfb_device *device, const gfb_device_call *call) {
    for (gfb_module tuned = GFB_MODULE_BYTES; tuned <= GFB_MODULE_LANES; tuned++)
        if (gfb_serves(device, tuned) && suits_matrices(device, tuned, call)) return tuned;
    return GFB_MODULE_DIRECT;
}

static bool is_direct(const gfb_device *device, const gfb_device_call *call) {
    if (call->operation == GFB_DEVICE_MATMUL)
        return gfb_matrix_module(device, call) == GFB_MODULE_DIRECT;
    return gfb_is_chain(call->operation) ? !device->mul_by_plan : call->operation >= GFB_DEVICE_MUL;
}

bool gfb_suits(const gfb_device *device, gfb_module tuned, const gfb_device_call *call) {
    const gfb_device_operation operation = call->operation;
    const bool has_tiles = call->x.cols >= GFB_CUDA_SLICED_TILE;
    switch (tuned) {
    case GFB_MODULE_SLICED: return has_tiles && device->mul_by_plan && gfb_is_chain(operation);
    case GFB_MODULE_SLICED_SUMS:
        return has_tiles && device->mul_by_plan && operation == GFB_DEVICE_DOT;
    case GFB_MODULE_STAGES: return has_tiles && gfb_is_stage(operation);
    case GFB_MODULE_CLMAD: return device->clmad && is_direct(device, call);
    case GFB_MODULE_CARRYLESS:
        return !gfb_serves(device, GFB_MODULE_CLMAD) && is_direct(device, call);
    default: return suits_matrices(device, tuned, call);
    }
}
