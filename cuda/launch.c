#include "launch.h"

enum { MOST_BLOCKS = 1 << 20, FOLDED = 64 /* elements that a thread adds in one pass */ };

typedef struct launcher {
    gfb_device *device;
    gfb_queue *queue;
    size_t size;
} launcher;

typedef struct grid {
    size_t x, y, z;
    unsigned threads;
} grid;

static gfb_address address_of(gfb_operand operand) {
    return (uintptr_t)operand.start;
}

/* A thread for each item, or as many as one launch may have. */
static grid grid_for(uint64_t items) {
    return (grid){gfb_min(gfb_divide_up((size_t)items, GFB_CUDA_THREADS), MOST_BLOCKS), 1, 1,
                  GFB_CUDA_THREADS};
}

static gfb_status launch(const launcher *self, gfb_module module, const char *name, grid blocks,
                         gfb_kernel_arguments in) {
    gfb_device *device = self->device;
    void *function = NULL, *parameters[] = {&in};
    if (!blocks.x || !blocks.y) return GFB_OK;
    GFB_DRIVE(device, find_function(&function, device->modules[module], name), "finding a kernel");
    GFB_DRIVE(device,
              launch(function, (unsigned)blocks.x, (unsigned)blocks.y, (unsigned)blocks.z,
                     blocks.threads, 1, 1, 0, self->queue->stream, parameters, NULL),
              "launching a kernel");
    return GFB_OK;
}

static gfb_status reserve(const launcher *self, size_t bytes) {
    return gfb_reserve(self->device, &self->queue->scratch, bytes, self->queue->stream);
}

static gfb_kernel_arguments with_operands(gfb_kernel_arguments in, const gfb_device_call *call) {
    in.z = address_of(call->z), in.x = address_of(call->x), in.y = address_of(call->y);
    in.z_stride = call->z.stride, in.x_stride = call->x.stride, in.y_stride = call->y.stride;
    in.count = call->x.cols;
    in.y_mask = call->operation == GFB_DEVICE_SCALE ? 0 : UINT64_MAX;
    in.adding = call->adding;
    return in;
}

static gfb_kernel_arguments without_tables(const launcher *self) {
    return (gfb_kernel_arguments){.size = (uint32_t)self->size,
                                  .degree = self->device->host.info.degree};
}

/* The bit-sliced kernel takes the whole tiles, with one tile of copies for a y that repeats. */
static gfb_status multiply_tiles(const launcher *self, gfb_kernel_arguments *rest) {
    const uint64_t most = (uint64_t)MOST_BLOCKS * GFB_CUDA_SLICED_TILE;
    gfb_kernel_arguments in = *rest;
    if (rest->count < GFB_CUDA_SLICED_TILE || (in.z | in.x | (in.y & in.y_mask)) % 8) return GFB_OK;
    if (!in.y_mask) {
        GFB_TRY(reserve(self, GFB_CUDA_SLICED_TILE * self->size));
        gfb_kernel_arguments copying = without_tables(self);
        copying.y = in.y, copying.count = GFB_CUDA_SLICED_TILE;
        in.y = copying.z = self->queue->scratch.start;
        GFB_TRY(launch(self, GFB_MODULE_PLANS, "add", grid_for(copying.count), copying));
    }
    while (rest->count >= GFB_CUDA_SLICED_TILE) {
        in.count = rest->count < most ? rest->count - rest->count % GFB_CUDA_SLICED_TILE : most;
        GFB_TRY(launch(self, GFB_MODULE_SLICED, "sliced_mul", grid_for(in.count / 32), in));
        const uint64_t bytes = in.count * self->size;
        rest->z = in.z += bytes, rest->x = in.x += bytes;
        rest->y += bytes & in.y_mask, in.y += bytes & in.y_mask;
        rest->count -= in.count;
    }
    return GFB_OK;
}

