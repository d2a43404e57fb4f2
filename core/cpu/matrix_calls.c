/* Matrix products, and what is decided and made beforehand for a prepared matrix. */
#include "choose/lazy_tables.h"
#include "cpu/cpu.h"
#include "matrix/left.h"

enum {
    MOST_KEPT_CELL_BYTES = 16 << 20, /* past this, reading cells costs as much as making them */
    WIDTHS = 7                       /* routes are chosen for 1, 4, 16, ..., 4096 columns */
};

typedef struct gfb_prepared_routes {
    gfb_row_map rows; /* it has no cells unless a route is gfb_by_rows */
    gfb_left left;    /* it has no tiles unless the widest is gfb_by_evaluation */
    gfb_route by_width[WIDTHS];
} gfb_prepared_routes;

/* The route that was chosen for the nearest width. */
static const gfb_route *route_for(const gfb_prepared_routes *routes, size_t cols) {
    return &routes->by_width[gfb_min((size_t)(gfb_degree_var(cols) + 1) / 2, WIDTHS - 1)];
}

/* An empty sum is zero, so adding one only clears the bits above the degree. */
static void add_nothing(const gfb_product *product) {
    static const uint8_t zeros[4 * GFB_MAX_ELEMENT_SIZE];
    const size_t run = sizeof zeros / product->arithmetic->size;
    for (size_t row = 0; row < product->rows; row++)
        for (size_t col = 0; col < product->cols; col += run)
            gfb_write_row(product->arithmetic, gfb_view_from(product->c, row, col), zeros,
                          gfb_min(run, product->cols - col), product->adding, NULL);
}

static gfb_product with_tables(gfb_product product, const gfb_prepared_routes *routes) {
    product.left = routes->left.tiles ? &routes->left : NULL;
    product.row_cells = routes->rows.cells;
    return product;
}

gfb_status gfb_cpu_matmul(const gfb_field *field, const gfb_product *product,
                          const gfb_prepared *prepared) {
    gfb_route route;
    if (!product->inner || (prepared && !prepared->routes)) {
        add_nothing(product);
        return GFB_OK;
    }
    if (!prepared) {
        GFB_TRY(gfb_route_choose(&route, field, product, false));
        return gfb_route_run(field, &route, product);
    }
    const gfb_product ready = with_tables(*product, prepared->routes);
    route = *route_for(prepared->routes, product->cols);
    if (route.transposed && product->c.listed)
        GFB_TRY(gfb_route_choose(&route, field, &ready, true));
    return gfb_route_run(field, &route, &ready);
}

__attribute__((noinline)) static gfb_status multiply_listed(const gfb_prepared *prepared,
                                                            void *const *c, const void *const *b,
                                                            size_t cols, bool adding) {
    const gfb_arithmetic *arithmetic = &prepared->field->arithmetic;
    const size_t size = arithmetic->size;
    const gfb_product product = {.arithmetic = arithmetic,
                                 .c = {.col_step = size, .listed = c},
                                 .a = gfb_view_at(prepared->entries, prepared->inner * size, size),
                                 .b = {.col_step = size, .listed = (void *const *)b},
                                 .rows = prepared->rows,
                                 .inner = prepared->inner,
                                 .cols = cols,
                                 .adding = adding};
    return gfb_cpu_matmul(prepared->field, &product, prepared);
}

gfb_status gfb_cpu_matmul_rows(const gfb_prepared *prepared, void *const *c, const void *const *b,
                               size_t cols, bool adding) {
    const gfb_field *field = prepared->field;
    const gfb_route *route = prepared->routes ? route_for(prepared->routes, cols) : NULL;
    if (!route || route->algorithm != &gfb_by_rows ||
        gfb_useful_threads(field->info.threads, cols, route->cycles) > 1)
        return multiply_listed(prepared, c, b, cols, adding);
    gfb_wipe_stack(
        field->arithmetic.backend->map_rows(&prepared->routes->rows, c, b, 0, cols, adding));
    return GFB_OK;
}

