#include "staging.h"

#include "arrays/copy.h"
#include "launch.h"
#include "residence.h"

enum {
    ALIGNMENT = 256,
    ROW_GRAIN = 16, /* items: the tuned kernels want rows that are aligned so */
    LONG_ROW = 4096 /* bytes that repay a copy of their own */
};

static void copy_operand(const gfb_device *device, gfb_operand to, gfb_operand from, bool adding) {
    for (size_t row = 0, size = 0; row < from.rows && from.cols; row++) {
        uint8_t *target = gfb_operand_row(device, to, row, &size);
        const uint8_t *source = gfb_operand_row(device, from, row, &size);
        if (adding)
            gfb_add_bytes(target, target, source, from.cols * size);
        else
            memcpy(target, source, from.cols * size);
    }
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
        if (plan.piece.cols < call->z.cols && plan.piece.cols > ROW_GRAIN)
            plan.piece.cols -= plan.piece.cols % ROW_GRAIN;
        plan.across = gfb_divide_up(call->z.cols, plan.piece.cols);
        plan.deep = gfb_max(1, gfb_divide_up(call->x.cols, plan.piece.inner));
        plan.count = gfb_divide_up(call->z.rows, plan.piece.rows) * plan.across * plan.deep;
        return plan;
    }
    gfb_operand column = call->z.values ? call->z : call->x;
    column.first = 0, column.cols = column.stride = 1;
    const size_t most = gfb_max(1, room / 3 / gfb_max(size, gfb_operand_span(device, column)));
    plan.piece.rows = SIZE_MAX;
    plan.piece.cols = most - most % (most > GFB_CUDA_SLICED_TILE ? GFB_CUDA_SLICED_TILE
                                     : most > ROW_GRAIN          ? ROW_GRAIN
                                                                 : 1);
    plan.count = gfb_max(1, gfb_divide_up(call->x.cols, plan.piece.cols));
    if (gfb_gives_one(call->operation) && call->operation != GFB_DEVICE_HORNER)
        plan.deep = plan.count;
    return plan;
}

