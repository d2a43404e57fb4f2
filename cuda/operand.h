/* Where the rows and parts of an operand lie. */
#ifndef GFB_CUDA_OPERAND_H
#define GFB_CUDA_OPERAND_H

#include "device_call.h"

struct gfb_device;

/* Where a row starts. *size becomes that of its items. */
uint8_t *gfb_operand_row(const struct gfb_device *device, gfb_operand operand, size_t row,
                         size_t *size);

/* The bytes from an operand's start to its end. Not for listed rows. */
size_t gfb_operand_span(const struct gfb_device *device, gfb_operand operand);

/* Up to so many rows and columns. Values keep all their places. */
gfb_operand gfb_part_of(const struct gfb_device *device, gfb_operand whole, size_t row, size_t rows,
                        size_t col, size_t cols);

#endif
