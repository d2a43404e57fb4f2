/* The Chudnovsky method: evaluate A and B once, multiply small matrices place by place, and
 * interpolate C once. */
#include "arrays/maps.h"
#include "matrix/tiling.h"

typedef struct layout {
    const gfb_product *product;
    const gfb_backend *backend;
    gfb_evaluation_tiling cut;
    uint8_t *digits, *sums, *values, *cells, *elements, *planes, *lanes, *rest;
    size_t bytes;
} layout;

static layout lay_out(const gfb_product *product, uint8_t *scratch) {
    const gfb_matrix_plan *plan = product->plan;
    const size_t size = product->arithmetic->size;
    layout parts = {.product = product,
                    .backend = product->arithmetic->backend,
                    .cut = gfb_tile_for_evaluation(product)};
    gfb_carver carver = {scratch, 0};
    if (parts.cut.storing)
        parts.cut.left.tiles = gfb_carve(&carver, (size_t)gfb_left_bytes(&parts.cut.left, true));
    parts.digits = gfb_carve(&carver, parts.cut.blocks * parts.cut.digit_block);
    parts.sums = gfb_carve(&carver, parts.cut.blocks * parts.cut.sum_block);
    parts.values = gfb_carve(&carver, product->left ? 0 : parts.cut.left.value_bytes);
    parts.cells = gfb_carve(&carver, parts.cut.left.expanded ? 0 : parts.cut.left.map_bytes);
    parts.elements = gfb_carve(&carver, 2 * size * GFB_BLOCK);
    parts.planes = gfb_carve(&carver, size * GFB_BLOCK);
    parts.lanes = gfb_carve(&carver, 2 * plan->lanes * GFB_BLOCK);
    parts.rest = gfb_carve(
        &carver, gfb_max(gfb_left_scratch(&parts.cut.left), gfb_apply_scratch(&plan->decode)));
    parts.bytes = carver.used;
    return parts;
}

static size_t scratch_size(const gfb_product *product) {
    return lay_out(product, NULL).bytes;
}

/* One row of up to a block of columns, as a whole block of elements. */
GFB_INLINE const uint8_t *whole_block(const layout *parts, gfb_view row, size_t count) {
    const size_t size = parts->product->arithmetic->size;
    if (count == GFB_BLOCK && row.col_step == size) return gfb_entry(row, 0, 0);
    gfb_read_row(parts->elements, row, size, count, GFB_BLOCK);
    return parts->elements;
}

/* Rows of B lie too far apart for the hardware's prefetcher. */
static void prefetch_block(const uint8_t *elements, size_t size) {
    for (size_t at = 0; at < GFB_BLOCK * size; at += 64) __builtin_prefetch(elements + at, 0, 2);
}

/* Evaluate `depth` rows of up to one block of columns. */
GFB_INLINE void evaluate_right(const layout *parts, uint8_t *digits, gfb_view b, size_t depth,
                               size_t count) {
    const gfb_matrix_plan *plan = parts->product->plan;
    const gfb_backend *backend = parts->backend;
    const size_t size = parts->product->arithmetic->size, pitch = parts->cut.digit_pitch;
    if (plan->identity && plan->value_digits == 2 && count == GFB_BLOCK && b.col_step == 1 &&
        !b.listed) {
        backend->swap_nibbles((gfb_planes[]){{digits, GFB_BLOCK}, {digits + pitch, GFB_BLOCK}},
                              (gfb_planes[]){{gfb_entry(b, 0, 0), b.row_step}, {NULL, 0}}, depth);
        return;
    }
    for (size_t k = 0; k < depth; k += plan->cell_cols, digits += GFB_BLOCK) {
        gfb_planes rows[2] = {{NULL, GFB_BLOCK}, {NULL, GFB_BLOCK}};
        for (size_t j = 0; j < plan->cell_cols && k + j < depth; j++) {
            const uint8_t *elements = whole_block(parts, gfb_view_from(b, k + j, 0), count);
            if (k + j + 2 < depth && elements != parts->elements)
                prefetch_block(gfb_entry(b, k + j + 2, 0), size);
            rows[j].start =
                plan->identity ? (uint8_t *)elements : parts->lanes + j * plan->lanes * GFB_BLOCK;
            if (plan->identity) continue;
            backend->split(parts->planes, elements, size);
            if (gfb_digit_runs(plan) == plan->lanes)
                backend->map(&plan->encode[1], (gfb_planes){digits, pitch},
                             (gfb_planes){parts->planes, GFB_BLOCK}, false);
            else
                backend->apply(&plan->encode[1], rows[j].start, parts->planes, parts->rest);
        }
        if (gfb_digit_runs(plan) > plan->lanes)
            backend->swap_nibbles((gfb_planes[]){{digits, 2 * pitch}, {digits + pitch, 2 * pitch}},
                                  rows, plan->lanes);
        else if (plan->identity)
            memcpy(digits, rows[0].start, GFB_BLOCK);
    }
}

