#include "matrix/scheme.h"

#include "engine/map.h"

static gfb_scheme shape(const gfb_backend *backend, size_t degree, size_t slots, gfb_line_aim aim) {
    const gfb_family family = backend->family;
    const bool nibbles = aim == GFB_FOR_NIBBLES, shuffle = family == GFB_SHUFFLE;
    const size_t bits = slots * (nibbles ? 4 : 8);
    gfb_scheme scheme = {.slots = slots,
                         .lanes = gfb_divide_up(bits, 8),
                         .cell_rows = nibbles ? 2 : 1,
                         .cell_cols = nibbles && !shuffle ? 2 : 1,
                         .passes = !nibbles && shuffle ? 2 : 1};
    scheme.encode[0] = scheme.encode[1] = gfb_map_shape(family, degree, bits, backend->panel);
    scheme.decode = gfb_map_shape(family, bits, degree, backend->panel);
    scheme.expand[0] = scheme.expand[1] = gfb_map_shape(
        family, 8 * scheme.cell_cols, 8 * gfb_digit_bits(family), gfb_digit_bits(family));
    return scheme;
}

gfb_scheme gfb_scheme_shape(const gfb_backend *backend, unsigned degree, gfb_line_aim aim) {
    const bool identity = aim == GFB_FOR_BYTES && degree <= 8;
    const gfb_line_places places = gfb_line_choose(degree, aim);
    size_t slots = 0;
    for (size_t p = 0; p < places.count; p++)
        slots += aim == GFB_FOR_NIBBLES && places.bits[p] == 8 ? 3 : 1;
    gfb_scheme scheme = shape(backend, degree, identity ? 1 : slots, aim);
    scheme.identity = identity;
    return scheme;
}

/* Karatsuba's rule takes each full lane to three slots: see lane_product() in common/shuffle.h. */
static gfb_status split_full_lanes(gfb_arena *work, gfb_lane_plan *lanes) {
    const size_t full_bits = 8 * lanes->full, bits = lanes->decode.inputs;
    gfb_linear spread, gather;
    GFB_TRY(gfb_linear_new(work, &spread, bits, bits + full_bits / 2));
    GFB_TRY(gfb_linear_new(work, &gather, bits + full_bits / 2, bits));
    for (size_t bit = 0; bit < bits; bit++) {
        const size_t lane = bit / 8, i = bit % 4, third = bits + 4 * lane + i;
        gfb_flip_bit(gfb_image(&spread, bit), bit);
        if (bit >= full_bits) {
            gfb_flip_bit(gfb_image(&gather, bit), bit);
            continue;
        }
        gfb_flip_bit(gfb_image(&spread, bit), third);
        const uint32_t share =
            bit % 8 < 4 ? 0x11U << i : gfb_small_mul(1U << i, GFB_BETA_NORM, GFB_GF16_MODULUS);
        gfb_xor_bits(gfb_image(&gather, bit), 8 * lane, 8, share);
        if (bit % 8 >= 4) gfb_flip_bit(gfb_image(&gather, third), bit);
    }
    for (size_t side = 0; side < 2; side++)
        GFB_TRY(gfb_linear_compose(work, &lanes->encode[side], &lanes->encode[side], &spread));
    return gfb_linear_compose(work, &lanes->decode, &gather, &lanes->decode);
}

/* What bit `a` of A's values makes of bit `b` of B's. */
static uint64_t bit_product(const gfb_scheme *scheme, const gfb_definition *definition, size_t a,
                            size_t b) {
    if (scheme->cell_rows == 2)
        return a / 8 == b / 4 ? gfb_small_mul(1U << a % 4, 1U << b % 4, GFB_GF16_MODULUS) << (a & 4)
                              : 0;
    if (!scheme->identity) return gfb_small_mul(1U << a, 1U << b, GFB_AES_MODULUS);
    if (a >= definition->ring.m || b >= definition->ring.m) return 0;
    const gfb_bits x = gfb_unit_bits(a), y = gfb_unit_bits(b);
    return gfb_definition_mul(definition, &x, &y).word[0];
}

/* A cell is linear in the values that it multiplies by. */
static gfb_status compile_expansion(gfb_arena *arena, gfb_arena *work, gfb_scheme *scheme,
                                    gfb_family family, const gfb_definition *definition,
                                    size_t pass) {
    gfb_linear expand;
    GFB_TRY(gfb_linear_new(work, &expand, 8 * scheme->cell_cols, 8 * gfb_digit_bits(family)));
    for (size_t a = 0; a < expand.inputs; a++) {
        uint64_t images = 0;
        for (size_t b = 0; b < gfb_digit_bits(family); b++)
            images |= bit_product(scheme, definition, a, 4 * pass + b) << 8 * b;
        *gfb_image(&expand, a) = family == GFB_SHUFFLE ? images : gfb_byte_cell(images);
    }
    return gfb_map_compile(arena, family, &scheme->expand[pass], scheme->expand[pass], &expand);
}

static gfb_status build(gfb_arena *arena, gfb_arena *work, gfb_scheme *scheme,
                        const gfb_backend *backend, const gfb_definition *definition,
                        const gfb_bitplan *plan, gfb_line_aim aim) {
    const bool nibbles = aim == GFB_FOR_NIBBLES;
    if (plan) {
        gfb_lane_plan lanes;
        GFB_TRY(
            gfb_lower_to_lanes(work, &lanes, plan, nibbles ? GFB_SHUFFLE : GFB_AFFINE, nibbles));
        if (nibbles) GFB_TRY(split_full_lanes(work, &lanes));
        *scheme = shape(backend, definition->ring.m, lanes.decode.inputs / (nibbles ? 4 : 8), aim);
        for (size_t side = 0; side < 2; side++)
            GFB_TRY(gfb_map_compile(arena, backend->family, &scheme->encode[side],
                                    scheme->encode[side], &lanes.encode[side]));
        GFB_TRY(gfb_map_compile(arena, backend->family, &scheme->decode, scheme->decode,
                                &lanes.decode));
    } else {
        *scheme = gfb_scheme_shape(backend, definition->ring.m, aim);
    }
    for (size_t pass = 0; pass < scheme->passes; pass++)
        GFB_TRY(compile_expansion(arena, work, scheme, backend->family, definition, pass));
    return GFB_OK;
}

gfb_status gfb_scheme_new(gfb_arena *arena, gfb_scheme *scheme, const gfb_backend *backend,
                          const gfb_definition *definition, const gfb_bitplan *plan,
                          gfb_line_aim aim) {
    gfb_arena work = {0};
    gfb_status status = build(arena, &work, scheme, backend, definition, plan, aim);
    gfb_arena_free(&work);
    return status;
}
