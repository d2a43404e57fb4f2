#include "launcher.h"

_Static_assert(sizeof(gfb_kernel_strided) <= sizeof(gfb_kernel_arguments), "the largest");

gfb_blocks gfb_blocks_for(const gfb_launcher *self, uint64_t items) {
    const uint64_t most = (uint64_t)self->device->most_blocks * GFB_CUDA_THREADS;
    return gfb_all_blocks(items < most ? items : most, 1);
}

gfb_status gfb_run_kernel(const gfb_launcher *self, gfb_module module, const char *name,
                          gfb_blocks blocks, const void *arguments, size_t bytes) {
    gfb_device *device = self->device;
    gfb_kernel_arguments padded = {0};
    void *function = NULL, *parameters[] = {memcpy(&padded, arguments, bytes)};
    if (!blocks.x || !blocks.y) return GFB_OK;
    GFB_DRIVE(device, find_function(&function, device->modules[module], name), "finding a kernel");
    GFB_DRIVE(device,
              launch(function, (unsigned)blocks.x, (unsigned)blocks.y, (unsigned)blocks.z,
                     blocks.threads, 1, 1, 0, self->queue->stream, parameters, NULL),
              "launching a kernel");
    return GFB_OK;
}

gfb_status gfb_scratch(const gfb_launcher *self, gfb_address *start, gfb_scratch_use use,
                       size_t bytes) {
    GFB_TRY(gfb_reserve(self->device, &self->queue->scratch[use], bytes, self->queue->stream));
    *start = self->queue->scratch[use].start;
    return GFB_OK;
}

/* The driver copies from memory that is not pinned before it returns. */
gfb_status gfb_send(const gfb_launcher *self, gfb_address to, const void *bytes, size_t count) {
    if (count)
        GFB_DRIVE(self->device, upload(to, bytes, count, self->queue->stream), "receiving data");
    return GFB_OK;
}

gfb_kernel_arguments gfb_with_operands(gfb_kernel_arguments in, const gfb_device_call *call) {
    in.z = gfb_address_of(call->z), in.x = gfb_address_of(call->x), in.y = gfb_address_of(call->y);
    in.z_stride = call->z.stride, in.x_stride = call->x.stride, in.y_stride = call->y.stride;
    in.count = call->x.cols;
    in.adding = call->adding;
    return in;
}

static uint64_t all_bits(gfb_kernel_walk walk) {
    return walk.start | walk.block | walk.row | walk.col | walk.term;
}

static gfb_status run_strided(const gfb_launcher *self, gfb_module module, const char *name,
                              const gfb_strided *job, uint64_t table) {
    if (!job->rows || !job->cols) return GFB_OK;
    if ((uint64_t)(job->rows | job->terms) >> 31)
        return GFB_FAIL(GFB_ERR_LIMIT, "On a GPU, a matrix must have fewer than 2^31 rows.");
    const gfb_kernel_strided in = {
        .x = job->x,
        .y = job->y,
        .z = job->z.start,
        .z_block = job->z.block,
        .z_row = job->z.row,
        .cols = job->cols,
        .table = table,
        .rows = (uint32_t)job->rows,
        .terms = (uint32_t)job->terms,
        .size = (uint16_t)self->size,
        .degree = (uint16_t)self->device->host.info.degree,
        .col_shift = (uint8_t)gfb_degree_var(2 * job->cols - 1),
        .block_shift = (uint8_t)job->block_shift,
        .adding = job->adding,
        .wide = (all_bits(job->z) | all_bits(job->x) | all_bits(job->y)) % 16 == 0};
    return GFB_RUN(self, module, name,
                   gfb_blocks_for(self, ((uint64_t)(in.rows - 1) << in.col_shift) + in.cols), in);
}

gfb_status gfb_run_sums(const gfb_launcher *self, const gfb_strided *job) {
    return run_strided(self, GFB_MODULE_BASICS, "sums", job, job->cleared);
}

gfb_status gfb_run_products(const gfb_launcher *self, const gfb_strided *job) {
    const gfb_device *device = self->device;
    for (gfb_module tuned = GFB_MODULE_CLMAD; tuned <= GFB_MODULE_CARRYLESS; tuned++)
        if (gfb_serves(device, tuned)) return run_strided(self, tuned, "products", job, 0);
    return run_strided(self, GFB_MODULE_DIRECT,
                       self->size <= 8    ? "products_1"
                       : self->size == 16 ? "products_2"
                                          : "products_n",
                       job, device->tables[GFB_TABLES_DIRECT].table);
}

gfb_status gfb_run_shares(const gfb_launcher *self, gfb_strided_kernel *kernel, gfb_strided job,
                          size_t count, gfb_share_axis axis) {
    const size_t rest = job.terms % count;
    size_t *shares = axis == GFB_SHARES_AS_ROWS ? &job.rows : &job.cols;
    if (axis == GFB_SHARES_AS_ROWS) job.x.row = job.x.term, job.y.row = job.y.term;
    if (axis == GFB_SHARES_AS_COLS) job.x.col = job.x.term, job.y.col = job.y.term;
    job.x.term *= count, job.y.term *= count;
    *shares = count, job.terms /= count, job.adding = false;
    GFB_TRY(kernel(self, &job));
    job.x.start += job.terms * job.x.term, job.y.start += job.terms * job.y.term;
    *shares = rest, job.terms = 1, job.adding = true;
    return kernel(self, &job);
}

gfb_status gfb_copy_elements(const gfb_launcher *self, gfb_address z, gfb_address x, size_t count,
                             bool adding) {
    return gfb_run_sums(self, &(gfb_strided){gfb_along(self, z), gfb_along(self, x), .rows = 1,
                                             .cols = count, .terms = x != 0, .adding = adding});
}

static gfb_kernel_walk walk_of(const gfb_launcher *self, gfb_operand matrix) {
    return (gfb_kernel_walk){
        .start = gfb_address_of(matrix), .row = matrix.stride * self->size, .col = self->size};
}

gfb_status gfb_copy_matrix(const gfb_launcher *self, gfb_operand z, gfb_operand x, bool adding) {
    if (!z.listed && !x.listed)
        return gfb_run_sums(self,
                            &(gfb_strided){walk_of(self, z), walk_of(self, x), .rows = z.rows,
                                           .cols = z.cols, .terms = x.rows != 0, .adding = adding});
    for (size_t row = 0, size = 0; row < z.rows; row++)
        GFB_TRY(gfb_copy_elements(
            self, (uintptr_t)gfb_operand_row(self->device, z, row, &size),
            x.rows ? (uintptr_t)gfb_operand_row(self->device, x, row, &size) : 0, z.cols, adding));
    return GFB_OK;
}
