/* The public calls that sum an array to one element. */
#include "api/checks.h"

GFB_SLOW_CHECK check_dot(const gfb_field *field, void *z, const void *x, const void *y,
                         size_t count) {
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, 1), GFB_ELEMENTS(field, x, count)));
    return gfb_check_apart(GFB_ELEMENTS(field, z, 1), GFB_ELEMENTS(field, y, count));
}

gfb_status gfb_dot(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    GFB_REQUIRE(field);
    if (!gfb_one_is_apart(field, z, x, count) || !gfb_one_is_apart(field, z, y, count))
        GFB_TRY(check_dot(field, z, x, y, count));
    return field->operations->dot(field, z, x, y, count);
}

gfb_status gfb_sum(const gfb_field *field, void *z, const void *x, size_t count) {
    GFB_REQUIRE(field);
    if (!gfb_one_is_apart(field, z, x, count)) GFB_TRY(check_dot(field, z, x, x, count));
    return field->operations->sum(field, z, x, count);
}

GFB_SLOW_CHECK check_hash(const gfb_field *field, void *state, const void *x, const void *key,
                          size_t count) {
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, state, 1), GFB_ELEMENTS(field, x, count)));
    return gfb_check_apart(GFB_ELEMENTS(field, state, 1), GFB_ELEMENTS(field, key, 1));
}

gfb_status gfb_horner(const gfb_field *field, void *state, const void *x, const void *key,
                      size_t count) {
    GFB_REQUIRE(field);
    if (!gfb_one_is_apart(field, state, x, count) || !gfb_one_is_apart(field, state, key, 1))
        GFB_TRY(check_hash(field, state, x, key, count));
    return field->operations->horner(field, state, x, key, count);
}

gfb_status gfb_hasher_open(gfb_hasher **hasher, const gfb_field *field, const void *key) {
    GFB_REQUIRE(hasher);
    *hasher = NULL;
    GFB_REQUIRE(field);
    GFB_TRY(gfb_check_array(GFB_ELEMENTS(field, key, 1)));
    GFB_REQUIRE_OPERATION(field, start_hasher);
    gfb_arena arena = {0};
    gfb_hasher *opened = NULL;
    GFB_NEW(&arena, opened, 1);
    *opened = (gfb_hasher){.arena = arena, .field = field};
    opened->key = gfb_arena_copy(&opened->arena, key, field->info.element_size);
    const gfb_status status =
        opened->key ? field->operations->start_hasher(opened) : GFB_ERR_MEMORY;
    if (status == GFB_OK)
        *hasher = opened;
    else
        gfb_hasher_close(opened);
    return status;
}

gfb_status gfb_hash(const gfb_hasher *hasher, void *state, const void *x, size_t count) {
    GFB_REQUIRE(hasher);
    const gfb_field *field = hasher->field;
    if (!gfb_one_is_apart(field, state, x, count))
        GFB_TRY(check_hash(field, state, x, hasher->key, count));
    return field->operations->hash(hasher, state, x, count);
}

void gfb_hasher_close(gfb_hasher *hasher) {
    if (hasher) gfb_arena_wipe(&hasher->arena);
}
