#include "matrix/left.h"

#include "arrays/copy.h"

/* In cells. A place's digits should stay in the first cache, and its cells in the second. */
enum { MOST_INPUTS = 128, MOST_OUTPUTS = 32, MOST_VALUE_BYTES = 1 << 20 };

static size_t block_count(const gfb_map *map) {
    return gfb_divide_up(map->inputs * map->outputs, GFB_BLOCK);
}

static size_t block_bytes(const gfb_matrix_plan *plan) {
    return gfb_sum_planes(plan) * plan->cell_cols * GFB_BLOCK;
}

gfb_left gfb_left_shape(const gfb_arithmetic *arithmetic, const gfb_matrix_plan *plan, size_t rows,
                        size_t inner) {
    const size_t panel = gfb_min(arithmetic->backend->panel, 8);
    size_t inputs = MOST_INPUTS;
    while (inputs * MOST_OUTPUTS / GFB_BLOCK * block_bytes(plan) > MOST_VALUE_BYTES) inputs /= 2;
    gfb_left left = {.arithmetic = arithmetic, .plan = plan, .rows = rows, .inner = inner};
    left.height = gfb_even_piece(rows, MOST_OUTPUTS * plan->cell_rows, panel * plan->cell_rows);
    left.depth = gfb_even_piece(inner, inputs * plan->cell_cols, plan->cell_cols);
    const gfb_map map = gfb_left_map(&left, 0, 0);
    left.value_bytes = block_count(&map) * block_bytes(plan);
    left.map_bytes = block_count(&map) * GFB_BLOCK * gfb_cell_size(arithmetic->backend->family);
    return left;
}

static size_t tile_bytes(const gfb_left *left, bool expanded) {
    return expanded ? left->plan->places * left->plan->value_digits * left->map_bytes
                    : left->value_bytes;
}

double gfb_left_bytes(const gfb_left *left, bool expanded) {
    return (double)gfb_divide_up(left->rows, left->height) *
           (double)gfb_divide_up(left->inner, left->depth) * (double)tile_bytes(left, expanded);
}

gfb_map gfb_left_map(const gfb_left *left, size_t row, size_t k) {
    return (gfb_map){gfb_divide_up(gfb_min(left->depth, left->inner - k), left->plan->cell_cols),
                     gfb_divide_up(gfb_min(left->height, left->rows - row), left->plan->cell_rows),
                     left->arithmetic->backend->panel, NULL};
}

uint8_t *gfb_left_tile(const gfb_left *left, size_t row, size_t k) {
    const size_t index =
        row / left->height * gfb_divide_up(left->inner, left->depth) + k / left->depth;
    return left->tiles + index * tile_bytes(left, left->expanded);
}

/* Entries for one corner of every cell, their planes, values for two rows, and a map's scratch. */
size_t gfb_left_scratch(const gfb_left *left) {
    const gfb_map map = gfb_left_map(left, 0, 0);
    const size_t size = left->arithmetic->size;
    return ((2 * block_count(&map) + 1) * size + 2 * left->plan->lanes) * GFB_BLOCK +
           gfb_apply_scratch(&left->plan->encode[0]);
}

/* The entry at (i, j) within each cell, in the order of the cells. `a` starts at the tile. */
static void gather(const gfb_left *left, uint8_t *entries, gfb_view a, const gfb_map *map,
                   size_t height, size_t depth, size_t i, size_t j) {
    const gfb_matrix_plan *plan = left->plan;
    const size_t size = left->arithmetic->size,
                 count = (depth + plan->cell_cols - 1 - j) / plan->cell_cols;
    const bool whole = height % plan->cell_rows == 0 && count == map->inputs;
    const size_t filled = whole ? map->inputs * map->outputs : 0;
    memset(entries + filled * size, 0, (block_count(map) * GFB_BLOCK - filled) * size);
    for (size_t output = 0; count && output * plan->cell_rows + i < height; output++) {
        const gfb_cell_run run = gfb_cells_of(map, output);
        gfb_copy_strided(entries + run.first * size, run.step * size,
                         gfb_entry(a, output * plan->cell_rows + i, j),
                         plan->cell_cols * a.col_step, size, count);
    }
}

void gfb_left_evaluate(const gfb_left *left, uint8_t *values, gfb_view a, size_t row, size_t k,
                       uint8_t *scratch) {
    const gfb_matrix_plan *plan = left->plan;
    const gfb_backend *backend = left->arithmetic->backend;
    const gfb_map map = gfb_left_map(left, row, k);
    const size_t size = left->arithmetic->size, blocks = block_count(&map),
                 corner = blocks * GFB_BLOCK * size;
    const size_t height = gfb_min(left->height, left->rows - row),
                 depth = gfb_min(left->depth, left->inner - k);
    uint8_t *planes = scratch + 2 * corner, *pair = planes + size * GFB_BLOCK;
    uint8_t *rest = pair + 2 * plan->lanes * GFB_BLOCK;
    const gfb_planes of_rows[2] = {{pair, GFB_BLOCK}, {pair + plan->lanes * GFB_BLOCK, GFB_BLOCK}};
    for (size_t j = 0; j < plan->cell_cols; j++) {
        for (size_t i = 0; i < plan->cell_rows; i++)
            gather(left, plan->identity ? values : scratch + i * corner, gfb_view_from(a, row, k),
                   &map, height, depth, i, j);
        for (size_t block = 0; block < blocks && !plan->identity; block++) {
            uint8_t *out = values + block * block_bytes(plan) + j * GFB_BLOCK;
            for (size_t i = 0; i < gfb_min(plan->cell_rows, 2); i++) {
                backend->split(planes, scratch + i * corner + block * GFB_BLOCK * size, size);
                backend->apply(&plan->encode[0], plan->cell_rows == 1 ? out : of_rows[i].start,
                               planes, rest);
            }
            const size_t place_bytes = plan->cell_cols * GFB_BLOCK;
            const gfb_planes of_places[2] = {{out, 2 * place_bytes},
                                             {out + place_bytes, 2 * place_bytes}};
            if (plan->cell_rows == 2) backend->swap_nibbles(of_places, of_rows, plan->lanes);
        }
    }
}

void gfb_left_expand(const gfb_left *left, const gfb_map *map, const uint8_t *values, size_t place,
                     size_t digit) {
    const gfb_matrix_plan *plan = left->plan;
    const gfb_backend *backend = left->arithmetic->backend;
    const size_t cell_size = gfb_cell_size(backend->family);
    values += place * plan->cell_cols * GFB_BLOCK;
    for (size_t block = 0; block < block_count(map); block++, values += block_bytes(plan))
        backend->expand(&plan->expand[digit], map->cells + block * GFB_BLOCK * cell_size, values);
}

void gfb_left_store(const gfb_left *left, gfb_view a, uint8_t *values, uint8_t *scratch) {
    const size_t value_digits = left->plan->value_digits;
    for (size_t row = 0; row < left->rows; row += left->height)
        for (size_t k = 0; k < left->inner; k += left->depth) {
            gfb_map map = gfb_left_map(left, row, k);
            map.cells = gfb_left_tile(left, row, k);
            gfb_left_evaluate(left, left->expanded ? values : map.cells, a, row, k, scratch);
            for (size_t i = 0; left->expanded && i < left->plan->places * value_digits;
                 i++, map.cells += left->map_bytes)
                gfb_left_expand(left, &map, values, i / value_digits, i % value_digits);
        }
}
