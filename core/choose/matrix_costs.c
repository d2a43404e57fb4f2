#include "choose/matrix_costs.h"

#include "choose/costs.h"
#include "matrix/tiling.h"

/* Cycles, fitted on Zen 3 and checked on Zen 1. */
static const double start_clmul = 200, start_evaluation = 1500; /* for a call */
static const double row_copy = 30;      /* to start copying one row of a tile */
static const double block_coding = 80;  /* to start encoding or decoding one block */
static const double block_mapping = 30; /* to start one map on one block */
static const double contiguous_byte = 0.12, strided_byte = 0.2; /* to copy one */
static const double near_entry = 1.5, far_entry = 3.5; /* to reach one, in the cache or not */
static const double scratch_byte = 0.2;                /* to touch it first, and to wipe it */

/* Other figures from the same fit. */
enum { FAR_BYTES = 256, SECOND_CACHE_BYTES = 2 << 20 };
static const double beyond_second_cache = 1.2; /* times as long for each cell */
static const double clmul_loop = 1.1;          /* times as long as the multiplies alone */
static const double clmul_load = 0.3;          /* and this more, shared among the rows */

static double times(size_t count, size_t piece) {
    return (double)gfb_divide_up(count, piece);
}

static double copy_cycles(size_t step, size_t size) {
    if (step == size) return contiguous_byte * (double)size;
    return (step > FAR_BYTES || !step ? far_entry : near_entry) + strided_byte * (double)size;
}

static double dots_cycles(const gfb_product *product) {
    const gfb_routine *sum = &product->arithmetic->sum;
    const size_t depth = gfb_dots_tile(product).depth,
                 rest = depth & (gfb_routine_for(sum, depth)->grain - 1);
    const double piece = gfb_call_cycles(sum, depth) +
                         (rest && rest < depth ? gfb_call_cycles(sum, rest) : 0) +
                         contiguous_byte / 3 * (double)(depth * sum->size) + row_copy / 2;
    const double gathering =
        product->b.row_step == sum->size ? 0 : copy_cycles(product->b.row_step, sum->size);
    return (double)product->cols * ((double)product->rows * times(product->inner, depth) * piece +
                                    (double)product->inner * gathering);
}

/* Each input is cut into digits once for each panel of outputs, at the cost of about one cell. */
static double rows_cycles(const gfb_product *product) {
    enum { TO_MAKE_A_CELL = 8 };
    const gfb_costs *costs = product->arithmetic->costs;
    const double digits = 8.0 / (double)gfb_digit_bits(costs->backend->family),
                 rows = (double)product->rows;
    const double cells = rows * digits + (digits - 1) * times(product->rows, GFB_ROW_PANEL);
    return (double)product->inner *
           (cells * costs->secret_cell * (double)gfb_round_up(product->cols, 32) +
            (product->row_cells ? 0 : rows * digits * (double)TO_MAKE_A_CELL));
}

static double clmul_cycles(const gfb_product *product) {
    const gfb_direct *direct = product->arithmetic->direct;
    const gfb_tile tile = gfb_tile_for_clmul(product).tile;
    const size_t size = direct->modulus.size;
    const double mapping = direct->mapped ? direct->into.cycles : 0;
    const double rows = (double)product->rows, inner = (double)product->inner;
    const double cols = (double)gfb_round_up(product->cols, direct->flat_sum.grain);
    const double tall = times(product->rows, tile.height), deep = times(product->inner, tile.depth);
    const double row_calls = row_copy * times(product->cols, tile.width);
    const double terms = rows * inner * cols *
                         gfb_term_cycles(product->arithmetic->costs, &direct->modulus) *
                         (clmul_loop + clmul_load / rows);
    const double reading_a =
        rows * (row_copy * deep +
                inner * (mapping + near_entry / 3 + copy_cycles(product->a.col_step, size)));
    const double reading_b =
        tall * inner * (row_calls + cols * (mapping + copy_cycles(product->b.col_step, size)));
    const double writing_c = deep * rows *
                             (row_calls + cols * (mapping + 2 * direct->flat.cycles + near_entry +
                                                  copy_cycles(product->c.col_step, size)));
    return start_clmul + (direct->mapped ? 3 * gfb_call_cycles(&direct->into, GFB_WORD_GRAIN) : 0) +
           terms + reading_a + reading_b + writing_c;
}

