/* The Chudnovsky method: evaluate A and B once, multiply small matrices place by place, and
 * interpolate C once. A panel of B is evaluated and held while all of A's tiles pass over it. */
#include "arrays/maps.h"
#include "matrix/in_place.h"

enum {
    PANEL_BYTES = 8 << 20,       /* B's digits */
    SUM_BYTES = 2 << 20,         /* the sums for one row of tiles */
    OWN_CELL_BYTES = 4 << 20,    /* all of A's cells are kept, if they take less than this */
    CACHED_CELL_BYTES = 1 << 19, /* and below this, B may as well pass by one block at a time */
    MOST_BLOCKS = 8
};

typedef struct layout {
    const gfb_product *product;
    const gfb_backend *backend;
    gfb_left left;
    bool storing;                  /* `left.tiles` is in the scratch, and has yet to be filled */
    size_t depth, blocks;          /* of a panel of B: rows, and blocks of columns */
    size_t digit_pitch, sum_pitch; /* from one place's or pass's planes to the next one's */
    size_t digit_block, sum_block; /* from one block's to the next one's */
    uint8_t *digits, *sums, *values, *cells, *elements, *planes, *lanes, *rest;
    size_t bytes;
} layout;

/* Runs of digits, for each block of a panel. */
static size_t digit_runs(const gfb_matrix_plan *plan) {
    return gfb_sum_planes(plan) * plan->value_digits;
}

static void choose_panel(layout *parts) {
    const gfb_product *product = parts->product;
    const gfb_matrix_plan *plan = product->plan;
    const gfb_left *left = &parts->left;
    const size_t all_blocks = gfb_divide_up(product->cols, GFB_BLOCK);
    const size_t tile_digits = digit_runs(plan) * (left->depth / plan->cell_cols + 1) * GFB_BLOCK;
    const size_t tiles = gfb_divide_up(product->inner, left->depth);
    const double cell_bytes = gfb_left_bytes(left, true);
    /* Odd numbers of planes keep the places from crowding into a few cache sets. */
    parts->sum_pitch = (gfb_left_map(left, 0, 0).outputs | 1) * GFB_BLOCK;
    parts->sum_block = gfb_sum_planes(plan) * parts->sum_pitch;
    size_t blocks = gfb_min(gfb_min(MOST_BLOCKS, SUM_BYTES / parts->sum_block),
                            PANEL_BYTES / tile_digits / gfb_min(tiles, 2));
    const bool reused = all_blocks > blocks ||
                        (product->cols >= 2 * GFB_BLOCK && gfb_suits_in_place(product, left));
    if (!product->left && reused && cell_bytes <= OWN_CELL_BYTES)
        parts->storing = parts->left.expanded = true;
    if (left->expanded) blocks = gfb_min(blocks, cell_bytes <= CACHED_CELL_BYTES ? 1 : 4);
    parts->blocks = gfb_even_piece(all_blocks, gfb_max(blocks, 1), 1);
    parts->depth = left->depth *
                   gfb_even_piece(tiles, gfb_max(PANEL_BYTES / tile_digits / parts->blocks, 1), 1);
    parts->digit_pitch =
        (gfb_divide_up(gfb_min(parts->depth, product->inner), plan->cell_cols) | 1) * GFB_BLOCK;
    parts->digit_block = digit_runs(plan) * parts->digit_pitch;
}

static layout lay_out(const gfb_product *product, uint8_t *scratch) {
    const gfb_matrix_plan *plan = product->plan;
    const size_t size = product->arithmetic->size;
    layout parts = {.product = product,
                    .backend = product->arithmetic->backend,
                    .left = product->left ? *product->left
                                          : gfb_left_shape(product->arithmetic, plan, product->rows,
                                                           product->inner)};
    choose_panel(&parts);
    gfb_carver carver = {scratch, 0};
    if (parts.storing)
        parts.left.tiles = gfb_carve(&carver, (size_t)gfb_left_bytes(&parts.left, true));
    parts.digits = gfb_carve(&carver, parts.blocks * parts.digit_block);
    parts.sums = gfb_carve(&carver, parts.blocks * parts.sum_block);
    parts.values = gfb_carve(&carver, product->left ? 0 : parts.left.value_bytes);
    parts.cells = gfb_carve(&carver, parts.left.expanded ? 0 : parts.left.map_bytes);
    parts.elements = gfb_carve(&carver, 2 * size * GFB_BLOCK);
    parts.planes = gfb_carve(&carver, size * GFB_BLOCK);
    parts.lanes = gfb_carve(&carver, 2 * plan->lanes * GFB_BLOCK);
    parts.rest = gfb_carve(
        &carver, gfb_max(gfb_left_scratch(&parts.left), gfb_apply_scratch(&plan->decode)));
    parts.bytes = carver.used;
    return parts;
}