static gfb_device_call piece_of(const gfb_device *device, const cutting *plan, size_t index) {
    gfb_device_call call = *plan->whole;
    const gfb_tile_shape most = plan->piece;
    if (call.operation == GFB_DEVICE_MATMUL) {
        const size_t k = index % plan->deep * most.inner,
                     col = index / plan->deep % plan->across * most.cols;
        const size_t row = index / plan->deep / plan->across * most.rows;
        call.z = gfb_part_of(device, call.z, row, most.rows, col, most.cols);
        call.x = gfb_part_of(device, call.x, row, most.rows, k, most.inner);
        call.y = gfb_part_of(device, call.y, k, most.inner, col, most.cols);
        call.adding &= k == 0;
        return call;
    }
    call.x = gfb_part_of(device, call.x, 0, most.rows, index * most.cols, most.cols);
    if (!gfb_gives_one(call.operation))
        call.z = gfb_part_of(device, call.z, 0, most.rows, index * most.cols, most.cols);
    if (!gfb_takes_one(call.operation))
        call.y = gfb_part_of(device, call.y, 0, most.rows, index * most.cols, most.cols);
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
        dense.first = 0, dense.listed = NULL;
        const bool padded =
            dense.values || (call->operation == GFB_DEVICE_MATMUL && dense.cols > ROW_GRAIN);
        dense.stride = gfb_round_up(dense.cols, padded ? ROW_GRAIN : 1);
        const size_t span = gfb_operand_span(device, dense);
        const uintptr_t first =
            (uintptr_t)(span ? gfb_operand_row(device, dense, 0, &size) : dense.start);
        parts[i] = (packed){dense, used, used + (first - (uintptr_t)dense.start), used + span};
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

/* The operand as one row, if its rows lie end to end both there and in the slot. */
static gfb_operand joined(gfb_operand operand, const packed *part) {
    const bool dense = !operand.values && !operand.listed && operand.stride == operand.cols &&
                       part->operand.stride == operand.cols;
    return dense ? gfb_elements_at(operand.start, operand.rows * operand.cols) : operand;
}

static gfb_status can_go_straight(gfb_device *device, bool *straight, gfb_operand operand) {
    *straight = true;
    for (size_t row = 0, size = 0; *straight && row < operand.rows; row++) {
        const uint8_t *start = gfb_operand_row(device, operand, row, &size);
        *straight = operand.cols * size >= LONG_ROW;
        if (*straight) GFB_TRY(gfb_is_pinned(device, straight, start, operand.cols * size));
    }
    return GFB_OK;
}

/* Queue a copy between the host and the device's side of the slot. */
static gfb_status transfer(gfb_device *device, const gfb_slot *slot, uint8_t *host, size_t offset,
                           size_t bytes, bool uploading) {
    const gfb_address memory = slot->operands.start + offset;
    if (uploading)
        GFB_DRIVE(device, upload(memory, host, bytes, slot->queue.stream), "receiving operands");
    if (!uploading)
        GFB_DRIVE(device, download(host, memory, bytes, slot->queue.stream), "sending results");
    return GFB_OK;
}

/* *straight says whether it may, and then whether it did, go without the pinned buffer. */
static gfb_status move(gfb_device *device, gfb_slot *slot, gfb_operand operand, const packed *part,
                       bool uploading, bool *straight) {
    const gfb_operand rows = joined(operand, part);
    if (part->end == part->first) return GFB_OK;
    if (*straight) GFB_TRY(can_go_straight(device, straight, rows));
    for (size_t row = 0, size = 0; *straight && row < rows.rows; row++) {
        const size_t offset =
            (size_t)(gfb_operand_row(device, part->operand, row, &size) - slot->pinned);
        uint8_t *start = gfb_operand_row(device, rows, row, &size);
        GFB_TRY(transfer(device, slot, start, offset, rows.cols * size, uploading));
    }
    if (*straight) return GFB_OK;
    slot->dirty = gfb_max(slot->dirty, part->end);
    if (uploading) copy_operand(device, part->operand, operand, false);
    return transfer(device, slot, slot->pinned + part->first, part->first, part->end - part->first,
                    uploading);
}

/* The padding between the rows of the results comes back with them, so it is cleared. */
static gfb_status send(gfb_device *device, gfb_slot *slot, const gfb_device_call *call,
                       bool whole_sums) {
    gfb_device_call there = *call;
    gfb_operand *operands[] = {&there.z, &there.x, &there.y};
    packed parts[3];
    pack(device, parts, call, slot->pinned);
    if (parts->operand.stride != call->z.cols)
        GFB_DRIVE(device,
                  fill(slot->operands.start + parts->first, 0, parts->end - parts->first,
                       slot->queue.stream),
                  "clearing a buffer");
    for (size_t i = 0; i < 3; i++) {
        if (i > 0 || call->adding)
            GFB_TRY(move(device, slot, *operands[i], &parts[i], true, &(bool){true}));
        *operands[i] = parts[i].operand;
        operands[i]->start = operands[i]->rows
                                 ? (uint8_t *)(uintptr_t)(slot->operands.start + parts[i].start)
                                 : NULL;
    }
    GFB_TRY(gfb_launch(device, &slot->queue, &there));
    slot->straight = whole_sums;
    return move(device, slot, call->z, parts, false, &slot->straight);
}

static gfb_status receive(gfb_device *device, gfb_slot *slot, gfb_device_call call, bool adding) {
    packed parts[3];
    pack(device, parts, &call, slot->pinned);
    GFB_DRIVE(device, wait(slot->queue.stream), "running kernels");
    if (!slot->straight) copy_operand(device, call.z, parts[0].operand, adding);
    return GFB_OK;
}

static gfb_status pump(gfb_device *device, const cutting *plan, size_t slots) {
    for (size_t next = 0; next < plan->count + slots; next++) {
        gfb_slot *slot = &device->slots[next % slots];
        if (next >= slots)
            GFB_TRY(receive(device, slot, piece_of(device, plan, next - slots),
                            (next - slots) % plan->deep > 0));
        if (next >= plan->count) continue;
        const gfb_device_call piece = piece_of(device, plan, next);
        GFB_TRY(send(device, slot, &piece, plan->deep == 1));
    }
    return GFB_OK;
}

/* Each piece of Horner's rule needs the state that the last one left, so they share a slot. */
gfb_status gfb_stage(gfb_device *device, const gfb_device_call *call) {
    const cutting plan = cut(device, call);
    const gfb_device_call largest = piece_of(device, &plan, 0);
    packed parts[3];
    const size_t bytes = pack(device, parts, &largest, NULL),
                 slots = gfb_min(plan.count, call->operation == GFB_DEVICE_HORNER ? 1 : GFB_SLOTS);
    for (size_t i = 0; i < slots; i++) GFB_TRY(make_room(device, &device->slots[i], bytes));
    const gfb_status status = pump(device, &plan, slots);
    for (gfb_slot *slot = device->slots; slot < device->slots + slots; slot++) {
        if (status != GFB_OK) gfb_drain(device, slot->queue.stream);
        gfb_wipe(slot->pinned, slot->dirty);
        slot->dirty = 0;
    }
    return status;
}
