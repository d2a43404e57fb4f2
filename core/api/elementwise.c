/* The public calls that give one result for each element. */
#include "api/checks.h"

GFB_SLOW_CHECK check_binary(const gfb_field *field, const void *z, const void *x, const void *y,
                            size_t count) {
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_same_or_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, x, count)));
    return gfb_check_same_or_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, y, count));
}

GFB_SLOW_CHECK check_scaling(const gfb_field *field, const void *z, const void *x, const void *s,
                             size_t count) {
    GFB_TRY(check_binary(field, z, x, x, count));
    GFB_REQUIRE(s);
    return gfb_check_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, s, 1));
}

gfb_status gfb_mul(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    if (!gfb_is_sound(field, z, x, y, count)) return check_binary(field, z, x, y, count);
    return field->operations->mul(field, z, x, y, count);
}

gfb_status gfb_add(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    if (!gfb_is_sound(field, z, x, y, count)) return check_binary(field, z, x, y, count);
    return field->operations->add(field, z, x, y, count);
}

gfb_status gfb_square(const gfb_field *field, void *z, const void *x, size_t count) {
    if (!gfb_is_sound(field, z, x, x, count)) return check_binary(field, z, x, x, count);
    return field->operations->square(field, z, x, count);
}

gfb_status gfb_scale(const gfb_field *field, void *z, const void *x, const void *s, size_t count) {
    if (!gfb_is_sound(field, z, x, x, count) || !gfb_one_is_apart(field, s, z, count))
        return check_scaling(field, z, x, s, count);
    return field->operations->scale(field, z, x, s, count);
}

gfb_status gfb_axpy(const gfb_field *field, void *z, const void *x, const void *s, size_t count) {
    if (!gfb_is_sound(field, z, x, x, count) || !gfb_one_is_apart(field, s, z, count))
        return check_scaling(field, z, x, s, count);
    return field->operations->axpy(field, z, x, s, count);
}

gfb_status gfb_inv(const gfb_field *field, void *z, const void *x, size_t count) {
    if (!gfb_is_sound(field, z, x, x, count)) GFB_TRY(check_binary(field, z, x, x, count));
    return count ? field->operations->inv(field, z, x, count) : GFB_OK;
}

gfb_status gfb_div(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    if (!gfb_is_sound(field, z, x, y, count)) GFB_TRY(check_binary(field, z, x, y, count));
    return count ? field->operations->div(field, z, x, y, count) : GFB_OK;
}

gfb_status gfb_sqrt(const gfb_field *field, void *z, const void *x, size_t count) {
    if (!gfb_is_sound(field, z, x, x, count)) GFB_TRY(check_binary(field, z, x, x, count));
    return count ? field->operations->sqrt(field, z, x, count) : GFB_OK;
}

gfb_status gfb_trace(const gfb_field *field, void *z, const void *x, size_t count) {
    if (!gfb_is_sound(field, z, x, x, count)) GFB_TRY(check_binary(field, z, x, x, count));
    return count ? field->operations->trace(field, z, x, count) : GFB_OK;
}

gfb_status gfb_pow(const gfb_field *field, void *z, const void *x, const void *exponent,
                   size_t exponent_size, size_t count) {
    if (!gfb_is_sound(field, z, x, x, count)) GFB_TRY(check_binary(field, z, x, x, count));
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, count),
                            (gfb_array){"exponent", exponent, exponent_size, 1}));
    return count ? field->operations->pow(field, z, x, exponent, exponent_size, count) : GFB_OK;
}

/* Out of line, so that its caller can wipe its frame. */
__attribute__((noinline)) static gfb_floor
schoolbook(const gfb_field *field, uint8_t *z, const uint8_t *x, const uint8_t *y, size_t count) {
    const size_t size = field->info.element_size, degree = field->info.degree;
    for (size_t at = 0; at < count * size; at += size) {
        const gfb_bits left = gfb_load_element(x + at, degree),
                       right = gfb_load_element(y + at, degree);
        const gfb_bits product = gfb_definition_mul(&field->spec.definition, &left, &right);
        gfb_store_element(z + at, product.word, degree);
    }
    return gfb_floor_here(64 * sizeof(gfb_bits)); /* a tower's product holds about forty */
}

gfb_status gfb_mul_reference(const gfb_field *field, void *z, const void *x, const void *y,
                             size_t count) {
    GFB_TRY(check_binary(field, z, x, y, count));
    GFB_TRY(gfb_check_on_host(field, __func__));
    gfb_wipe_stack(schoolbook(field, z, x, y, count));
    return GFB_OK;
}