static size_t scratch_size(const gfb_product *product) {
    return lay_out(product, NULL).bytes;
}

/* Cycles for one element to pass through a map between planes and elements of `size` bytes. */
static double coding_cycles(const gfb_backend *backend, const gfb_map *map, size_t size) {
    const double planes = (double)(map->inputs + map->outputs);
    return backend->costs.cell * (double)(map->inputs * map->outputs) +
           gfb_transpose_cycles(backend, size) + 2 * backend->costs.byte * planes +
           80.0 / GFB_BLOCK;
}

/* How often the work is cut, and the scratch that results. */
typedef struct tiling {
    double tall, deep;              /* tiles of A, down and across */
    double left_times, right_depth; /* that A is evaluated; panels down B */
    double bytes;
} tiling;

static double tiled_cycles(const gfb_product *product, tiling cut) {
    const gfb_backend *backend = product->arithmetic->backend;
    const gfb_matrix_plan *plan = product->plan;
    const size_t size = product->arithmetic->size;
    const double cols = (double)gfb_round_up(product->cols, GFB_BLOCK),
                 maps = (double)(plan->places * plan->value_digits);
    const double outputs = (double)gfb_divide_up(product->rows, plan->cell_rows);
    const double inputs = (double)gfb_divide_up(product->inner, plan->cell_cols);
    const double tall = cut.tall, deep = cut.deep,
                 cells = outputs * inputs + tall * deep * GFB_BLOCK / 2;
    const double copying = 2 * backend->costs.byte * (double)plan->value_digits;
    const double encoding =
        plan->identity ? copying : coding_cycles(backend, &plan->encode[0], size);
    const double decoding = plan->identity ? 0 : coding_cycles(backend, &plan->decode, size);
    const double evaluating =
        cells * (double)(plan->cell_rows * plan->cell_cols) *
        (encoding + 1.5 +
         (product->a.col_step == size ? 0.1 * (double)size : gfb_copy_cycles(product->a, size)));
    const double expanding =
        cells * maps * backend->costs.secret_cell *
        (backend->family == GFB_SLICED ? 12 : 4 * (double)gfb_cell_size(backend->family));

    /* Scratch is wiped, and beyond the second cache it slows the products too. */
    const double cell = backend->costs.secret_cell * (cut.bytes > 2 << 20 ? 1.2 : 1);
    return 1500 + 0.2 * cut.bytes +
           maps * cols *
               (cell * (outputs + 0.5 * tall) * (inputs + deep) + tall * deep * 30.0 / GFB_BLOCK) +
           (product->left ? 0 : cut.left_times * evaluating) +
           (product->left && product->left->expanded ? 0 : cut.left_times * expanding) +
           (double)product->inner *
               (cols * encoding + (double)product->cols * gfb_copy_cycles(product->b, size)) +
           (double)product->rows * cut.right_depth *
               (cols * decoding + (double)product->cols * gfb_copy_cycles(product->c, size));
}

static double cycles(const gfb_product *product) {
    const layout parts = lay_out(product, NULL);
    const size_t panels = gfb_divide_up(product->cols, parts.blocks * GFB_BLOCK);
    return tiled_cycles(product, (tiling){(double)gfb_divide_up(product->rows, parts.left.height),
                                          (double)gfb_divide_up(product->inner, parts.left.depth),
                                          parts.storing ? 1 : (double)panels,
                                          (double)gfb_divide_up(product->inner, parts.depth),
                                          (double)parts.bytes});
}

double gfb_least_evaluated_cycles(const gfb_product *product) {
    return tiled_cycles(product, (tiling){1, 1, 1, 1, 0});
}

