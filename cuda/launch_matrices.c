/* Matrix products, by the kernels that suit their field and shape. */
#include "launch.h"
#include "suitable.h"

enum { PANEL = GFB_CUDA_PANEL, LARGEST_SIDE = 8192, BUSY = 1 << 15, MOST_SHARES = 64 };

gfb_tile_shape gfb_tile_within(size_t entries, const gfb_device_call *call) {
    size_t side = 1;
    while (12 * side * side <= entries) side *= 2;
    const size_t rows = gfb_min(call->z.rows, side), narrow = gfb_min(call->z.cols, side);
    const size_t inner =
        gfb_max(1, gfb_min(call->x.cols, (entries - rows * narrow) / (rows + narrow)));
    return (gfb_tile_shape){rows, inner,
                            gfb_min(call->z.cols, (entries - rows * inner) / (rows + inner))};
}

/* Each tile of C takes its tiles of A and B in turn. The first is the largest. */
static gfb_status for_each_tile(const gfb_launcher *self, const gfb_device_call *call,
                                gfb_tile_shape most, gfb_launch_function *multiply) {
    for (size_t row = 0; row < call->z.rows; row += most.rows)
        for (size_t col = 0; col < call->z.cols; col += most.cols)
            for (size_t k = 0; k < call->x.cols; k += most.inner) {
                gfb_device_call tile = *call;
                tile.z = gfb_part_of(self->device, call->z, row, most.rows, col, most.cols);
                tile.x = gfb_part_of(self->device, call->x, row, most.rows, k, most.inner);
                tile.y = gfb_part_of(self->device, call->y, k, most.inner, col, most.cols);
                tile.adding |= k > 0;
                GFB_TRY(multiply(self, &tile));
            }
    return GFB_OK;
}

static gfb_status code_lanes(const gfb_launcher *self, const char *name, gfb_kernel_arguments in,
                             gfb_address z, gfb_address x, gfb_operand shape) {
    in.z = z, in.x = x, in.rows = shape.rows, in.count = shape.cols;
    in.z_stride = in.x_stride = shape.stride;
    return GFB_RUN(self, GFB_MODULE_LANES, name, gfb_blocks_for(self, in.rows * in.count), in);
}

static gfb_status by_lanes(const gfb_launcher *self, const gfb_device_call *call) {
    gfb_kernel_arguments tables = gfb_with_operands(self->device->tables[GFB_TABLES_LANES], call);
    const size_t rows = call->z.rows, inner = call->x.cols, cols = call->z.cols,
                 entry = gfb_round_up(tables.value_size, 4);
    gfb_kernel_arguments in = {.rows = rows, .inner = inner, .count = cols};
    GFB_TRY(
        gfb_scratch(self, &in.x, GFB_FOR_KERNELS, (rows * inner + (rows + inner) * cols) * entry));
    in.y = in.x + rows * inner * entry, in.z = in.y + inner * cols * entry;
    GFB_TRY(code_lanes(self, "encode_matrix", tables, in.x, tables.x, call->x));
    tables.encode[0] = tables.encode[1];
    GFB_TRY(code_lanes(self, "encode_matrix", tables, in.y, tables.y, call->y));
    const gfb_blocks blocks = {gfb_divide_up(cols, GFB_CUDA_TILE),
                               gfb_divide_up(rows, GFB_CUDA_TILE), entry / 4,
                               GFB_CUDA_TILE_THREADS};
    GFB_TRY(GFB_RUN(self, GFB_MODULE_LANES, "multiply_lanes", blocks, in));
    return code_lanes(self, "decode_matrix", tables, tables.z, in.z, call->z);
}

