#include "curve/instance.h"

#include "curve/setup.h"

static gfb_poly read_digits(const char *digits) {
    uint8_t coefficients[GFB_POLY_CAPACITY];
    size_t length = strlen(digits);
    for (size_t i = 0; i < length; i++) coefficients[i] = (uint8_t)gfb_hex_digit(digits[i]);
    return gfb_poly_from(coefficients, length);
}

gfb_polynomial gfb_instance_modulus(uint8_t *storage, const gfb_instance *instance) {
    gfb_poly modulus = read_digits(instance->q.poly);
    return (gfb_polynomial){modulus.length, memcpy(storage, modulus.at, modulus.length)};
}

static gfb_status find_place(gfb_place *place, const gfb_curve *curve, gfb_listed_place listed) {
    gfb_fibre fibre;
    GFB_TRY(gfb_places_over(&fibre, curve, read_digits(listed.poly)));
    for (size_t i = 0; i < fibre.count; i++) {
        *place = fibre.places[i];
        place->name = listed.name;
        if (gfb_poly_equal(place->y, read_digits(listed.y))) return GFB_OK;
    }
    return GFB_FAIL(GFB_ERR_PLAN, "The place %s is not on the curve.", listed.name);
}

static gfb_status set_up(gfb_arena *work, const gfb_construction **construction,
                         const gfb_instance *instance) {
    gfb_gfq field;
    gfb_curve curve;
    GFB_TRY(gfb_gfq_new(work, &field, instance->base));
    GFB_TRY(gfb_curve_parse(&curve, &field, instance->curve));
    gfb_choice choice = {.curve = &curve, .place_count = instance->place_count};
    GFB_TRY(find_place(&choice.q, &curve, instance->q));
    GFB_TRY(find_place(&choice.d1, &curve, instance->d1));
    GFB_TRY(find_place(&choice.d2, &curve, instance->d2));
    gfb_place *places = NULL;
    GFB_NEW(work, places, choice.place_count);
    GFB_NEW(work, choice.places, choice.place_count);
    for (size_t p = 0; p < choice.place_count; p++) {
        GFB_TRY(find_place(&places[p], &curve, instance->places[p]));
        choice.places[p] = &places[p];
    }
    return gfb_set_up(construction, &choice);
}

gfb_status gfb_instance_set_up(const gfb_construction **construction,
                               const gfb_instance *instance) {
    gfb_arena work = {0};
    gfb_status status = set_up(&work, construction, instance);
    gfb_arena_free(&work);
    return status;
}
