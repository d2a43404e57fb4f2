/* The public calls for matrix products. */
#include "api/checks.h"

GFB_INLINE gfb_status multiply(const gfb_field *field, gfb_grid c, gfb_grid a, gfb_grid b,
                               gfb_mode mode, const gfb_prepared *prepared) {
    if (!gfb_grids_far_apart(c, a)) GFB_TRY(gfb_check_grids_apart(c, a));
    if (!gfb_grids_far_apart(c, b)) GFB_TRY(gfb_check_grids_apart(c, b));
    if (!c.rows || !c.cols) return GFB_OK;
    const gfb_product product = {.arithmetic = &field->arithmetic,
                                 .c = gfb_view_of(c),
                                 .a = gfb_view_of(a),
                                 .b = gfb_view_of(b),
                                 .rows = a.rows,
                                 .inner = a.cols,
                                 .cols = b.cols,
                                 .adding = mode == GFB_ACCUMULATE};
    return field->operations->matmul(field, &product, prepared);
}

gfb_status gfb_matmul(const gfb_field *field, void *c, size_t ldc, const void *a, size_t lda,
                      const void *b, size_t ldb, size_t rows, size_t inner, size_t cols) {
    GFB_REQUIRE(field);
    return multiply(field, GFB_MATRIX(field, c, ldc, rows, cols),
                    GFB_MATRIX(field, a, lda, rows, inner), GFB_MATRIX(field, b, ldb, inner, cols),
                    GFB_OVERWRITE, NULL);
}

gfb_status gfb_matmul_add(const gfb_field *field, void *c, size_t ldc, const void *a, size_t lda,
                          const void *b, size_t ldb, size_t rows, size_t inner, size_t cols) {
    GFB_REQUIRE(field);
    return multiply(field, GFB_MATRIX(field, c, ldc, rows, cols),
                    GFB_MATRIX(field, a, lda, rows, inner), GFB_MATRIX(field, b, ldb, inner, cols),
                    GFB_ACCUMULATE, NULL);
}

/* All the elements from the first matrix to the last. Past SIZE_MAX, the count stays there. */
static gfb_array whole_batch(gfb_array first, size_t cols, size_t step, size_t count) {
    size_t before_last = 0;
    if (!first.count || !cols || !count) return first.count = 0, first;
    if (__builtin_mul_overflow(first.count, cols, &first.count) ||
        __builtin_mul_overflow(count - 1, step, &before_last) ||
        __builtin_add_overflow(first.count, before_last, &first.count))
        first.count = SIZE_MAX;
    return first;
}

gfb_status gfb_matmul_batch(const gfb_field *field, void *c, size_t c_step, const void *a,
                            size_t a_step, const void *b, size_t b_step, size_t rows, size_t inner,
                            size_t cols, size_t count, gfb_mode mode) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_mode(mode));
    const size_t size = field->info.element_size;
    const gfb_array results = whole_batch(GFB_ELEMENTS(field, c, rows), cols, c_step, count);
    GFB_TRY(
        gfb_check_apart(results, whole_batch(GFB_ELEMENTS(field, a, rows), inner, a_step, count)));
    GFB_TRY(
        gfb_check_apart(results, whole_batch(GFB_ELEMENTS(field, b, inner), cols, b_step, count)));
    if (!results.count) return GFB_OK;
    if (count > 1 && c_step < rows * cols)
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "c_step is %zu, so results of %zu elements would overlap.", c_step,
                        rows * cols);
    const gfb_batch batch = {{&field->arithmetic, gfb_view_at(c, cols * size, size),
                              gfb_view_at(a, inner * size, size), gfb_view_at(b, cols * size, size),
                              rows, inner, cols, .adding = mode == GFB_ACCUMULATE},
                             count,
                             c_step * size,
                             a_step * size,
                             b_step * size};
    if (count > 1 && inner && field->operations->matmul_batch)
        return field->operations->matmul_batch(field, &batch);
    for (size_t i = 0; i < count; i++) {
        const gfb_product item = gfb_batch_item(&batch, i);
        GFB_TRY(field->operations->matmul(field, &item, NULL));
    }
    return GFB_OK;
}

gfb_status gfb_matmul_method(const gfb_field *field, const char **method, size_t rows, size_t inner,
                             size_t cols) {
    GFB_REQUIRE(field);
    GFB_REQUIRE(method);
    gfb_method found = GFB_AUTO;
    GFB_TRY(field->operations->matmul_method(field, &found, gfb_max(rows, 1), gfb_max(inner, 1),
                                             gfb_max(cols, 1)));
    *method = gfb_method_name(found);
    return GFB_OK;
}

static gfb_status fill(gfb_prepared *prepared, gfb_grid a) {
    const gfb_operations *operations = prepared->field->operations;
    const size_t row = a.cols * a.size;
    uint8_t *entries = NULL;
    if (!a.rows || !a.cols) return GFB_OK;
    if (prepared->field->queue) return operations->keep_matrix(prepared, gfb_view_of(a));
    GFB_NEW(&prepared->arena, entries, a.rows * row);
    gfb_copy_strided(entries, row, a.start, a.stride * a.size, row, a.rows);
    prepared->entries = entries;
    return operations->prepare ? operations->prepare(prepared) : GFB_OK;
}

gfb_status gfb_prepare(const gfb_field *field, gfb_prepared **prepared, const void *a, size_t lda,
                       size_t rows, size_t inner) {
    GFB_REQUIRE(prepared);
    *prepared = NULL;
    GFB_REQUIRE(field);
    const gfb_grid grid = GFB_MATRIX(field, a, lda, rows, inner);
    GFB_TRY(gfb_check_grid(grid));
    if (!field->queue) GFB_TRY(gfb_check_readable(field, a, rows && inner));
    gfb_arena arena = {0};
    gfb_prepared *made = NULL;
    GFB_NEW(&arena, made, 1);
    *made = (gfb_prepared){
        .arena = arena, .field = field, .rows = rows, .inner = inner, .on_device = field->queue};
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
    return multiply(field, GFB_MATRIX(field, c, ldc, rows, cols),
                    GFB_MATRIX(field, prepared->entries, inner, rows, inner),
                    GFB_MATRIX(field, b, ldb, inner, cols), mode, prepared);
}

gfb_status gfb_matmul_rows(const gfb_prepared *prepared, void *const *c, const void *const *b,
                           size_t cols, gfb_mode mode) {
    GFB_REQUIRE(prepared);
    GFB_TRY(gfb_check_mode(mode));
    const gfb_field *field = prepared->field;
    if (!prepared->rows || !cols) return GFB_OK;
    if (field->device) {
        GFB_TRY(gfb_check_readable(field, (const void *)c, c != NULL));
        GFB_TRY(gfb_check_readable(field, (const void *)b, b && prepared->inner));
    }
    GFB_TRY(gfb_check_rows(c, prepared->rows, b, prepared->inner, cols, field->info.element_size));
    return field->operations->matmul_rows(prepared, c, b, cols, mode == GFB_ACCUMULATE);
}

void gfb_prepared_free(gfb_prepared *prepared) {
    if (!prepared) return;
    if (prepared->on_device && prepared->entries)
        prepared->field->operations->drop_matrix(prepared);
    gfb_arena_wipe(&prepared->arena);
}