/* Write `height` rows of up to one block of columns. */
static void interpolate(const layout *parts, gfb_view c, uint8_t *sums, size_t height, size_t count,
                        bool adding) {
    const gfb_arithmetic *arithmetic = parts->product->arithmetic;
    const gfb_matrix_plan *plan = parts->product->plan;
    const gfb_backend *backend = parts->backend;
    const size_t size = arithmetic->size, pitch = parts->cut.sum_pitch, used = plan->decode.outputs;
    const bool in_place =
        count == GFB_BLOCK && c.col_step == size && (!adding || arithmetic->degree == 8 * size);
    const gfb_planes pair[2] = {{parts->lanes, GFB_BLOCK},
                                {parts->lanes + plan->lanes * GFB_BLOCK, GFB_BLOCK}};
    memset(parts->planes + used * GFB_BLOCK, 0, (size - used) * GFB_BLOCK);
    for (size_t row = 0; row < height; row++) {
        const gfb_view to = gfb_view_from(c, row, 0);
        uint8_t *own = sums + row / plan->cell_rows * GFB_BLOCK;
        if (plan->cell_rows == 1 && !plan->identity)
            for (size_t lane = 0; lane < plan->lanes; lane++)
                memcpy(gfb_plane(pair[0], lane), own + lane * pitch, GFB_BLOCK);
        if (plan->cell_rows == 2 && row % 2 == 0)
            backend->swap_nibbles(pair, (gfb_planes[]){{own, 2 * pitch}, {own + pitch, 2 * pitch}},
                                  plan->lanes);
        if (!plan->identity) {
            backend->apply(&plan->decode, parts->planes, pair[row % plan->cell_rows].start,
                           parts->rest);
            own = in_place ? gfb_entry(to, 0, 0) : parts->elements;
            backend->join(own, parts->planes, size, in_place && adding ? own : NULL);
        }
        if (own != gfb_entry(to, 0, 0))
            gfb_write_row(arithmetic, to, own, count, adding, parts->elements + size * GFB_BLOCK);
    }
}

/* The part of B that is held. */
typedef struct slab {
    size_t k, depth, col, width;
} slab;

/* Add one tile of A times its rows of the slab to the sums. */
static void multiply_tile(const layout *parts, slab at, size_t row, size_t k) {
    const gfb_product *product = parts->product;
    const gfb_matrix_plan *plan = product->plan;
    const gfb_left *left = &parts->cut.left;
    gfb_map map = gfb_left_map(left, product->first_row + row, k);
    uint8_t *stored =
        left->tiles ? gfb_left_tile(left, product->first_row + row, k) : parts->values;
    uint8_t *digits = parts->digits + (k - at.k) / plan->cell_cols * GFB_BLOCK;
    if (!left->tiles) gfb_left_evaluate(left, stored, product->a, row, k, parts->rest);
    for (size_t i = 0; i < plan->places * plan->value_digits; i++) {
        const size_t digit = i & (plan->value_digits - 1),
                     place = plan->value_digits == 2 ? i / 2 : i;
        map.cells = left->expanded ? stored + i * left->map_bytes : parts->cells;
        if (!left->expanded) gfb_left_expand(left, &map, stored, place, digit);
        for (size_t block = 0; block * GFB_BLOCK < at.width; block++)
            parts->backend->map(
                &map,
                (gfb_planes){parts->sums + block * parts->cut.sum_block +
                                 place * parts->cut.sum_pitch,
                             GFB_BLOCK},
                (gfb_planes){digits + block * parts->cut.digit_block + i * parts->cut.digit_pitch,
                             GFB_BLOCK},
                digit || k > at.k);
    }
}

static void multiply_slab(const layout *parts, slab at) {
    const gfb_product *product = parts->product;
    for (size_t block = 0, col = 0; col < at.width; block++, col += GFB_BLOCK)
        evaluate_right(parts, parts->digits + block * parts->cut.digit_block,
                       gfb_view_from(product->b, at.k, at.col + col), at.depth,
                       gfb_min(GFB_BLOCK, at.width - col));
    for (size_t row = 0; row < product->rows; row += parts->cut.left.height) {
        for (size_t k = at.k; k < at.k + at.depth; k += parts->cut.left.depth)
            multiply_tile(parts, at, row, k);
        for (size_t block = 0, col = 0; col < at.width; block++, col += GFB_BLOCK)
            interpolate(parts, gfb_view_from(product->c, row, at.col + col),
                        parts->sums + block * parts->cut.sum_block,
                        gfb_min(parts->cut.left.height, product->rows - row),
                        gfb_min(GFB_BLOCK, at.width - col), product->adding || at.k);
    }
}

static gfb_floor run(const gfb_product *product, uint8_t *scratch) {
    const layout parts = lay_out(product, scratch);
    const size_t width = parts.cut.blocks * GFB_BLOCK,
                 used = product->plan->places * parts.cut.sum_pitch;
    if (parts.cut.storing) gfb_left_store(&parts.cut.left, product->a, parts.values, parts.rest);
    /* An odd last place has no partner. */
    for (size_t block = 0; block < parts.cut.blocks; block++)
        memset(parts.sums + block * parts.cut.sum_block + used, 0, parts.cut.sum_block - used);
    for (size_t col = 0; col < product->cols; col += width)
        for (size_t k = 0; k < product->inner; k += parts.cut.depth)
            multiply_slab(&parts, (slab){k, gfb_min(parts.cut.depth, product->inner - k), col,
                                         gfb_min(width, product->cols - col)});
    return gfb_floor_here(GFB_HELPER_STACK + GFB_BLOCK_FRAMES);
}

const gfb_matrix_algorithm gfb_by_evaluation = {scratch_size, run, 2, GFB_BLOCK};
