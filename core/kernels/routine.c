#include "kernels/routine.h"

gfb_floor gfb_run_in_two(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                         size_t count, const uint8_t *factor) {
    const gfb_routine *routine = context;
    const size_t whole = count & ~(routine->grain - 1), at = whole * routine->size;
    gfb_floor floor = routine->kernel(routine->context, z, x, y, whole, factor);
    gfb_lower(&floor, gfb_run(routine, routine->summing ? z : z + at, x + at, y ? y + at : NULL,
                              count - whole, factor));
    return floor;
}