/* Contiguous matrices that lie nowhere. */
static gfb_product shape_of(const gfb_field *field, size_t rows, size_t inner, size_t cols) {
    const size_t size = field->arithmetic.size;
    const gfb_view wide = gfb_view_at(NULL, cols * size, size);
    return (gfb_product){.arithmetic = &field->arithmetic,
                         .c = wide,
                         .a = gfb_view_at(NULL, inner * size, size),
                         .b = wide,
                         .rows = rows,
                         .inner = inner,
                         .cols = cols};
}

gfb_status gfb_cpu_matmul_method(const gfb_field *field, gfb_method *method, size_t rows,
                                 size_t inner, size_t cols) {
    const gfb_product product = shape_of(field, rows, inner, cols);
    gfb_route route;
    GFB_TRY(gfb_route_choose(&route, field, &product, false));
    *method = gfb_route_method(&field->arithmetic, &route, inner);
    return GFB_OK;
}

__attribute__((noinline)) static gfb_floor store_left(const gfb_left *left, const uint8_t *entries,
                                                      uint8_t *scratch) {
    const size_t size = left->arithmetic->size;
    gfb_left_store(left, gfb_view_at(entries, left->inner * size, size), scratch,
                   scratch + left->value_bytes);
    return gfb_floor_here(GFB_HELPER_STACK + GFB_BLOCK_FRAMES);
}

static gfb_status evaluate(gfb_prepared *prepared, gfb_left *left, gfb_lane_field lane_field) {
    const gfb_field *field = prepared->field;
    const gfb_matrix_plan *plan = NULL;
    GFB_TRY(gfb_field_matrix_plan(&plan, field, lane_field));
    *left = gfb_left_shape(&field->arithmetic, plan, prepared->rows, prepared->inner);
    left->expanded = gfb_left_bytes(left, true) <= (double)MOST_KEPT_CELL_BYTES;
    const double bytes = gfb_left_bytes(left, left->expanded);
    GFB_NEW(&prepared->arena, left->tiles, bytes < (double)PTRDIFF_MAX ? (size_t)bytes : SIZE_MAX);
    gfb_arena work = {0};
    uint8_t *scratch = NULL;
    GFB_NEW(&work, scratch, left->value_bytes + gfb_left_scratch(left));
    gfb_wipe_stack(store_left(left, prepared->entries, scratch));
    gfb_arena_wipe(&work);
    return GFB_OK;
}

static gfb_status make_row_cells(gfb_prepared *prepared, gfb_row_map *map) {
    const gfb_arithmetic *arithmetic = &prepared->field->arithmetic;
    const size_t rows = prepared->rows, inner = prepared->inner;
    uint8_t *cells = NULL;
    GFB_NEW(&prepared->arena, cells, rows * inner * gfb_byte_map_size(arithmetic->backend->family));
    *map = (gfb_row_map){cells, inner, rows, arithmetic->bytes->mask};
    gfb_wipe_stack(arithmetic->backend->make_row_cells(arithmetic->bytes, cells, prepared->entries,
                                                       inner, rows, inner));
    return GFB_OK;
}

/* From the widest down, so that narrower products know what they will find ready. */
gfb_status gfb_cpu_prepare(gfb_prepared *prepared) {
    const gfb_field *field = prepared->field;
    gfb_prepared_routes *routes = NULL;
    GFB_NEW(&prepared->arena, routes, 1);
    prepared->routes = routes;
    for (size_t i = WIDTHS; i--;) {
        const bool widest = i == WIDTHS - 1;
        gfb_route *route = &routes->by_width[i];
        if (!widest && gfb_is_erasure_code(&field->arithmetic, prepared->rows, prepared->inner)) {
            *route = route[1];
            continue;
        }
        const gfb_product shape = with_tables(
            shape_of(field, prepared->rows, prepared->inner, (size_t)1 << 2 * i), routes);
        GFB_TRY(gfb_route_choose(route, field, &shape, widest));
        if (route->algorithm == &gfb_by_rows && !routes->rows.cells)
            GFB_TRY(make_row_cells(prepared, &routes->rows));
        if (route->algorithm == &gfb_by_evaluation && widest)
            GFB_TRY(evaluate(prepared, &routes->left, route->lane_field));
    }
    return GFB_OK;
}