/* For one element to pass through a map between planes and elements of `size` bytes. */
static double coding_cycles(const gfb_costs *costs, const gfb_map *map, size_t size) {
    return gfb_map_cycles(costs, map) + gfb_transpose_cycles(costs, size) +
           2 * costs->round * (double)(map->inputs + map->outputs) + block_coding / GFB_BLOCK;
}

/* How often the work is cut, and the scratch that results. */
typedef struct cuts {
    double tall, deep;              /* tiles of A, down and across */
    double left_times, right_depth; /* that A is evaluated; slabs down B */
    double bytes;
} cuts;

static double evaluated_cycles(const gfb_product *product, cuts cut) {
    const gfb_costs *costs = product->arithmetic->costs;
    const gfb_family family = costs->backend->family;
    const gfb_matrix_plan *plan = product->plan;
    const size_t size = product->arithmetic->size;
    const double cols = (double)gfb_round_up(product->cols, GFB_BLOCK),
                 maps = (double)(plan->places * plan->value_digits);
    const double outputs = times(product->rows, plan->cell_rows),
                 inputs = times(product->inner, plan->cell_cols);
    const double tiles = cut.tall * cut.deep, cells = outputs * inputs + tiles * GFB_BLOCK / 2;
    const double encoding = plan->identity ? 2 * costs->round * (double)plan->value_digits
                                           : coding_cycles(costs, &plan->encode[0], size);
    const double decoding = plan->identity ? 0 : coding_cycles(costs, &plan->decode, size);

    const double evaluating_a = cells * (double)(plan->cell_rows * plan->cell_cols) *
                                (encoding + near_entry + copy_cycles(product->a.col_step, size));
    const double cells_to_make_one = family == GFB_SLICED ? 12 : 4 * (double)gfb_cell_size(family);
    const double expanding_a = cells * maps * costs->secret_cell * cells_to_make_one;
    const double evaluating_b =
        (double)product->inner *
        (cols * encoding + (double)product->cols * copy_cycles(product->b.col_step, size));
    const double cell =
        costs->secret_cell * (cut.bytes > (double)SECOND_CACHE_BYTES ? beyond_second_cache : 1);
    const double terms =
        maps * cols *
        (cell * (outputs + cut.tall / 2) * (inputs + cut.deep) + tiles * block_mapping / GFB_BLOCK);
    const double interpolating =
        (double)product->rows * cut.right_depth *
        (cols * decoding + (double)product->cols * copy_cycles(product->c.col_step, size));
    return start_evaluation + scratch_byte * cut.bytes +
           (product->left ? 0 : cut.left_times * evaluating_a) +
           (product->left && product->left->expanded ? 0 : cut.left_times * expanding_a) +
           evaluating_b + terms + interpolating;
}

double gfb_matrix_cycles(const gfb_matrix_algorithm *algorithm, const gfb_product *product) {
    if (algorithm == &gfb_by_dots) return dots_cycles(product);
    if (algorithm == &gfb_by_rows) return rows_cycles(product);
    if (algorithm == &gfb_by_clmul) return clmul_cycles(product);
    const gfb_evaluation_tiling cut = gfb_tile_for_evaluation(product);
    return evaluated_cycles(
        product,
        (cuts){.tall = times(product->rows, cut.left.height),
               .deep = times(product->inner, cut.left.depth),
               .left_times = cut.storing ? 1 : times(product->cols, cut.blocks * GFB_BLOCK),
               .right_depth = times(product->inner, cut.depth),
               .bytes = (double)algorithm->scratch(product)});
}

/* Each row of B and of C is coded, as a whole block at least, by a map no smaller than square. */
double gfb_least_coding_cycles(const gfb_product *product) {
    const double bytes = (double)product->arithmetic->degree / 8,
                 rows = (double)product->inner + (double)product->rows;
    return start_evaluation + GFB_BLOCK * product->arithmetic->costs->cell * bytes * bytes * rows;
}

double gfb_least_evaluated_cycles(const gfb_product *product) {
    return evaluated_cycles(product, (cuts){1, 1, 1, 1, 0});
}
