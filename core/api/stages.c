/* The public calls for the three stages. */
#include "api/checks.h"
#include "choose/lazy_tables.h"

static gfb_status find_stages(const gfb_stages **stages, const gfb_field *field) {
    GFB_REQUIRE(field);
    return gfb_field_stages(stages, field);
}

gfb_status gfb_plan_describe(const gfb_field *field, const gfb_plan_info **info) {
    const gfb_stages *stages = NULL;
    GFB_REQUIRE(info);
    GFB_TRY(find_stages(&stages, field));
    *info = &stages->info;
    return GFB_OK;
}

static gfb_status check_range(const char *things, size_t first, size_t count, size_t limit) {
    if (first <= limit && count <= limit - first) return GFB_OK;
    return GFB_FAIL(GFB_ERR_ARGUMENT, "The call asks for %zu from index %zu, but %s is %zu.", count,
                    first, things, limit);
}

gfb_status gfb_place_describe(const gfb_field *field, const gfb_place_info **info, size_t place) {
    const gfb_stages *stages = NULL;
    GFB_REQUIRE(info);
    GFB_TRY(find_stages(&stages, field));
    GFB_TRY(check_range("the number of places", place, 1, stages->info.place_count));
    *info = &stages->places[place];
    return GFB_OK;
}

#define VALUES(call, pointer)                                                                      \
    ((gfb_array){#pointer, pointer, (call).stride, (call).stages->info.value_size})

gfb_status gfb_evaluate(const gfb_field *field, void *values, size_t stride, const void *x,
                        size_t count, gfb_side side) {
    gfb_stage_call call = {.out = values, .in = x, .stride = stride, .count = count, .side = side};
    GFB_TRY(find_stages(&call.stages, field));
    if (side != GFB_LEFT && side != GFB_RIGHT)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "The side must be GFB_LEFT or GFB_RIGHT.");
    GFB_TRY(check_range("the stride", 0, count, stride));
    GFB_TRY(gfb_check_apart(VALUES(call, values), GFB_ELEMENTS(field, x, count)));
    call.place_count = call.stages->info.place_count;
    return count ? field->operations->evaluate(field, &call) : GFB_OK;
}

gfb_status gfb_bilinear(const gfb_field *field, void *products, const void *left, const void *right,
                        size_t stride, size_t first_place, size_t place_count, size_t first,
                        size_t count, gfb_mode mode) {
    gfb_stage_call call = {.out = products,
                           .in = left,
                           .right = right,
                           .stride = stride,
                           .first = first,
                           .count = count,
                           .first_place = first_place,
                           .place_count = place_count,
                           .adding = mode == GFB_ACCUMULATE};
    GFB_TRY(find_stages(&call.stages, field));
    GFB_TRY(gfb_check_mode(mode));
    GFB_TRY(check_range("the number of places", first_place, place_count,
                        call.stages->info.place_count));
    GFB_TRY(check_range("the stride", first, count, stride));
    GFB_TRY(gfb_check_same_or_apart(VALUES(call, products), VALUES(call, left)));
    GFB_TRY(gfb_check_same_or_apart(VALUES(call, products), VALUES(call, right)));
    return count && place_count ? field->operations->bilinear(field, &call) : GFB_OK;
}

gfb_status gfb_interpolate(const gfb_field *field, void *z, const void *products, size_t stride,
                           size_t count) {
    gfb_stage_call call = {.out = z, .in = products, .stride = stride, .count = count};
    GFB_TRY(find_stages(&call.stages, field));
    GFB_TRY(check_range("the stride", 0, count, stride));
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, count), VALUES(call, products)));
    call.place_count = call.stages->info.place_count;
    return count ? field->operations->interpolate(field, &call) : GFB_OK;
}
