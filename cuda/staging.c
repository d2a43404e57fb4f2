#include "staging.h"

#include "arrays/copy.h"
#include "launch.h"

enum { ALIGNMENT = 256 };

/* Where a row starts, in bytes, and the size of its items. */
static size_t row_start(const gfb_device *device, gfb_operand operand, size_t row, size_t *size) {
    *size = device->host.info.element_size;
    if (!operand.values) return row * operand.stride * *size;
    const gfb_place_info place = device->stages->places[operand.first_place + row];
    *size = place.size;
    return place.offset * operand.stride + place.size * operand.first;
}

size_t gfb_operand_span(const gfb_device *device, gfb_operand operand) {
    if (!operand.rows || !operand.cols) return 0;
    size_t size = 0;
    const size_t last = row_start(device, operand, operand.rows - 1, &size);
    return last + operand.cols * size;
}

static void copy_operand(const gfb_device *device, gfb_operand to, gfb_operand from, bool adding) {
    for (size_t row = 0, size = 0; row < from.rows && from.cols; row++) {
        uint8_t *target = to.start + row_start(device, to, row, &size);
        const uint8_t *source = from.start + row_start(device, from, row, &size);
        if (adding)
            gfb_add_bytes(target, target, source, from.cols * size);
        else
            memcpy(target, source, from.cols * size);
    }
}

static gfb_operand part_of(const gfb_device *device, gfb_operand whole, size_t row, size_t rows,
                           size_t col, size_t cols) {
    if (!whole.rows || !whole.cols) return whole;
    whole.cols = gfb_min(cols, whole.cols - col);
    if (whole.values) {
        whole.first += col;
    } else {
        whole.start += (row * whole.stride + col) * device->host.info.element_size;
        whole.rows = gfb_min(rows, whole.rows - row);
    }
    return whole;
}

/* A call, cut so that a piece fits in a slot. Sums are cut along their terms too. */
typedef struct cutting {
    const gfb_device_call *whole;
    gfb_tile_shape piece;
    size_t across, deep, count; /* of pieces */
} cutting;

static cutting cut(const gfb_device *device, const gfb_device_call *call) {
    const size_t size = device->host.info.element_size,
                 room = device->slot_limit - (size_t)3 * ALIGNMENT;
    cutting plan = {call, {1, 1, 1}, 1, 1, 0};
    if (call->operation == GFB_DEVICE_MATMUL) {
        plan.piece = gfb_tile_within(room / size, call);
        plan.across = gfb_divide_up(call->z.cols, plan.piece.cols);
        plan.deep = gfb_max(1, gfb_divide_up(call->x.cols, plan.piece.inner));
        plan.count = gfb_divide_up(call->z.rows, plan.piece.rows) * plan.across * plan.deep;
        return plan;
    }
    gfb_operand values = call->z.values ? call->z : call->x;
    values.first = 0, values.cols = values.stride = 1;
    const size_t most = room / 3 / gfb_max(size, gfb_operand_span(device, values));
    plan.piece.cols = most - most % (most > GFB_CUDA_SLICED_TILE ? GFB_CUDA_SLICED_TILE : 4);
    plan.count = gfb_max(1, gfb_divide_up(call->x.cols, plan.piece.cols));
    if (call->operation == GFB_DEVICE_DOT) plan.deep = plan.count;
    return plan;
}

static gfb_device_call piece_of(const gfb_device *device, const cutting *plan, size_t index) {
    gfb_device_call call = *plan->whole;
    const gfb_tile_shape most = plan->piece;
    if (call.operation == GFB_DEVICE_MATMUL) {
        const size_t k = index % plan->deep * most.inner,
                     col = index / plan->deep % plan->across * most.cols;
        const size_t row = index / plan->deep / plan->across * most.rows;
        call.z = part_of(device, call.z, row, most.rows, col, most.cols);
        call.x = part_of(device, call.x, row, most.rows, k, most.inner);
        call.y = part_of(device, call.y, k, most.inner, col, most.cols);
        call.adding &= k == 0;
        return call;
    }
    call.x = part_of(device, call.x, 0, 1, index * most.cols, most.cols);
    if (call.operation != GFB_DEVICE_DOT)
        call.z = part_of(device, call.z, 0, 1, index * most.cols, most.cols);
    if (call.operation != GFB_DEVICE_SCALE)
        call.y = part_of(device, call.y, 0, 1, index * most.cols, most.cols);
    return call;
}