static gfb_status multiply(const launcher *self, const gfb_device_call *call) {
    const gfb_device *device = self->device;
    gfb_kernel_arguments in = with_operands(
        device->tables[device->mul_by_plan ? GFB_TABLES_LANES : GFB_TABLES_DIRECT], call);
    if (!device->mul_by_plan)
        return launch(self, GFB_MODULE_DIRECT,
                      self->size <= 8    ? "direct_mul_1"
                      : self->size == 16 ? "direct_mul_2"
                                         : "direct_mul_n",
                      grid_for(in.count), in);
    if (device->modules[GFB_MODULE_SLICED]) GFB_TRY(multiply_tiles(self, &in));
    return launch(self, GFB_MODULE_PLANS, "plan_mul", grid_for(in.count), in);
}

/* Products are added into scratch that is small enough to stay in the cache, and that is folded. */
static gfb_status dot(const launcher *self, const gfb_device_call *call) {
    const size_t count = call->x.cols,
                 width = gfb_min(count, self->device->scratch_limit / 8 / self->size / 8 * 8);
    GFB_TRY(reserve(self, width * self->size));
    gfb_kernel_arguments in = without_tables(self);
    in.x = self->queue->scratch.start;
    for (size_t done = 0; done < count; done += width) {
        const size_t run = gfb_min(width, count - done), at = done * self->size;
        GFB_TRY(
            multiply(self, &(gfb_device_call){.z = gfb_elements_at((void *)(uintptr_t)in.x, run),
                                              .x = gfb_elements_at(call->x.start + at, run),
                                              .y = gfb_elements_at(call->y.start + at, run),
                                              .adding = done > 0}));
    }
    for (in.inner = width; in.count != 1; in.inner = in.count) {
        in.count = gfb_max(1, gfb_divide_up((size_t)in.inner, FOLDED));
        in.z = in.count == 1 ? address_of(call->z) : in.x;
        GFB_TRY(launch(self, GFB_MODULE_PLANS, "fold", grid_for(in.count), in));
    }
    return GFB_OK;
}

static gfb_status code_matrix(const launcher *self, const char *name, gfb_kernel_arguments in,
                              gfb_address z, gfb_address x, size_t rows, size_t cols) {
    in.z = z, in.x = x, in.rows = rows, in.count = cols;
    return launch(self, GFB_MODULE_PLANS, name, grid_for((uint64_t)rows * cols), in);
}

/* A tile of C in the evaluation domain, and the tiles of A and B that are added to it in turn. */
typedef struct tiling {
    size_t height, depth, width;
    gfb_address a, b, c;
} tiling;

static gfb_status multiply_tile(const launcher *self, const gfb_device_call *call,
                                const tiling *tiles, size_t row, size_t col) {
    const gfb_kernel_arguments left = with_operands(self->device->tables[GFB_TABLES_LANES], call);
    const size_t inner = call->x.cols, rows = gfb_min(tiles->height, call->z.rows - row),
                 cols = gfb_min(tiles->width, call->z.cols - col);
    const grid blocks = {gfb_divide_up(cols, GFB_CUDA_TILE), gfb_divide_up(rows, GFB_CUDA_TILE),
                         gfb_divide_up(left.value_size, 4), GFB_CUDA_TILE_THREADS};
    gfb_kernel_arguments right = left;
    right.encode[0] = left.encode[1], right.x_stride = left.y_stride;
    for (size_t k = 0; k < gfb_max(inner, 1); k += tiles->depth) {
        const size_t depth = gfb_min(tiles->depth, inner - k);
        if (!col || inner > tiles->depth)
            GFB_TRY(code_matrix(self, "encode_matrix", left, tiles->a,
                                left.x + (row * left.x_stride + k) * self->size, rows, depth));
        GFB_TRY(code_matrix(self, "encode_matrix", right, tiles->b,
                            left.y + (k * left.y_stride + col) * self->size, depth, cols));
        GFB_TRY(launch(self, GFB_MODULE_PLANS, "multiply_lanes", blocks,
                       (gfb_kernel_arguments){.z = tiles->c,
                                              .x = tiles->a,
                                              .y = tiles->b,
                                              .rows = rows,
                                              .inner = depth,
                                              .count = cols,
                                              .adding = k > 0}));
    }
    return code_matrix(self, "decode_matrix", left,
                       left.z + (row * left.z_stride + col) * self->size, tiles->c, rows, cols);
}

