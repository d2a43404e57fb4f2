/* The public calls for matrix products. */
#include "api/checks.h"
#include "arrays/copy.h"
#include "choose/route.h"
#include "field/lazy_tables.h"
#include "matrix/left.h"

/* Past this size, reading cells from memory costs as much as making them again from values. */
enum { MOST_KEPT_CELL_BYTES = 16 << 20, TYPICAL_COLUMNS = 4096 };

struct gfb_prepared {
    gfb_arena arena;
    const gfb_field *field;
    size_t rows, inner;
    uint8_t *entries;
    gfb_left left; /* it has no tiles if wide blocks are not multiplied in the evaluation domain */
};

#define MATRIX(field, pointer, stride, rows, cols)                                                 \
    ((gfb_grid){#pointer, #stride, pointer, rows, cols, stride, (field)->info.element_size})

static gfb_view view_of(gfb_grid grid) {
    return (gfb_view){(uint8_t *)grid.start, grid.stride * grid.size, grid.size};
}

static gfb_operand operand_of(gfb_grid grid) {
    return (gfb_operand){.start = (uint8_t *)grid.start,
                         .rows = grid.rows,
                         .cols = grid.cols,
                         .stride = grid.stride};
}

static gfb_product product_of(const gfb_field *field, gfb_grid c, gfb_grid a, gfb_grid b,
                              gfb_mode mode) {
    return (gfb_product){.arithmetic = &field->arithmetic,
                         .c = view_of(c),
                         .a = view_of(a),
                         .b = view_of(b),
                         .rows = a.rows,
                         .inner = a.cols,
                         .cols = b.cols,
                         .adding = mode == GFB_ACCUMULATE};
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

static gfb_status multiply(const gfb_field *field, gfb_grid c, gfb_grid a, gfb_grid b,
                           gfb_mode mode, const gfb_left *left) {
    GFB_TRY(gfb_check_grids_apart(c, a));
    GFB_TRY(gfb_check_grids_apart(c, b));
    if (!c.rows || !c.cols) return GFB_OK;
    if (field->device)
        return gfb_device_run(field, (gfb_device_call){.operation = GFB_DEVICE_MATMUL,
                                                       .z = operand_of(c),
                                                       .x = operand_of(a),
                                                       .y = operand_of(b),
                                                       .adding = mode == GFB_ACCUMULATE});
    gfb_product product = product_of(field, c, a, b, mode);
    product.left = left;
    if (!product.inner) {
        add_nothing(&product);
        return GFB_OK;
    }
    gfb_route route;
    GFB_TRY(gfb_route_choose(&route, field, &product, false));
    return gfb_route_run(field, route);
}

gfb_status gfb_matmul(const gfb_field *field, void *c, size_t ldc, const void *a, size_t lda,
                      const void *b, size_t ldb, size_t rows, size_t inner, size_t cols) {
    GFB_REQUIRE(field);
    return multiply(field, MATRIX(field, c, ldc, rows, cols), MATRIX(field, a, lda, rows, inner),
                    MATRIX(field, b, ldb, inner, cols), GFB_OVERWRITE, NULL);
}

gfb_status gfb_matmul_add(const gfb_field *field, void *c, size_t ldc, const void *a, size_t lda,
                          const void *b, size_t ldb, size_t rows, size_t inner, size_t cols) {
    GFB_REQUIRE(field);
    return multiply(field, MATRIX(field, c, ldc, rows, cols), MATRIX(field, a, lda, rows, inner),
                    MATRIX(field, b, ldb, inner, cols), GFB_ACCUMULATE, NULL);
}

static gfb_status route_for_shape(gfb_route *route, const gfb_field *field, size_t rows,
                                  size_t inner, size_t cols, bool upright) {
    const gfb_product product = product_of(field, MATRIX(field, NULL, cols, rows, cols),
                                           MATRIX(field, NULL, inner, rows, inner),
                                           MATRIX(field, NULL, cols, inner, cols), GFB_OVERWRITE);
    return gfb_route_choose(route, field, &product, upright);
}

gfb_status gfb_matmul_method(const gfb_field *field, const char **method, size_t rows, size_t inner,
                             size_t cols) {
    GFB_REQUIRE(field);
    GFB_REQUIRE(method);
    if (field->device) {
        *method = gfb_method_name(gfb_device_has_plan(field) ? GFB_CHUDNOVSKY : GFB_DIRECT);
        return GFB_OK;
    }
    gfb_route route;
    GFB_TRY(route_for_shape(&route, field, gfb_max(rows, 1), gfb_max(inner, 1), gfb_max(cols, 1),
                            false));
    const gfb_arithmetic *arithmetic = &field->arithmetic;
    const bool direct = route.algorithm == &gfb_by_clmul ||
                        (route.algorithm == &gfb_by_dots &&
                         arithmetic->multiplier.sum.context == arithmetic->direct);
    *method = gfb_method_name(direct ? GFB_DIRECT : GFB_CHUDNOVSKY);
    return GFB_OK;
}

static size_t tile_bytes(const gfb_left *left) {
    const double bytes = gfb_left_bytes(left, left->expanded);
    return bytes < (double)PTRDIFF_MAX ? (size_t)bytes : SIZE_MAX;
}

static gfb_status evaluate(gfb_prepared *prepared, gfb_view a) {
    const gfb_field *field = prepared->field;
    gfb_left *left = &prepared->left;
    gfb_route route;
    GFB_TRY(route_for_shape(&route, field, prepared->rows, prepared->inner, TYPICAL_COLUMNS, true));
    if (route.algorithm != &gfb_by_evaluation) return GFB_OK;
    const gfb_matrix_plan *plan = NULL;
    GFB_TRY(gfb_field_matrix_plan(&plan, field, route.lane_field));
    *left = gfb_left_shape(&field->arithmetic, plan, prepared->rows, prepared->inner);
    left->expanded = gfb_left_bytes(left, true) <= MOST_KEPT_CELL_BYTES;
    GFB_NEW(&prepared->arena, left->tiles, tile_bytes(left));
    const size_t scratch_size = left->value_bytes + gfb_left_scratch(left);
    gfb_arena work = {0};
    uint8_t *scratch = NULL;
    GFB_NEW(&work, scratch, scratch_size);
    gfb_left_store(left, a, scratch, scratch + left->value_bytes);
    gfb_release_scratch(scratch, scratch_size, 16);
    gfb_arena_free(&work);
    return GFB_OK;
}

static gfb_status fill(gfb_prepared *prepared, gfb_grid a) {
    if (!a.rows || !a.cols) return GFB_OK;
    GFB_NEW(&prepared->arena, prepared->entries, a.rows * a.cols * a.size);
    gfb_copy_strided(prepared->entries, a.cols * a.size, a.start, a.stride * a.size,
                     a.cols * a.size, a.rows);
    return prepared->field->device ? GFB_OK : evaluate(prepared, view_of(a));
}

gfb_status gfb_prepare(const gfb_field *field, gfb_prepared **prepared, const void *a, size_t lda,
                       size_t rows, size_t inner) {
    GFB_REQUIRE(prepared);
    *prepared = NULL;
    GFB_REQUIRE(field);
    const gfb_grid grid = MATRIX(field, a, lda, rows, inner);
    GFB_TRY(gfb_check_grid(grid));
    GFB_TRY(gfb_check_on_host(field, __func__));
    gfb_arena arena = {0};
    gfb_prepared *made = NULL;
    GFB_NEW(&arena, made, 1);
    *made = (gfb_prepared){.arena = arena, .field = field, .rows = rows, .inner = inner};
    const gfb_status status = fill(made, grid);
    if (status == GFB_OK)
        *prepared = made;
    else
        gfb_prepared_free(made);
    return status;
}

gfb_status gfb_matmul_prepared(const gfb_prepared *prepared, void *c, size_t ldc, const void *b,
                               size_t ldb, size_t cols, gfb_mode mode) {
    GFB_REQUIRE(prepared);
    GFB_TRY(gfb_check_mode(mode));
    const gfb_field *field = prepared->field;
    const size_t rows = prepared->rows, inner = prepared->inner;
    return multiply(field, MATRIX(field, c, ldc, rows, cols),
                    MATRIX(field, prepared->entries, inner, rows, inner),
                    MATRIX(field, b, ldb, inner, cols), mode,
                    prepared->left.tiles ? &prepared->left : NULL);
}

void gfb_prepared_free(gfb_prepared *prepared) {
    if (!prepared) return;
    if (prepared->entries)
        gfb_wipe(prepared->entries,
                 prepared->rows * prepared->inner * prepared->field->info.element_size);
    if (prepared->left.tiles) gfb_wipe(prepared->left.tiles, tile_bytes(&prepared->left));
    gfb_arena_free(&prepared->arena);
}