/* An operand of a piece, packed into a slot. */
typedef struct packed {
    gfb_operand operand; /* in the pinned buffer */
    size_t start;        /* of it there, and of its copy on the device */
    size_t first, end;   /* of the bytes that it uses */
} packed;

/* Lay out z, x and y. Returns the bytes that they need. */
static size_t pack(const gfb_device *device, packed parts[3], const gfb_device_call *call,
                   uint8_t *pinned) {
    const gfb_operand operands[] = {call->z, call->x, call->y};
    size_t used = 0, size = 0;
    for (size_t i = 0; i < 3; i++) {
        gfb_operand dense = operands[i];
        dense.start = pinned ? pinned + used : NULL;
        dense.first = 0;
        dense.stride = dense.cols;
        const size_t span = gfb_operand_span(device, dense);
        parts[i] = (packed){dense, used, used + (span ? row_start(device, dense, 0, &size) : 0),
                            used + span};
        used += gfb_round_up(span, ALIGNMENT);
    }
    return used;
}

static gfb_status make_room(gfb_device *device, gfb_slot *slot, size_t bytes) {
    GFB_TRY(gfb_start_slot(device, slot));
    GFB_TRY(gfb_reserve(device, &slot->operands, bytes, slot->queue.stream));
    if (bytes <= slot->pinned_size) return GFB_OK;
    void *pinned = slot->pinned;
    slot->pinned = NULL, slot->pinned_size = 0;
    if (pinned) GFB_DRIVE(device, free_pinned(pinned), "freeing pinned memory");
    GFB_DRIVE(device, allocate_pinned(&pinned, bytes, 0), "pinning host memory");
    slot->pinned = pinned, slot->pinned_size = bytes;
    return GFB_OK;
}

static gfb_status send(gfb_device *device, gfb_slot *slot, gfb_device_call call) {
    gfb_operand *operands[] = {&call.z, &call.x, &call.y};
    packed parts[3];
    pack(device, parts, &call, slot->pinned);
    for (size_t i = 0; i < 3; i++) {
        const packed *part = &parts[i];
        if ((i > 0 || call.adding) && part->end > part->first) {
            copy_operand(device, part->operand, *operands[i], false);
            GFB_DRIVE(device,
                      upload(slot->operands.start + part->first, slot->pinned + part->first,
                             part->end - part->first, slot->queue.stream),
                      "receiving operands");
        }
        *operands[i] = part->operand;
        operands[i]->start = (uint8_t *)(uintptr_t)(slot->operands.start + part->start);
    }
    GFB_TRY(gfb_launch(device, &slot->queue, &call));
    GFB_DRIVE(device,
              download(slot->pinned + parts[0].first, slot->operands.start + parts[0].first,
                       parts[0].end - parts[0].first, slot->queue.stream),
              "sending results");
    return GFB_OK;
}

static gfb_status receive(gfb_device *device, gfb_slot *slot, gfb_device_call call, bool adding) {
    packed parts[3];
    pack(device, parts, &call, slot->pinned);
    GFB_DRIVE(device, wait(slot->queue.stream), "running kernels");
    copy_operand(device, call.z, parts[0].operand, adding);
    return GFB_OK;
}

static gfb_status pump(gfb_device *device, const cutting *plan) {
    for (size_t next = 0; next < plan->count + GFB_SLOTS; next++) {
        gfb_slot *slot = &device->slots[next % GFB_SLOTS];
        if (next >= GFB_SLOTS)
            GFB_TRY(receive(device, slot, piece_of(device, plan, next - GFB_SLOTS),
                            (next - GFB_SLOTS) % plan->deep > 0));
        if (next < plan->count) GFB_TRY(send(device, slot, piece_of(device, plan, next)));
    }
    return GFB_OK;
}

gfb_status gfb_stage(gfb_device *device, const gfb_device_call *call) {
    const cutting plan = cut(device, call);
    const gfb_device_call largest = piece_of(device, &plan, 0);
    packed parts[3];
    const size_t bytes = pack(device, parts, &largest, NULL),
                 slots = gfb_min(plan.count, GFB_SLOTS);
    for (size_t i = 0; i < slots; i++) GFB_TRY(make_room(device, &device->slots[i], bytes));
    const gfb_status status = pump(device, &plan);
    for (gfb_slot *slot = device->slots; slot < device->slots + slots; slot++) {
        if (status != GFB_OK) gfb_drain(device, slot->queue.stream);
        gfb_wipe(slot->pinned, bytes);
    }
    return status;
}
