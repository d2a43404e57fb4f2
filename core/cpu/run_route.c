/* Gives a matrix algorithm its scratch and its threads. */
#include <stdlib.h>

#include "choose/lazy_tables.h"
#include "choose/matrix_costs.h"
#include "cpu/cpu.h"
#include "matrix/left.h"

enum { MOST_STACK_SCRATCH = 16 << 10 };

typedef struct job {
    const gfb_matrix_algorithm *algorithm;
    const gfb_product *product;
    bool by_rows;
    uint8_t *scratch;
    size_t scratch_size; /* for each share */
} job;

static gfb_product part_of(const job *work, gfb_share share) {
    gfb_product part = *work->product;
    if (work->by_rows) {
        part.c = gfb_view_from(part.c, share.first, 0);
        part.a = gfb_view_from(part.a, share.first, 0);
        part.rows = share.count;
        part.first_row = part.left || part.row_cells ? share.first : 0;
    } else {
        part.c = gfb_view_from(part.c, 0, share.first);
        part.b = gfb_view_from(part.b, 0, share.first);
        part.cols = share.count;
    }
    return part;
}

static gfb_floor run_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_product part = part_of(work, share);
    uint8_t *scratch = work->scratch + share.index * work->scratch_size;
    const gfb_floor floor = work->algorithm->run(&part, scratch);
    gfb_wipe(scratch, work->scratch_size);
    return floor;
}

static size_t extent(const job *work) {
    return work->by_rows ? work->product->rows : work->product->cols;
}

static size_t grain(const job *work) {
    if (!work->by_rows) return work->algorithm->col_grain;
    return work->product->left ? work->product->left->height : work->algorithm->row_grain;
}

static gfb_product first_part(const job *work, unsigned threads) {
    return part_of(work, (gfb_share){0, gfb_share_size(threads, extent(work), grain(work)), 0});
}

static gfb_status run_on_heap(const gfb_matrix_algorithm *algorithm, const gfb_product *product,
                              unsigned threads) {
    job work = {.algorithm = algorithm, .product = product};
    gfb_product first = first_part(&work, threads);
    if (threads > 1) {
        const job across = {.algorithm = algorithm, .product = product, .by_rows = true};
        const gfb_product other = first_part(&across, threads);
        if (gfb_matrix_cycles(algorithm, &other) < gfb_matrix_cycles(algorithm, &first))
            work = across, first = other;
    }
    const size_t each = work.by_rows ? first.rows : first.cols,
                 shares = gfb_divide_up(extent(&work), each);
    const gfb_product last =
        part_of(&work, (gfb_share){(shares - 1) * each, extent(&work) - (shares - 1) * each, 0});
    work.scratch_size =
        gfb_max(algorithm->scratch(&first), shares > 1 ? algorithm->scratch(&last) : 0);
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

__attribute__((noinline)) static gfb_floor run_on_stack(const gfb_matrix_algorithm *algorithm,
                                                        const gfb_product *product, size_t bytes) {
    GFB_SCRATCH(scratch, bytes);
    return algorithm->run(product, scratch);
}

gfb_status gfb_route_run(const gfb_field *field, const gfb_route *route,
                         const gfb_product *product) {
    const gfb_matrix_algorithm *algorithm = route->algorithm;
    const unsigned threads = gfb_useful_threads(field->info.threads, product->cols, route->cycles);
    gfb_product turned = route->transposed ? gfb_product_transposed(product) : *product;
    if (algorithm == &gfb_by_evaluation)
        GFB_TRY(gfb_field_matrix_plan(&turned.plan, field, route->lane_field));
    turned.left = turned.plan ? gfb_left_for(turned.left, turned.plan) : NULL;
    if (algorithm != &gfb_by_rows) turned.row_cells = NULL;
    const size_t bytes = threads == 1 ? algorithm->scratch(&turned) : SIZE_MAX;
    /* The maps of long elements need the stack themselves. */
    if (bytes > (field->arithmetic.size > 16 ? MOST_STACK_SCRATCH / 4 : MOST_STACK_SCRATCH))
        return run_on_heap(algorithm, &turned, threads);
    gfb_wipe_stack(run_on_stack(algorithm, &turned, bytes));
    return GFB_OK;
}
