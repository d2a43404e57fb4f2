/* Operations that pass over their arrays once. */
#include "launch.h"

enum {
    TILE = GFB_CUDA_SLICED_TILE,
    FOLDED = 64,   /* partial sums that a thread adds in one pass */
    BUSY = 1 << 17 /* threads that fill a large GPU */
};

static gfb_kernel_arguments arrays_at(const gfb_launcher *self, gfb_address z, gfb_address x,
                                      gfb_address y, size_t count) {
    gfb_kernel_arguments in = self->device->tables[GFB_TABLES_LANES];
    in.z = z, in.x = x, in.y = y, in.count = count, in.y_mask = UINT64_MAX;
    return in;
}

/* The bit-sliced kernel takes the whole tiles, with one tile of copies for a y that repeats. */
static gfb_status multiply_tiles(const gfb_launcher *self, gfb_kernel_arguments *rest) {
    gfb_kernel_arguments in = *rest;
    in.count -= in.count % TILE;
    if (!in.count || (in.z | in.x | (in.y & in.y_mask)) % 8) return GFB_OK;
    if (!in.y_mask) {
        GFB_TRY(gfb_scratch(self, &in.y, GFB_FOR_KERNELS, TILE * self->size));
        GFB_TRY(gfb_run_sums(
            self,
            &(gfb_strided){
                gfb_along(self, in.y), {.start = rest->y}, .rows = 1, .cols = TILE, .terms = 1}));
    }
    const uint64_t bytes = in.count * self->size;
    rest->z += bytes, rest->x += bytes, rest->y += bytes & in.y_mask, rest->count -= in.count;
    return GFB_RUN(self, GFB_MODULE_SLICED, "sliced_mul", gfb_all_blocks(in.count / 32, 1), in);
}

gfb_status gfb_launch_products(const gfb_launcher *self, gfb_address z, gfb_address x,
                               gfb_kernel_walk y, size_t count, bool adding) {
    if (!self->device->mul_by_plan)
        return gfb_run_products(self, &(gfb_strided){gfb_along(self, z), gfb_along(self, x), y, 1,
                                                     count, 1, .adding = adding});
    gfb_kernel_arguments in = arrays_at(self, z, x, y.start, count);
    in.y_mask = y.col ? UINT64_MAX : 0, in.adding = adding;
    if (gfb_serves(self->device, GFB_MODULE_SLICED)) GFB_TRY(multiply_tiles(self, &in));
    return GFB_RUN(self, GFB_MODULE_PLANS, "plan_mul", gfb_blocks_for(self, in.count), in);
}

gfb_status gfb_launch_mul(const gfb_launcher *self, const gfb_device_call *call) {
    const gfb_kernel_walk y = {.start = gfb_address_of(call->y),
                               .col = call->operation == GFB_DEVICE_MUL ? self->size : 0};
    return gfb_launch_products(self, gfb_address_of(call->z), gfb_address_of(call->x), y,
                               call->x.cols, call->adding);
}

/* Runs of 16 bytes, where they are aligned and all have the same spare bits. */
gfb_status gfb_launch_add(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t size = self->size, degree = self->device->host.info.degree;
    gfb_kernel_arguments in = gfb_with_operands((gfb_kernel_arguments){0}, call);
    const bool suits = (in.z | in.x | in.y) % 16 == 0 && (size <= 16 || degree == 8 * size);
    const size_t done = suits ? call->x.cols - call->x.cols % 16 : 0, bytes = done * size;
    in.encode[1] = gfb_element_mask(degree), in.encode[0] = size > 8 ? UINT64_MAX : in.encode[1];
    in.count = bytes / 16;
    GFB_TRY(GFB_RUN(self, GFB_MODULE_BASICS, "add_vectors", gfb_blocks_for(self, in.count), in));
    return gfb_run_sums(
        self, &(gfb_strided){gfb_along(self, in.z + bytes), gfb_along(self, in.x + bytes),
                             gfb_along(self, in.y + bytes), 1, call->x.cols - done, .terms = 1});
}

/* Sum each row of partial sums, whose length is a power of two, into the job's z. */
static gfb_status fold(const gfb_launcher *self, const gfb_strided *job, gfb_address partial,
                       size_t width) {
    const gfb_kernel_walk rows = {.start = partial, .row = width * self->size, .col = self->size};
    gfb_strided pass = {rows, rows, .rows = job->rows, .cols = width};
    do {
        pass.terms = gfb_min(pass.cols, FOLDED), pass.cols /= pass.terms;
        pass.x.term = pass.cols * self->size;
        if (pass.cols == 1) pass.z = job->z, pass.adding = job->adding;
        GFB_TRY(gfb_run_sums(self, &pass));
    } while (pass.cols > 1);
    return GFB_OK;
}

/* A thread takes a share, so that a warp reads adjacent terms. */
gfb_status gfb_launch_long_sums(const gfb_launcher *self, gfb_strided_kernel *kernel,
                                gfb_strided job) {
    const size_t room = gfb_power_within(gfb_min(BUSY, self->device->scratch_limit / self->size));
    const size_t width =
        gfb_power_within(gfb_min(job.terms / 4, gfb_min(room, gfb_max(32, room / job.rows))));
    if (width == 1) return kernel(self, &job);
    const size_t height =
        gfb_min(job.rows, gfb_max(1, self->device->scratch_limit / 8 / self->size / width));
    gfb_address partial = 0;
    GFB_TRY(gfb_scratch(self, &partial, GFB_FOR_KERNELS, height * width * self->size));
    for (size_t left = job.rows; left; left -= job.rows) {
        job.rows = gfb_min(left, height);
        gfb_strided shares = job;
        shares.z = (gfb_kernel_walk){.start = partial, .row = width * self->size};
        GFB_TRY(gfb_run_shares(self, kernel, shares, width, GFB_SHARES_AS_COLS));
        GFB_TRY(fold(self, &job, partial, width));
        job.z.start += job.rows * job.z.row, job.x.start += job.rows * job.x.row;
    }
    return GFB_OK;
}

