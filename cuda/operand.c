#include "session.h"

uint8_t *gfb_operand_row(const gfb_device *device, gfb_operand operand, size_t row, size_t *size) {
    *size = device->host.info.element_size;
    uintptr_t offset =
        operand.listed ? (uintptr_t)operand.listed[row] : row * operand.stride * *size;
    if (operand.values) {
        const gfb_place_info place = device->stages->places[operand.first_place + row];
        *size = place.size;
        offset = place.offset * operand.stride + place.size * operand.first;
    }
    return (uint8_t *)((uintptr_t)operand.start + offset);
}

size_t gfb_operand_span(const gfb_device *device, gfb_operand operand) {
    if (!operand.rows || !operand.cols) return 0;
    size_t size = 0;
    const uintptr_t last = (uintptr_t)gfb_operand_row(device, operand, operand.rows - 1, &size);
    return last - (uintptr_t)operand.start + operand.cols * size;
}

gfb_operand gfb_part_of(const gfb_device *device, gfb_operand whole, size_t row, size_t rows,
                        size_t col, size_t cols) {
    if (!whole.rows || !whole.cols) return whole;
    whole.cols = gfb_min(cols, whole.cols - col);
    if (whole.values) return whole.first += col, whole;
    const size_t skipped = (whole.listed ? 0 : row * whole.stride) + col;
    whole.start = (uint8_t *)((uintptr_t)whole.start + skipped * device->host.info.element_size);
    if (whole.listed) whole.listed += row;
    whole.rows = gfb_min(rows, whole.rows - row);
    return whole;
}