static gfb_status by_tensor(const gfb_launcher *self, const gfb_device_call *call) {
    const gfb_kernel_arguments *tables = &self->device->tables[GFB_TABLES_TENSOR];
    const gfb_module module = gfb_serves(self->device, GFB_MODULE_TENSOR_B1) ? GFB_MODULE_TENSOR_B1
                                                                             : GFB_MODULE_TENSOR_U8;
    const size_t size = self->size, planes = gfb_round_up(tables->value_size, PANEL),
                 lines[] = {call->z.rows, call->z.cols},
                 depth = gfb_round_up(call->x.cols, GFB_CUDA_DEPTH),
                 height = gfb_round_up(lines[0], PANEL), width = gfb_round_up(lines[1], PANEL);
    gfb_kernel_tensor in = {.terms = (uint32_t)call->x.cols,
                            .planes = (uint32_t)planes,
                            .padding = (uint32_t)planes - tables->value_size,
                            .size = tables->size,
                            .degree = tables->degree,
                            .adding = call->adding};
    gfb_address panels[2] = {0};
    GFB_TRY(gfb_scratch(self, panels, GFB_FOR_KERNELS,
                        ((height + width) * depth + height * width) * planes / 8));
    panels[1] = panels[0] + height * depth * planes / 8;
    const char *evaluate = size == 2    ? "evaluate_16"
                           : size <= 16 ? "evaluate_128"
                           : size <= 32 ? "evaluate_256"
                           : size <= 64 ? "evaluate_512"
                                        : "evaluate_768";
    for (size_t side = 0; side < 2; side++) {
        const gfb_operand *from = side ? &call->y : &call->x;
        in.elements = gfb_address_of(*from), in.lines = (uint32_t)lines[side];
        in.line_step = side ? size : from->stride * size,
        in.term_step = side ? from->stride * size : size;
        in.map = tables->encode[side], in.panel[0] = panels[side];
        const gfb_blocks blocks = {gfb_divide_up(lines[side], PANEL), depth / 64, planes / PANEL,
                                   GFB_CUDA_THREADS};
        GFB_TRY(GFB_RUN(self, module, evaluate, blocks, in));
    }
    in.panel[0] = panels[0], in.panel[1] = panels[1],
    in.sums = panels[1] + width * depth * planes / 8;
    in.lines = (uint32_t)lines[0], in.cols = (uint32_t)lines[1];
    gfb_blocks blocks = gfb_all_blocks(width, height / PANEL);
    blocks.z = planes / 32;
    GFB_TRY(GFB_RUN(self, module, "multiply_planes", blocks, in));
    in.elements = gfb_address_of(call->z), in.line_step = call->z.stride * size,
    in.map = tables->decode;
    blocks = gfb_all_blocks(2 * width, lines[0]);
    blocks.z = gfb_divide_up(size, 16);
    return GFB_RUN(self, module, "interpolate", blocks, in);
}

/* Whether every row is aligned to a run of bytes. */
static bool has_whole_runs(gfb_operand operand) {
    uintptr_t bits =
        (uintptr_t)operand.start | (operand.rows > 1 && !operand.listed ? operand.stride : 0);
    for (size_t row = 0; operand.listed && row < operand.rows; row++)
        bits |= (uintptr_t)operand.listed[row];
    return bits % GFB_CUDA_BYTE_RUN == 0;
}

/* The caller's list may be pinned, and so be read later. A copy is read at once. */
static gfb_status send_list(const gfb_launcher *self, gfb_address *list, gfb_address to,
                            gfb_operand operand) {
    uint64_t some[256];
    *list = operand.listed ? to : 0;
    for (size_t done = 0; operand.listed && done < operand.rows; done += GFB_COUNT(some)) {
        const size_t count = gfb_min(GFB_COUNT(some), operand.rows - done);
        for (size_t i = 0; i < count; i++) some[i] = (uintptr_t)operand.listed[done + i];
        GFB_TRY(gfb_send(self, to + 8 * done, some, 8 * count));
    }
    return GFB_OK;
}

/* A thread takes 4 or 16 rows, and finding its indices costs as much as two more. */
static gfb_status by_bytes(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t rows = call->z.rows, inner = call->x.cols, cols = call->z.cols;
    const size_t group = 18 * gfb_divide_up(rows, 16) < 6 * gfb_divide_up(rows, 4) ? 16 : 4,
                 groups = gfb_divide_up(rows, group), entries = gfb_divide_up(inner, 2) * group,
                 table_bytes = groups * entries * GFB_CUDA_PAIR_TABLES;
    gfb_kernel_arguments making = gfb_with_operands(self->device->tables[GFB_TABLES_BYTES], call);
    gfb_kernel_bytes in = {.c = making.z,
                           .c_pitch = call->z.stride,
                           .b = making.y,
                           .b_pitch = call->y.stride,
                           .rows = (uint32_t)rows,
                           .inner = (uint32_t)inner,
                           .kept = call->adding ? (uint32_t)gfb_element_mask(making.degree) : 0};
    GFB_TRY(gfb_scratch(self, &in.tables, GFB_FOR_KERNELS, table_bytes + 8 * (rows + inner)));
    GFB_TRY(send_list(self, &in.c_list, in.tables + table_bytes, call->z));
    GFB_TRY(send_list(self, &in.b_list, in.tables + table_bytes + 8 * rows, call->y));
    making.z = in.tables, making.rows = rows, making.inner = inner, making.count = group;
    GFB_TRY(
        GFB_RUN(self, GFB_MODULE_BYTES, "make_tables", gfb_all_blocks(entries, groups), making));
    in.cols =
        has_whole_runs(call->z) && has_whole_runs(call->y) ? cols - cols % GFB_CUDA_BYTE_RUN : 0;
    GFB_TRY(GFB_RUN(self, GFB_MODULE_BYTES, group == 4 ? "whole_runs_4" : "whole_runs_16",
                    gfb_all_blocks(in.cols / GFB_CUDA_BYTE_RUN, groups), in));
    in.first = in.cols, in.cols = cols;
    return GFB_RUN(
        self, GFB_MODULE_BYTES, group == 4 ? "any_runs_4" : "any_runs_16",
        gfb_all_blocks(gfb_divide_up(cols - (size_t)in.first, GFB_CUDA_BYTE_RUN), groups), in);
}