/* Products are added into scratch that is small enough to stay in the cache. Leaves the rest. */
static gfb_status sum_tiles(const gfb_launcher *self, gfb_strided *job) {
    const size_t width =
        gfb_power_within(gfb_min(job->terms / 2, self->device->scratch_limit / 32 / self->size));
    gfb_kernel_arguments in = arrays_at(self, 0, job->x.start, job->y.start, width);
    if (width < TILE || (in.x | in.y) % 8) return GFB_OK;
    in.inner = job->terms / width;
    GFB_TRY(gfb_scratch(self, &in.z, GFB_FOR_KERNELS, width * self->size));
    GFB_TRY(
        GFB_RUN(self, GFB_MODULE_SLICED_SUMS, "sliced_sums", gfb_all_blocks(width / 32, 1), in));
    GFB_TRY(fold(self, job, in.z, width));
    const size_t done = job->terms - job->terms % width;
    job->x.start += done * self->size, job->y.start += done * self->size;
    job->terms -= done, job->adding = true;
    return GFB_OK;
}

gfb_status gfb_launch_sum(const gfb_launcher *self, const gfb_device_call *call) {
    const bool products = call->operation == GFB_DEVICE_DOT;
    gfb_strided job = {{.start = gfb_address_of(call->z)},
                       {.start = gfb_address_of(call->x), .term = self->size},
                       {.start = gfb_address_of(call->y), .term = products ? self->size : 0},
                       1,
                       1,
                       .terms = call->x.cols};
    if (products && gfb_serves(self->device, GFB_MODULE_SLICED_SUMS))
        GFB_TRY(sum_tiles(self, &job));
    return gfb_launch_long_sums(self, products ? gfb_run_products : gfb_run_sums, job);
}

/* As sliced_stages.h asks. */
static bool is_aligned(const gfb_launcher *self, gfb_operand operand) {
    if (!operand.values) return gfb_address_of(operand) % gfb_min(16, 4 * self->size) == 0;
    for (size_t row = 0, size = 0; row < operand.rows; row++) {
        const uintptr_t start = (uintptr_t)gfb_operand_row(self->device, operand, row, &size);
        if (start % (4 * size)) return false;
    }
    return true;
}

/* The bit-sliced kernels take the whole tiles, and leave the rest. */
static gfb_status run_sliced_stage(const gfb_launcher *self, const gfb_device_call *call,
                                   gfb_kernel_arguments *rest) {
    if (!is_aligned(self, call->z) || !is_aligned(self, call->x) || !is_aligned(self, call->y))
        return GFB_OK;
    gfb_kernel_arguments in = *rest;
    in.count -= in.count % TILE;
    in.rows = call->z.first_place, in.inner = in.rows + call->z.rows;
    rest->first += in.count, rest->count -= in.count;
    if (!call->z.values) rest->z += in.count * self->size;
    if (!call->x.values) rest->x += in.count * self->size;
    const char *name = call->operation == GFB_DEVICE_BILINEAR      ? "bilinear"
                       : call->operation == GFB_DEVICE_INTERPOLATE ? "interpolate"
                       : call->side == GFB_LEFT                    ? "evaluate_left"
                                                                   : "evaluate_right";
    return GFB_RUN(self, GFB_MODULE_STAGES, name, gfb_all_blocks(in.count / 32, 1), in);
}

gfb_status gfb_launch_stage(const gfb_launcher *self, const gfb_device_call *call) {
    gfb_kernel_arguments in = gfb_with_operands(self->device->tables[GFB_TABLES_STAGES], call);
    in.encode[0] = in.encode[call->side];
    in.first = call->z.values ? call->z.first : call->x.first;
    if (gfb_serves(self->device, GFB_MODULE_STAGES)) GFB_TRY(run_sliced_stage(self, call, &in));
    gfb_blocks blocks = gfb_blocks_for(self, in.count);
    if (call->operation != GFB_DEVICE_BILINEAR)
        return GFB_RUN(self, GFB_MODULE_PLANS,
                       call->operation == GFB_DEVICE_EVALUATE ? "evaluate" : "interpolate", blocks,
                       in);
    in.table = self->device->places + call->z.first_place * sizeof(gfb_kernel_place);
    blocks.y = call->z.rows;
    return GFB_RUN(self, GFB_MODULE_PLANS, "bilinear", blocks, in);
}

gfb_status gfb_launch_check(const gfb_launcher *self, const gfb_device_call *call) {
    gfb_device *device = self->device;
    gfb_kernel_arguments in = gfb_with_operands(gfb_no_tables(device), call);
    uint64_t first = 0;
    GFB_TRY(gfb_scratch(self, &in.z, GFB_FOR_KERNELS, sizeof first));
    GFB_DRIVE(device, fill(in.z, 0xff, sizeof first, self->queue->stream), "checking elements");
    GFB_TRY(GFB_RUN(self, GFB_MODULE_BASICS, "find_outside", gfb_blocks_for(self, in.count), in));
    GFB_TRY(gfb_copy_and_wait(device, self->queue->stream, &first, in.z, sizeof first, false));
    *call->outside = (size_t)(first < in.count ? first : in.count);
    return GFB_OK;
}
