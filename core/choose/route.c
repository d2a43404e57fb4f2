#include "choose/route.h"

#include "choose/lazy_tables.h"
#include "choose/matrix_costs.h"
#include "matrix/left.h"

/* Below this size each way, an estimate would take longer than the product. */
enum { SMALL_SIDE = 8 };

static void consider(gfb_route *best, gfb_route route, const gfb_product *product) {
    route.cycles = gfb_matrix_cycles(route.algorithm, product);
    if (route.cycles < best->cycles) *best = route;
}

static gfb_status consider_plans(gfb_route *best, const gfb_field *field, gfb_product product,
                                 bool transposed) {
    const gfb_left *left = product.left;
    for (gfb_lane_field lane_field = GFB_IN_GF256; lane_field <= GFB_IN_GF16; lane_field++) {
        GFB_TRY(gfb_field_matrix_plan_shape(&product.plan, field, lane_field));
        product.left = gfb_left_for(left, product.plan);
        if (product.plan->places && gfb_least_evaluated_cycles(&product) < best->cycles)
            consider(best, (gfb_route){&gfb_by_evaluation, lane_field, transposed, 0}, &product);
    }
    return GFB_OK;
}

static bool suits_rows(const gfb_product *product) {
    const gfb_arithmetic *arithmetic = product->arithmetic;
    const double each = (double)gfb_byte_map_size(arithmetic->backend->family);
    return arithmetic->bytes &&
           (double)product->rows * (double)product->inner * each <= (double)GFB_MOST_ROW_CELL_BYTES;
}

/* NULL unless the shape leaves no doubt. */
static const gfb_matrix_algorithm *at_sight(const gfb_product *product) {
    const gfb_arithmetic *arithmetic = product->arithmetic;
    const bool small = gfb_max(gfb_max(product->rows, product->inner), product->cols) <= SMALL_SIDE;
    if (gfb_is_erasure_code(arithmetic, product->rows, product->inner) &&
        (small || product->cols > SMALL_SIDE))
        return &gfb_by_rows;
    if (!small || !arithmetic->direct) return NULL;
    return product->cols == 1 ? &gfb_by_dots : &gfb_by_clmul;
}

gfb_status gfb_route_choose(gfb_route *route, const gfb_field *field, const gfb_product *product,
                            bool upright) {
    const gfb_method method = field->arithmetic.method;
    *route = (gfb_route){.algorithm = at_sight(product)};
    if (route->algorithm) {
        route->cycles = (double)(product->rows * product->inner) * field->arithmetic.scale.cycles;
        return GFB_OK;
    }
    *route =
        (gfb_route){.algorithm = &gfb_by_dots, .cycles = gfb_matrix_cycles(&gfb_by_dots, product)};
    if (suits_rows(product)) consider(route, (gfb_route){.algorithm = &gfb_by_rows}, product);
    for (size_t turn = 0; turn < (upright || product->rows <= product->cols ? 1 : 2); turn++) {
        const gfb_product turned = turn ? gfb_product_transposed(product) : *product;
        if (method != GFB_CHUDNOVSKY)
            consider(route, (gfb_route){.algorithm = &gfb_by_clmul, .transposed = turn}, &turned);
        if (method != GFB_DIRECT && route->cycles > gfb_least_coding_cycles(&turned))
            GFB_TRY(consider_plans(route, field, turned, turn));
    }
    route->cycles /= (double)product->cols;
    return GFB_OK;
}

gfb_method gfb_route_method(const gfb_arithmetic *arithmetic, const gfb_route *route,
                            size_t inner) {
    if (route->algorithm == &gfb_by_dots)
        return gfb_routine_for(&arithmetic->sum, inner)->by_plan ? GFB_CHUDNOVSKY : GFB_DIRECT;
    return route->algorithm == &gfb_by_clmul ? GFB_DIRECT : GFB_CHUDNOVSKY;
}
