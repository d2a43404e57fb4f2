/* The public calls for the additive FFT. */
#include "algebra/roots.h"
#include "api/checks.h"
#include "choose/domains.h"
#include "choose/lazy_tables.h"

gfb_status gfb_cantor_basis(const gfb_field *field, void *basis, unsigned dimension) {
    GFB_REQUIRE(field);
    const size_t longest = gfb_cantor_length(field->info.degree);
    if (dimension > longest)
        return GFB_FAIL(
            GFB_ERR_LIMIT,
            "A Cantor basis of GF(2^%u) stops at dimension %zu, the largest power of two "
            "that divides %u, so there is none of dimension %u. Any independent "
            "elements make a domain.",
            field->info.degree, longest, field->info.degree, dimension);
    GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, basis, dimension)));
    GFB_TRY(gfb_check_readable(field, basis, dimension));
    const uint8_t *known = NULL;
    GFB_TRY(gfb_field_cantor_basis(&known, field));
    if (dimension) memcpy(basis, known, dimension * field->info.element_size);
    return GFB_OK;
}

gfb_status gfb_domain_open(gfb_domain **domain, const gfb_field *field, const void *basis,
                           unsigned dimension) {
    GFB_REQUIRE(domain);
    *domain = NULL;
    GFB_REQUIRE(field);
    if (dimension > field->info.degree)
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "GF(2^%u) has only 2^%u points, so it has no domain of dimension %u.",
                        field->info.degree, field->info.degree, dimension);
    if (basis) GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, basis, dimension)));
    GFB_TRY(gfb_check_readable(field, basis, basis ? dimension : 0));
    gfb_arena arena = {0};
    gfb_domain *opened = NULL;
    GFB_NEW(&arena, opened, 1);
    *opened =
        (gfb_domain){arena, field, &field->arithmetic, field->info.threads, .dimension = dimension};
    const gfb_status status = gfb_domain_fill(opened, basis);
    if (status == GFB_OK)
        *domain = opened;
    else
        gfb_domain_close(opened);
    return status;
}

void gfb_domain_close(gfb_domain *domain) {
    if (domain) gfb_arena_free(&domain->arena);
}

static gfb_status check_length(const gfb_domain *domain, unsigned log_rows) {
    GFB_REQUIRE(domain);
    if (log_rows > domain->dimension)
        return GFB_FAIL(
            GFB_ERR_ARGUMENT,
            "A transform of 2^%u rows is longer than its domain, which has 2^%u points.", log_rows,
            domain->dimension);
    if (log_rows >= 8 * sizeof(size_t) - 1)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "The size of 2^%u rows overflows.", log_rows);
    return GFB_OK;
}

static gfb_status transform(const gfb_domain *domain, void *z, size_t ldz, const void *x,
                            size_t ldx, unsigned log_rows, size_t cols, const void *shift,
                            bool inverse) {
    GFB_TRY(check_length(domain, log_rows));
    const gfb_field *field = domain->field;
    const size_t rows = (size_t)1 << log_rows, size = field->info.element_size;
    const gfb_grid result = GFB_MATRIX(field, z, ldz, rows, cols);
    GFB_TRY(gfb_check_grids_same_or_apart(result, GFB_MATRIX(field, x, ldx, rows, cols)));
    if (shift) GFB_TRY(gfb_check_grids_apart(result, gfb_row_of(GFB_ELEMENTS(field, shift, 1))));
    if (!cols) return GFB_OK;
    return field->operations->fft(
        domain, &(gfb_fft_call){z, x, ldz * size, ldx * size, cols, log_rows, shift, inverse});
}

gfb_status gfb_fft(const gfb_domain *domain, void *z, size_t ldz, const void *x, size_t ldx,
                   unsigned log_rows, size_t cols, const void *shift) {
    return transform(domain, z, ldz, x, ldx, log_rows, cols, shift, false);
}

gfb_status gfb_ifft(const gfb_domain *domain, void *z, size_t ldz, const void *x, size_t ldx,
                    unsigned log_rows, size_t cols, const void *shift) {
    return transform(domain, z, ldz, x, ldx, log_rows, cols, shift, true);
}

gfb_status gfb_recover(const gfb_domain *domain, void *x, size_t ldx, unsigned log_rows,
                       size_t cols, const uint8_t *lost) {
    GFB_TRY(check_length(domain, log_rows));
    const gfb_field *field = domain->field;
    const size_t rows = (size_t)1 << log_rows;
    GFB_TRY(gfb_check_grids_apart(GFB_MATRIX(field, x, ldx, rows, cols),
                                  gfb_row_of((gfb_array){"lost", lost, rows, 1})));
    GFB_REQUIRE_OPERATION(field, recover);
    if (!memchr(lost, 0, rows))
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "Every row is lost, so there is nothing to recover them from.");
    if (!cols || gfb_is_zero_var(lost, rows)) return GFB_OK;
    return field->operations->recover(domain, x, ldx * field->info.element_size, log_rows, cols,
                                      lost);
}
