#include "ops/checks.h"

gfb_status gfb_mul(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    GFB_TRY(gfb_check_binary(field, z, x, y, count));
    gfb_routine_run(&field->mul, field->info.threads, z, x, y, count);
    return GFB_OK;
}

gfb_status gfb_mul_reference(const gfb_field *field, void *z, const void *x, const void *y,
                             size_t count) {
    GFB_TRY(gfb_check_binary(field, z, x, y, count));
    const size_t size = field->info.element_size, degree = field->info.degree;
    gfb_bits operands[3];
    for (size_t at = 0; at < count * size; at += size) {
        operands[0] = gfb_load_element((const uint8_t *)x + at, degree);
        operands[1] = gfb_load_element((const uint8_t *)y + at, degree);
        operands[2] = gfb_definition_mul(&field->spec.definition, &operands[0], &operands[1]);
        gfb_store_element((uint8_t *)z + at, operands[2].word, degree);
    }
    gfb_wipe(operands, sizeof operands);
    return GFB_OK;
}
