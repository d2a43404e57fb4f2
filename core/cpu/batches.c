/* Many matrix products of one shape. */
#include "choose/lazy_tables.h"
#include "cpu/cpu.h"

typedef struct job {
    gfb_batch batch;
    gfb_route route; /* it has no algorithm if the products go side by side */
    uint8_t *scratch;
    size_t scratch_size; /* for each share */
} job;

static gfb_product item_for(const job *work, size_t index) {
    const gfb_product item = gfb_batch_item(&work->batch, index);
    gfb_product turned = work->route.transposed ? gfb_product_transposed(&item) : item;
    turned.plan = item.plan;
    return turned;
}

static gfb_floor run_share(void *context, gfb_share share) {
    const job *work = context;
    uint8_t *scratch = work->scratch + share.index * work->scratch_size;
    if (!work->route.algorithm) {
        gfb_batch part = work->batch;
        part.first = gfb_batch_item(&part, share.first), part.count = share.count;
        return gfb_side_by_side(&part, scratch);
    }
    gfb_floor floor = GFB_NOTHING_TO_WIPE;
    for (size_t i = share.first; i < share.first + share.count; i++) {
        const gfb_product item = item_for(work, i);
        gfb_lower(&floor, work->route.algorithm->run(&item, scratch));
    }
    return floor;
}

gfb_status gfb_cpu_matmul_batch(const gfb_field *field, const gfb_batch *given) {
    job work = {.batch = gfb_batch_upright(given)};
    const gfb_batch *batch = &work.batch;
    gfb_product *shape = &work.batch.first;
    double cycles = (double)(shape->rows * shape->inner) * field->arithmetic.mul.cycles;
    if (gfb_suits_side_by_side(batch)) {
        work.scratch_size = gfb_side_by_side_scratch(batch);
    } else {
        GFB_TRY(gfb_route_choose(&work.route, field, shape, false));
        const gfb_matrix_algorithm *algorithm = work.route.algorithm;
        if (algorithm == &gfb_by_evaluation)
            GFB_TRY(gfb_field_matrix_plan(&shape->plan, field, work.route.lane_field));
        const gfb_product item = item_for(&work, 0);
        // NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a chosen route has an algorithm
        work.scratch_size = algorithm->scratch(&item);
        cycles = work.route.cycles;
    }
    const unsigned threads =
        gfb_useful_threads(field->info.threads, batch->count, cycles * (double)shape->cols);
    gfb_arena arena = {0};
    work.scratch_size = gfb_round_up(work.scratch_size, 64);
    GFB_NEED(work.scratch =
                 gfb_arena_reserve(&arena, gfb_min(threads, batch->count), work.scratch_size));
    gfb_parallel(threads, batch->count, work.route.algorithm ? 1 : GFB_BLOCK, run_share, &work);
    gfb_arena_wipe(&arena);
    return GFB_OK;
}
