#include "twiddles.h"

/* `values` is W_j at the shift and at each basis vector, and W_(j+1) = W_j·(W_j + W_j(b_j)). */
gfb_status gfb_twiddle_steps(gfb_arena *arena, const uint8_t **steps, const gfb_field *host,
                             const gfb_domain *domain, size_t layers, const uint8_t *shift) {
    const gfb_operations *cpu = host->operations;
    const size_t size = host->info.element_size, row = layers * size;
    uint8_t *square = NULL, *values = NULL, *next = NULL;
    GFB_NEW(arena, square, layers * row + size);
    GFB_NEW(arena, values, row + size);
    GFB_NEW(arena, next, row + size);
    if (shift) memcpy(values, shift, size);
    if (layers) memcpy(values + size, domain->basis, row);
    for (size_t j = 0; j < layers; j++) {
        memcpy(next, values, size);
        memcpy(next + size, values + (j + 2) * size, row - (j + 1) * size);
        GFB_TRY(cpu->scale(host, square + j * row, next, domain->inverse_heights + j * size,
                           layers - j));
        GFB_TRY(cpu->square(host, next, values, layers + 1));
        GFB_TRY(cpu->axpy(host, next, values, domain->heights + j * size, layers + 1));
        memcpy(values, next, row + size);
    }
    *steps = square;
    return GFB_OK;
}
