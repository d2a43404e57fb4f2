#include "matrix/left.h"

#include "engine/arrays.h"

/* In cells. A slot's digits should stay in the first cache, and its cells in the second. */
enum { MOST_INPUTS = 128, MOST_OUTPUTS = 32, MOST_VALUE_BYTES = 1 << 20 };

static size_t block_count(const gfb_map *map) {
    return gfb_divide_up(map->inputs * map->outputs, GFB_BLOCK);
}

static size_t block_bytes(const gfb_scheme *scheme) {
    return gfb_scheme_sums(scheme) * scheme->cell_cols * GFB_BLOCK;
}

gfb_left gfb_left_shape(const gfb_arithmetic *arithmetic, const gfb_scheme *scheme, size_t rows,
                        size_t inner) {
    const size_t panel = gfb_min(arithmetic->backend->panel, 8);
    size_t inputs = MOST_INPUTS;
    while (inputs * MOST_OUTPUTS / GFB_BLOCK * block_bytes(scheme) > MOST_VALUE_BYTES) inputs /= 2;
    gfb_left left = {.arithmetic = arithmetic, .scheme = scheme, .rows = rows, .inner = inner};
    left.height = gfb_even_piece(rows, MOST_OUTPUTS * scheme->cell_rows, panel * scheme->cell_rows);
    left.depth = gfb_even_piece(inner, inputs * scheme->cell_cols, scheme->cell_cols);
    const gfb_map map = gfb_left_map(&left, 0, 0);
    left.value_bytes = block_count(&map) * block_bytes(scheme);
    left.pass_bytes = block_count(&map) * GFB_BLOCK * gfb_cell_size(arithmetic->backend->family);
    return left;
}

static size_t tile_bytes(const gfb_left *left, bool expanded) {
    return expanded ? left->scheme->slots * left->scheme->passes * left->pass_bytes
                    : left->value_bytes;
}

double gfb_left_bytes(const gfb_left *left, bool expanded) {
    return (double)gfb_divide_up(left->rows, left->height) *
           (double)gfb_divide_up(left->inner, left->depth) * (double)tile_bytes(left, expanded);
}

gfb_map gfb_left_map(const gfb_left *left, size_t row, size_t k) {
    return (gfb_map){
        gfb_divide_up(gfb_min(left->depth, left->inner - k), left->scheme->cell_cols),
        gfb_divide_up(gfb_min(left->height, left->rows - row), left->scheme->cell_rows),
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
    return ((2 * block_count(&map) + 1) * size + 2 * left->scheme->lanes) * GFB_BLOCK +
           gfb_apply_scratch(&left->scheme->encode[0]);
}

/* The entry at (i, j) within each cell, in the order of the cells. `a` starts at the tile. */
static void gather(const gfb_left *left, uint8_t *entries, gfb_view a, const gfb_map *map,
                   size_t height, size_t depth, size_t i, size_t j) {
    const gfb_scheme *scheme = left->scheme;
    const size_t size = left->arithmetic->size,
                 count = (depth + scheme->cell_cols - 1 - j) / scheme->cell_cols;
    const bool whole = height % scheme->cell_rows == 0 && count == map->inputs;
    const size_t filled = whole ? map->inputs * map->outputs : 0;
    memset(entries + filled * size, 0, (block_count(map) * GFB_BLOCK - filled) * size);
    for (size_t output = 0; count && output * scheme->cell_rows + i < height; output++) {
        const gfb_cell_run run = gfb_cells_of(map, output);
        gfb_copy_strided(entries + run.first * size, run.step * size,
                         gfb_entry(a, output * scheme->cell_rows + i, j),
                         scheme->cell_cols * a.col_step, size, count);
    }
}

void gfb_left_evaluate(const gfb_left *left, uint8_t *values, gfb_view a, size_t row, size_t k,
                       uint8_t *scratch) {
    const gfb_scheme *scheme = left->scheme;
    const gfb_backend *backend = left->arithmetic->backend;
    const gfb_map map = gfb_left_map(left, row, k);
    const size_t size = left->arithmetic->size, blocks = block_count(&map),
                 corner = blocks * GFB_BLOCK * size;
    const size_t height = gfb_min(left->height, left->rows - row),
                 depth = gfb_min(left->depth, left->inner - k);
    uint8_t *planes = scratch + 2 * corner, *pair = planes + size * GFB_BLOCK;
    uint8_t *rest = pair + 2 * scheme->lanes * GFB_BLOCK;
    const gfb_planes of_rows[2] = {{pair, GFB_BLOCK},
                                   {pair + scheme->lanes * GFB_BLOCK, GFB_BLOCK}};
    for (size_t j = 0; j < scheme->cell_cols; j++) {
        for (size_t i = 0; i < scheme->cell_rows; i++)
            gather(left, scheme->identity ? values : scratch + i * corner, gfb_view_from(a, row, k),
                   &map, height, depth, i, j);
        for (size_t block = 0; block < blocks && !scheme->identity; block++) {
            uint8_t *out = values + block * block_bytes(scheme) + j * GFB_BLOCK;
            for (size_t i = 0; i < gfb_min(scheme->cell_rows, 2); i++) {
                backend->split(planes, scratch + i * corner + block * GFB_BLOCK * size, size);
                backend->apply(&scheme->encode[0], scheme->cell_rows == 1 ? out : of_rows[i].start,
                               planes, rest);
            }
            const size_t slot_bytes = scheme->cell_cols * GFB_BLOCK;
            const gfb_planes of_slots[2] = {{out, 2 * slot_bytes},
                                            {out + slot_bytes, 2 * slot_bytes}};
            if (scheme->cell_rows == 2) backend->swap_nibbles(of_slots, of_rows, scheme->lanes);
        }
    }
}

void gfb_left_expand(const gfb_left *left, const gfb_map *map, const uint8_t *values, size_t slot,
                     size_t pass) {
    const gfb_scheme *scheme = left->scheme;
    const gfb_backend *backend = left->arithmetic->backend;
    const size_t cell_size = gfb_cell_size(backend->family);
    values += slot * scheme->cell_cols * GFB_BLOCK;
    for (size_t block = 0; block < block_count(map); block++, values += block_bytes(scheme))
        backend->expand(&scheme->expand[pass], map->cells + block * GFB_BLOCK * cell_size, values);
}

void gfb_left_store(const gfb_left *left, gfb_view a, uint8_t *values, uint8_t *scratch) {
    const size_t passes = left->scheme->passes;
    for (size_t row = 0; row < left->rows; row += left->height)
        for (size_t k = 0; k < left->inner; k += left->depth) {
            gfb_map map = gfb_left_map(left, row, k);
            map.cells = gfb_left_tile(left, row, k);
            gfb_left_evaluate(left, left->expanded ? values : map.cells, a, row, k, scratch);
            for (size_t i = 0; left->expanded && i < left->scheme->slots * passes;
                 i++, map.cells += left->pass_bytes)
                gfb_left_expand(left, &map, values, i / passes, i % passes);
        }
}
