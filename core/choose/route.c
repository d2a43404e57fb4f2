#include "choose/route.h"

#include <stdlib.h>

#include "field/lazy_tables.h"
#include "matrix/left.h"
#include "support/parallel.h"

static void consider(gfb_route *best, const gfb_matrix_algorithm *algorithm,
                     const gfb_product *product, gfb_lane_field lane_field) {
    const double cycles = algorithm->cycles(product);
    if (cycles < best->cycles) *best = (gfb_route){algorithm, *product, lane_field, cycles};
}

static gfb_status consider_plans(gfb_route *best, const gfb_field *field, gfb_product product) {
    const gfb_left *left = product.left;
    for (gfb_lane_field lane_field = GFB_IN_GF256; lane_field <= GFB_IN_GF16; lane_field++) {
        GFB_TRY(gfb_field_matrix_plan_shape(&product.plan, field, lane_field));
        product.left = left && left->plan->cell_rows == product.plan->cell_rows ? left : NULL;
        if (product.plan->places && gfb_least_evaluated_cycles(&product) < best->cycles)
            consider(best, &gfb_by_evaluation, &product, lane_field);
    }
    return GFB_OK;
}

/* Each row of B and of C value_digits, as a whole block at least, through a map no smaller than
 * square.
 */
static double least_coding_cycles(const gfb_field *field, const gfb_product *product) {
    const double bytes = (double)field->info.degree / 8;
    return GFB_BLOCK * (12 + field->settings.backend.costs.cell * bytes * bytes *
                                 ((double)product->inner + (double)product->rows));
}

gfb_status gfb_route_choose(gfb_route *route, const gfb_field *field, const gfb_product *product,
                            bool upright) {
    const gfb_method method = field->settings.method;

    *route = (gfb_route){&gfb_by_dots, *product, GFB_IN_GF256, gfb_by_dots.cycles(product)};
    for (size_t turn = 0; turn < (upright || product->rows <= product->cols ? 1 : 2); turn++) {
        const gfb_product turned = turn ? gfb_product_transposed(product) : *product;
        if (method != GFB_CHUDNOVSKY) consider(route, &gfb_by_clmul, &turned, GFB_IN_GF256);
        if (method != GFB_DIRECT && route->cycles > least_coding_cycles(field, &turned))
            GFB_TRY(consider_plans(route, field, turned));
    }
    return GFB_OK;
}

typedef struct job {
    gfb_route route;
    bool by_rows;
    uint8_t *scratch;
    size_t scratch_size; /* for each share */
} job;

static gfb_product part_of(const job *work, gfb_share share) {
    gfb_product part = work->route.product;
    if (work->by_rows) {
        part.c = gfb_view_from(part.c, share.first, 0);
        part.a = gfb_view_from(part.a, share.first, 0);
        part.rows = share.count;
        part.first_row = part.left ? share.first : 0;
    } else {
        part.c = gfb_view_from(part.c, 0, share.first);
        part.b = gfb_view_from(part.b, 0, share.first);
        part.cols = share.count;
    }
    return part;
}

static void run_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_product part = part_of(work, share);
    uint8_t *scratch = work->scratch + share.index * work->scratch_size;
    work->route.algorithm->run(&part, scratch);
    gfb_release_scratch(scratch, work->scratch_size, gfb_max(part.arithmetic->size, 16));
}

static size_t extent(const job *work) {
    return work->by_rows ? work->route.product.rows : work->route.product.cols;
}

static size_t grain(const job *work) {
    const gfb_route *route = &work->route;
    if (work->by_rows)
        return route->algorithm == &gfb_by_evaluation && route->product.left
                   ? route->product.left->height
                   : 2;
    return route->algorithm == &gfb_by_evaluation ? GFB_BLOCK
           : route->algorithm == &gfb_by_dots     ? 1
                                                  : GFB_DIRECT_GRAIN;
}

static gfb_product first_part(const job *work, unsigned threads) {
    return part_of(work, (gfb_share){0, gfb_share_size(threads, extent(work), grain(work)), 0});
}

gfb_status gfb_route_run(const gfb_field *field, gfb_route route) {
    if (route.algorithm == &gfb_by_evaluation)
        GFB_TRY(gfb_field_matrix_plan(&route.product.plan, field, route.lane_field));
    const unsigned threads = gfb_useful_threads(field->info.threads, route.cycles);
    job work = {.route = route};
    gfb_product first = first_part(&work, threads);
    if (threads > 1) {
        const job across = {.route = route, .by_rows = true};
        const gfb_product other = first_part(&across, threads);
        if (route.algorithm->cycles(&other) < route.algorithm->cycles(&first))
            work = across, first = other;
    }
    const size_t each = work.by_rows ? first.rows : first.cols,
                 shares = gfb_divide_up(extent(&work), each);
    const gfb_product last =
        part_of(&work, (gfb_share){(shares - 1) * each, extent(&work) - (shares - 1) * each, 0});
    work.scratch_size =
        gfb_max(route.algorithm->scratch(&first), shares > 1 ? route.algorithm->scratch(&last) : 0);
    size_t bytes = 0;
    uint8_t *memory =
        __builtin_mul_overflow(shares, work.scratch_size + 64, &bytes) ? NULL : malloc(bytes);
    if (!memory)
        return GFB_FAIL(
            GFB_ERR_MEMORY,
            "Out of memory: the matrix product needs %zu bytes for each of %zu threads.",
            work.scratch_size, shares);
    work.scratch = memory + (0 - (uintptr_t)memory) % 64;
    gfb_parallel(threads, extent(&work), grain(&work), run_share, &work);
    free(memory);
    return GFB_OK;
}
