#include "choose/by_length.h"

#include "arrays/maps.h"

enum { LONGEST_COMPARED = 1 << 16 };

gfb_status gfb_offer(gfb_arena *arena, gfb_routine *routine, gfb_routine rival) {
    if (rival.cycles >= routine->cycles) return GFB_OK;
    rival.least = 0;
    size_t count = 1;
    while (count < LONGEST_COMPARED &&
           gfb_call_cycles(&rival, count) > gfb_call_cycles(routine, count))
        count += 1 + count / 4;
    if (count > 1) {
        GFB_NEED(rival.shorter = gfb_arena_copy(arena, routine, sizeof *routine));
        rival.least = count;
    }
    *routine = rival;
    return GFB_OK;
}

gfb_routine gfb_costed_transform(const gfb_costs *costs, const gfb_transform *transform) {
    const gfb_routine routine = gfb_transform_routine(transform);
    const size_t scratch = GFB_BLOCK * transform->size + gfb_apply_scratch(&transform->map);
    return gfb_costing(routine, routine.grain == GFB_BLOCK ? gfb_block_overhead(scratch) : 0,
                       gfb_transform_cycles(costs, transform));
}

gfb_status gfb_choose_map(gfb_arena *arena, gfb_routine *routine, const gfb_costs *costs,
                          const gfb_linear *linear, size_t blocks_held) {
    GFB_TRY(gfb_bit_map_new(arena, routine, costs->backend, linear));
    *routine = gfb_costing(*routine, GFB_CALL_CYCLES,
                           gfb_bit_map_cycles(costs, linear->inputs, linear->outputs));
    const gfb_transform shape =
        gfb_transform_shape(costs->backend, linear->inputs, linear->outputs);
    const size_t block = GFB_BLOCK * shape.size;
    const size_t stack = (blocks_held + 1) * block + gfb_max(shape.map.inputs * GFB_BLOCK, block);
    if (costs->small_stack && stack > GFB_SMALL_STACK) return GFB_OK;
    const gfb_transform *transform = NULL;
    GFB_TRY(gfb_transform_new(arena, &transform, costs->backend, linear));
    GFB_TRY(gfb_offer(arena, routine, gfb_costed_transform(costs, transform)));
    /* Padding to a block takes two more. */
    if (costs->small_stack && stack + 2 * block > GFB_SMALL_STACK && routine->shorter)
        routine->least = gfb_max(routine->least, GFB_BLOCK);
    return GFB_OK;
}
