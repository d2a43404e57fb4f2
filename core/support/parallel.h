/* Fork and join. Threads last for one call, so there is no pool for fork() to break. */
#ifndef GFB_SUPPORT_PARALLEL_H
#define GFB_SUPPORT_PARALLEL_H

#include "support/stack.h"

/* A share of some work: the items from `first` to `first + count`. */
typedef struct gfb_share {
    size_t first, count;
    unsigned index;
} gfb_share;

/* Each thread wipes its own stack, down to the floor that its task returns. */
typedef gfb_floor gfb_task(void *context, gfb_share share);

/* How many of `threads` are worth starting for work of so many cycles. */
unsigned gfb_threads_for(unsigned threads, double cycles);

/* Likewise, for `count` items that each take about `cycles`. */
static inline unsigned gfb_useful_threads(unsigned threads, size_t count, double cycles) {
    return threads == 1 ? 1 : gfb_threads_for(threads, (double)count * cycles);
}

/* The items in each share but the last, as gfb_parallel() cuts them. */
size_t gfb_share_size(unsigned threads, size_t count, size_t grain);

/* Run `task` on at most `threads` shares of `count` items, cut at multiples of `grain`. A share
 * whose thread cannot be started runs on the caller's. */
void gfb_parallel(unsigned threads, size_t count, size_t grain, gfb_task *task, void *context);

#endif
