#include "launch.h"

gfb_status gfb_launch(gfb_device *device, gfb_queue *queue, const gfb_device_call *call) {
    static gfb_launch_function *const functions[GFB_DEVICE_OPERATIONS] = {
        [GFB_DEVICE_ADD] = gfb_launch_add,
        [GFB_DEVICE_SUM] = gfb_launch_sum,
        [GFB_DEVICE_MAP] = gfb_launch_map,
        [GFB_DEVICE_CHECK] = gfb_launch_check,
        [GFB_DEVICE_EVALUATE] = gfb_launch_stage,
        [GFB_DEVICE_BILINEAR] = gfb_launch_stage,
        [GFB_DEVICE_INTERPOLATE] = gfb_launch_stage,
        [GFB_DEVICE_MUL] = gfb_launch_mul,
        [GFB_DEVICE_SCALE] = gfb_launch_mul,
        [GFB_DEVICE_DOT] = gfb_launch_sum,
        [GFB_DEVICE_DIV] = gfb_launch_div,
        [GFB_DEVICE_POW] = gfb_launch_pow,
        [GFB_DEVICE_HORNER] = gfb_launch_horner,
        [GFB_DEVICE_MATMUL] = gfb_launch_matmul,
        [GFB_DEVICE_FFT] = gfb_launch_fft};
    return functions[call->operation](
        &(gfb_launcher){device, queue, device->host.info.element_size}, call);
}