static gfb_status matmul(const launcher *self, const gfb_device_call *call) {
    const gfb_device *device = self->device;
    if (!device->has_plan) {
        gfb_kernel_arguments in = with_operands(device->tables[GFB_TABLES_DIRECT], call);
        in.rows = call->z.rows, in.inner = call->x.cols, in.count = call->z.cols;
        return launch(self, GFB_MODULE_DIRECT,
                      self->size <= 8    ? "direct_matmul_1"
                      : self->size == 16 ? "direct_matmul_2"
                                         : "direct_matmul_n",
                      grid_for(in.rows * in.count), in);
    }
    const size_t entry = gfb_round_up(device->tables[GFB_TABLES_LANES].value_size, 4);
    const gfb_tile_shape most = gfb_tile_within(device->scratch_limit / entry, call);
    GFB_TRY(reserve(self, (most.rows * most.inner + (most.rows + most.inner) * most.cols) * entry));
    tiling tiles = {most.rows, most.inner, most.cols, self->queue->scratch.start, 0, 0};
    tiles.b = tiles.a + tiles.height * tiles.depth * entry;
    tiles.c = tiles.b + tiles.depth * tiles.width * entry;
    for (size_t row = 0; row < call->z.rows; row += tiles.height)
        for (size_t col = 0; col < call->z.cols; col += tiles.width)
            GFB_TRY(multiply_tile(self, call, &tiles, row, col));
    return GFB_OK;
}

gfb_tile_shape gfb_tile_within(size_t entries, const gfb_device_call *call) {
    size_t side = 1;
    while (12 * side * side <= entries) side *= 2;
    const size_t rows = gfb_min(call->z.rows, side), narrow = gfb_min(call->z.cols, side);
    const size_t inner =
        gfb_max(1, gfb_min(call->x.cols, (entries - rows * narrow) / (rows + narrow)));
    return (gfb_tile_shape){rows, inner,
                            gfb_min(call->z.cols, (entries - rows * inner) / (rows + inner))};
}

static gfb_status run_stage(const launcher *self, const gfb_device_call *call) {
    gfb_kernel_arguments in = with_operands(self->device->tables[GFB_TABLES_STAGES], call);
    grid blocks = grid_for(in.count);
    in.encode[0] = in.encode[call->side];
    in.first = call->z.values ? call->z.first : call->x.first;
    if (call->operation != GFB_DEVICE_BILINEAR)
        return launch(self, GFB_MODULE_PLANS,
                      call->operation == GFB_DEVICE_EVALUATE ? "evaluate" : "interpolate", blocks,
                      in);
    in.table = self->device->places + call->z.first_place * sizeof(gfb_kernel_place);
    blocks.y = call->z.rows;
    return launch(self, GFB_MODULE_PLANS, "bilinear", blocks, in);
}

static gfb_status find_outside(const launcher *self, const gfb_device_call *call) {
    gfb_device *device = self->device;
    gfb_kernel_arguments in = with_operands(without_tables(self), call);
    uint64_t first = 0;
    GFB_TRY(reserve(self, sizeof first));
    in.z = self->queue->scratch.start;
    GFB_DRIVE(device, fill(in.z, 0xff, sizeof first, self->queue->stream), "checking elements");
    GFB_TRY(launch(self, GFB_MODULE_PLANS, "find_outside", grid_for(in.count), in));
    GFB_TRY(gfb_copy_and_wait(device, self->queue->stream, &first, in.z, sizeof first, false));
    *call->outside = (size_t)(first < in.count ? first : in.count);
    return GFB_OK;
}

gfb_status gfb_launch(gfb_device *device, gfb_queue *queue, const gfb_device_call *call) {
    const launcher self = {device, queue, device->host.info.element_size};
    switch (call->operation) {
    case GFB_DEVICE_MUL:
    case GFB_DEVICE_SCALE: return multiply(&self, call);
    case GFB_DEVICE_ADD:
        return launch(&self, GFB_MODULE_PLANS, "add", grid_for(call->x.cols),
                      with_operands(without_tables(&self), call));
    case GFB_DEVICE_DOT: return dot(&self, call);
    case GFB_DEVICE_MATMUL: return matmul(&self, call);
    case GFB_DEVICE_CHECK: return find_outside(&self, call);
    default: return run_stage(&self, call);
    }
}
