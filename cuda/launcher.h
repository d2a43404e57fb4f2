/* Queues one kernel at a time, on arrays in device memory. */
#ifndef GFB_CUDA_LAUNCHER_H
#define GFB_CUDA_LAUNCHER_H

#include "session.h"

typedef struct gfb_launcher {
    gfb_device *device;
    gfb_queue *queue;
    size_t size; /* of an element */
} gfb_launcher;

typedef struct gfb_blocks {
    size_t x, y, z;
    unsigned threads;
} gfb_blocks;

/* A thread for each item, in each of `rows` rows. */
static inline gfb_blocks gfb_all_blocks(uint64_t items, size_t rows) {
    return (gfb_blocks){(size_t)((items + GFB_CUDA_THREADS - 1) / GFB_CUDA_THREADS), rows, 1,
                        GFB_CUDA_THREADS};
}

/* Likewise, or as many as one launch may have, for a kernel whose threads then go round again. */
gfb_blocks gfb_blocks_for(const gfb_launcher *self, uint64_t items);

gfb_status gfb_run_kernel(const gfb_launcher *self, gfb_module module, const char *name,
                          gfb_blocks blocks, const void *arguments, size_t bytes);

#define GFB_RUN(self, module, name, blocks, in)                                                    \
    gfb_run_kernel(self, module, name, blocks, &(in), sizeof(in))

/* The start of the queue's scratch for one use, which now has at least so many bytes. */
gfb_status gfb_scratch(const gfb_launcher *self, gfb_address *start, gfb_scratch_use use,
                       size_t bytes);

/* Queue a copy of a few bytes from the host, which may change them as soon as this returns. */
gfb_status gfb_send(const gfb_launcher *self, gfb_address to, const void *bytes, size_t count);

/* The largest power of two that is at most `most`, or 1. */
static inline size_t gfb_power_within(size_t most) {
    return (size_t)1 << gfb_degree_var(most | 1);
}

static inline gfb_address gfb_address_of(gfb_operand operand) {
    return (uintptr_t)operand.start;
}

/* A set of tables, with a call's arrays. */
gfb_kernel_arguments gfb_with_operands(gfb_kernel_arguments tables, const gfb_device_call *call);

/* As gfb_kernel_strided, before it is packed. z's `col` and `term` are not used. */
typedef struct gfb_strided {
    gfb_kernel_walk z, x, y;
    size_t rows, cols, terms;
    unsigned block_shift;
    bool adding;
    uint32_t cleared; /* the bits of each word that gfb_run_sums() leaves out of x's sum */
} gfb_strided;

typedef gfb_status gfb_strided_kernel(const gfb_launcher *self, const gfb_strided *job);

gfb_strided_kernel gfb_run_sums, gfb_run_products;

/* A job's sums in `count` shares, of which share i takes terms i, i + count, ... The shares take
 * the place of the job's one row, or of its one column. */
typedef enum gfb_share_axis { GFB_SHARES_AS_ROWS, GFB_SHARES_AS_COLS } gfb_share_axis;
gfb_status gfb_run_shares(const gfb_launcher *self, gfb_strided_kernel *kernel, gfb_strided job,
                          size_t count, gfb_share_axis axis);

/* Elements that lie end to end, along a row. */
static inline gfb_kernel_walk gfb_along(const gfb_launcher *self, gfb_address start) {
    return (gfb_kernel_walk){.start = start, .col = self->size};
}

/* z = x, or z += x. With no x, that is zero. */
gfb_status gfb_copy_elements(const gfb_launcher *self, gfb_address z, gfb_address x, size_t count,
                             bool adding);

/* Likewise for matrices, where an x of no rows is zero. Listed rows take a launch each. */
gfb_status gfb_copy_matrix(const gfb_launcher *self, gfb_operand z, gfb_operand x, bool adding);

#endif