/* One row of C, with its terms shared among the rows of a matrix of partial sums. */
static gfb_status by_shared_terms(const gfb_launcher *self, gfb_strided job, size_t shares) {
    const size_t pitch = job.cols * self->size;
    gfb_strided partial = job;
    partial.z = (gfb_kernel_walk){.row = pitch};
    GFB_TRY(gfb_scratch(self, &partial.z.start, GFB_FOR_KERNELS, shares * pitch));
    GFB_TRY(gfb_run_shares(self, gfb_run_products, partial, shares, GFB_SHARES_AS_ROWS));
    return gfb_run_sums(self,
                        &(gfb_strided){job.z,
                                       {.start = partial.z.start, .col = self->size, .term = pitch},
                                       .rows = 1,
                                       .cols = job.cols,
                                       .terms = shares,
                                       .adding = job.adding});
}

/* A thread for each entry, unless they are too few, or would not read adjacent elements. */
static gfb_status by_products(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t size = self->size, rows = call->z.rows, inner = call->x.cols, cols = call->z.cols;
    gfb_strided job = {
        {.start = gfb_address_of(call->z), .row = call->z.stride * size},
        {.start = gfb_address_of(call->x), .row = call->x.stride * size, .term = size},
        {.start = gfb_address_of(call->y), .col = size, .term = call->y.stride * size},
        rows,
        cols,
        inner,
        .adding = call->adding};
    if (inner >= 32 && cols < GFB_THIN) {
        job.cols = 1;
        for (size_t col = 0; col < cols; col++, job.z.start += size, job.y.start += size)
            GFB_TRY(gfb_launch_long_sums(self, gfb_run_products, job));
        return GFB_OK;
    }
    const size_t shares = gfb_min(gfb_min(MOST_SHARES, inner / 8), 4 * BUSY / cols);
    if (rows >= GFB_THIN || rows * cols >= BUSY || shares < 2 * rows)
        return gfb_run_products(self, &job);
    for (size_t row = 0; row < rows; row++, job.z.start += job.z.row, job.x.start += job.x.row)
        GFB_TRY(by_shared_terms(self, job, shares));
    return GFB_OK;
}

/* Listed rows pass through scratch, for the kernels that take none. */
static gfb_status by_gathering(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t cols = call->z.cols, inner = call->x.cols;
    gfb_address room = 0;
    GFB_TRY(gfb_scratch(self, &room, GFB_FOR_CHAINS, (inner + call->z.rows) * cols * self->size));
    gfb_device_call dense = *call;
    dense.y = gfb_matrix_at((void *)(uintptr_t)room, inner, cols, cols);
    dense.z = gfb_matrix_at(dense.y.start + inner * cols * self->size, call->z.rows, cols, cols);
    dense.adding = false;
    GFB_TRY(gfb_copy_matrix(self, dense.y, call->y, false));
    GFB_TRY(gfb_launch_matmul(self, &dense));
    return gfb_copy_matrix(self, call->z, dense.z, call->adding);
}

/* The longest side of three square tiles that fit, in steps of `grain`, and at least that. */
static size_t side_within(size_t entries, size_t grain) {
    size_t side = grain;
    while (side < LARGEST_SIDE && 3 * (side + grain) * (side + grain) <= entries) side += grain;
    return side;
}

gfb_status gfb_launch_matmul(const gfb_launcher *self, const gfb_device_call *call) {
    const gfb_device *device = self->device;
    const gfb_module module = gfb_matrix_module(device, call);
    const size_t limit = device->scratch_limit;
    if (module == GFB_MODULE_BYTES) {
        const size_t side = side_within(limit / (GFB_CUDA_PAIR_TABLES / 4), 16);
        return for_each_tile(self, call, (gfb_tile_shape){side, side, call->z.cols}, by_bytes);
    }
    if (call->z.listed && !call->x.cols)
        return gfb_copy_matrix(self, call->z, (gfb_operand){0}, call->adding);
    if (call->z.listed)
        return for_each_tile(self, call, gfb_tile_within(limit / 8 / self->size, call),
                             by_gathering);
    if (module == GFB_MODULE_DIRECT) return by_products(self, call);
    if (module == GFB_MODULE_LANES) {
        const size_t entry = gfb_round_up(device->tables[GFB_TABLES_LANES].value_size, 4);
        return for_each_tile(self, call, gfb_tile_within(limit / entry, call), by_lanes);
    }
    /* Few rows or terms leave room for more columns. */
    const size_t entries = limit /
                           (gfb_round_up(device->tables[GFB_TABLES_TENSOR].value_size, PANEL) / 8),
                 side = side_within(entries, GFB_CUDA_DEPTH),
                 height = gfb_min(side, gfb_round_up(call->z.rows, PANEL)),
                 depth = gfb_min(side, gfb_round_up(call->x.cols, GFB_CUDA_DEPTH));
    const size_t width = gfb_max(side, (entries - gfb_min(entries, height * depth)) /
                                           (height + depth) / PANEL * PANEL);
    return for_each_tile(self, call, (gfb_tile_shape){height, depth, width}, by_tensor);
}