/* One row of up to a block of columns, as a whole block of elements. */
GFB_INLINE const uint8_t *whole_block(const layout *parts, gfb_view row, size_t count) {
    const size_t size = parts->product->arithmetic->size;
    if (count == GFB_BLOCK && row.col_step == size) return row.start;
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
    const size_t size = parts->product->arithmetic->size, pitch = parts->digit_pitch;
    if (plan->identity && plan->value_digits == 2 && count == GFB_BLOCK && b.col_step == 1) {
        backend->swap_nibbles((gfb_planes[]){{digits, GFB_BLOCK}, {digits + pitch, GFB_BLOCK}},
                              (gfb_planes[]){{b.start, b.row_step}, {NULL, 0}}, depth);
        return;
    }
    for (size_t k = 0; k < depth; k += plan->cell_cols, digits += GFB_BLOCK) {
        gfb_planes rows[2] = {{NULL, GFB_BLOCK}, {NULL, GFB_BLOCK}};
        for (size_t j = 0; j < plan->cell_cols && k + j < depth; j++) {
            const uint8_t *elements = whole_block(parts, gfb_view_from(b, k + j, 0), count);
            if (k + j + 2 < depth && elements != parts->elements)
                prefetch_block(elements + 2 * b.row_step, size);
            rows[j].start =
                plan->identity ? (uint8_t *)elements : parts->lanes + j * plan->lanes * GFB_BLOCK;
            if (plan->identity) continue;
            backend->split(parts->planes, elements, size);
            if (digit_runs(plan) == plan->lanes)
                backend->map(&plan->encode[1], (gfb_planes){digits, pitch},
                             (gfb_planes){parts->planes, GFB_BLOCK}, false);
            else
                backend->apply(&plan->encode[1], rows[j].start, parts->planes, parts->rest);
        }
        if (digit_runs(plan) > plan->lanes)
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
    const size_t size = arithmetic->size, pitch = parts->sum_pitch, used = plan->decode.outputs;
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
            own = in_place ? to.start : parts->elements;
            backend->join(own, parts->planes, size, in_place && adding ? own : NULL);
        }
        if (own != to.start)
            gfb_write_row(arithmetic, to, own, count, adding, parts->elements + size * GFB_BLOCK);
    }
}

/* The part of B that is held. */
typedef struct panel {
    size_t k, depth, col, width;
} panel;

/* Add one tile of A times its rows of the panel to the sums. */
static void multiply_tile(const layout *parts, panel at, size_t row, size_t k) {
    const gfb_product *product = parts->product;
    const gfb_matrix_plan *plan = product->plan;
    const gfb_left *left = &parts->left;
    gfb_map map = gfb_left_map(left, product->first_row + row, k);
    uint8_t *stored =
        left->tiles ? gfb_left_tile(left, product->first_row + row, k) : parts->values;
    uint8_t *digits = parts->digits + (k - at.k) / plan->cell_cols * GFB_BLOCK;
    if (!left->tiles) gfb_left_evaluate(left, stored, product->a, row, k, parts->rest);
    for (size_t i = 0; i < plan->places * plan->value_digits; i++) {
        const size_t pass = i & (plan->value_digits - 1),
                     place = plan->value_digits == 2 ? i / 2 : i;
        map.cells = left->expanded ? stored + i * left->map_bytes : parts->cells;
        if (!left->expanded) gfb_left_expand(left, &map, stored, place, pass);
        for (size_t block = 0; block * GFB_BLOCK < at.width; block++)
            parts->backend->map(
                &map,
                (gfb_planes){parts->sums + block * parts->sum_block + place * parts->sum_pitch,
                             GFB_BLOCK},
                (gfb_planes){digits + block * parts->digit_block + i * parts->digit_pitch,
                             GFB_BLOCK},
                pass || k > at.k);
    }
}

static void multiply_panel(const layout *parts, panel at) {
    const gfb_product *product = parts->product;
    for (size_t block = 0, col = 0; col < at.width; block++, col += GFB_BLOCK)
        evaluate_right(parts, parts->digits + block * parts->digit_block,
                       gfb_view_from(product->b, at.k, at.col + col), at.depth,
                       gfb_min(GFB_BLOCK, at.width - col));
    for (size_t row = 0; row < product->rows; row += parts->left.height) {
        for (size_t k = at.k; k < at.k + at.depth; k += parts->left.depth)
            multiply_tile(parts, at, row, k);
        for (size_t block = 0, col = 0; col < at.width; block++, col += GFB_BLOCK)
            interpolate(parts, gfb_view_from(product->c, row, at.col + col),
                        parts->sums + block * parts->sum_block,
                        gfb_min(parts->left.height, product->rows - row),
                        gfb_min(GFB_BLOCK, at.width - col), product->adding || at.k);
    }
}

static void run(const gfb_product *product, uint8_t *scratch) {
    const layout parts = lay_out(product, scratch);
    const size_t width = parts.blocks * GFB_BLOCK, used = product->plan->places * parts.sum_pitch;
    if (parts.storing) gfb_left_store(&parts.left, product->a, parts.values, parts.rest);
    /* An odd last place has no partner. */
    for (size_t block = 0; block < parts.blocks; block++)
        memset(parts.sums + block * parts.sum_block + used, 0, parts.sum_block - used);
    for (size_t col = gfb_multiply_in_place(product, &parts.left, parts.digits);
         col < product->cols; col += width)
        for (size_t k = 0; k < product->inner; k += parts.depth)
            multiply_panel(&parts, (panel){k, gfb_min(parts.depth, product->inner - k), col,
                                           gfb_min(width, product->cols - col)});
}

const gfb_matrix_algorithm gfb_by_evaluation = {cycles, scratch_size, run};
