#include "matrix/matrix_plan.h"

#include "arrays/maps.h"

static gfb_matrix_plan shape(const gfb_backend *backend, size_t degree, size_t places,
                             gfb_lane_field lane_field) {
    const gfb_family family = backend->family;
    const bool nibbles = lane_field == GFB_IN_GF16, shuffle = family == GFB_SHUFFLE;
    const size_t bits = places * (nibbles ? 4 : 8);
    gfb_matrix_plan self = {.places = places,
                            .lanes = gfb_divide_up(bits, 8),
                            .cell_rows = nibbles ? 2 : 1,
                            .cell_cols = nibbles && !shuffle ? 2 : 1,
                            .value_digits = !nibbles && shuffle ? 2 : 1};
    self.encode[0] = self.encode[1] = gfb_map_shape(family, degree, bits, backend->panel);
    self.decode = gfb_map_shape(family, bits, degree, backend->panel);
    self.expand[0] = self.expand[1] = gfb_map_shape(
        family, 8 * self.cell_cols, 8 * gfb_digit_bits(family), gfb_digit_bits(family));
    return self;
}

gfb_matrix_plan gfb_matrix_plan_shape(const gfb_backend *backend, unsigned degree,
                                      gfb_lane_field lane_field) {
    const bool identity = lane_field == GFB_IN_GF256 && degree <= 8;
    const gfb_line_places line = gfb_line_choose(degree, lane_field);
    size_t places = 0;
    for (size_t p = 0; p < line.count; p++)
        places += lane_field == GFB_IN_GF16 && line.bits[p] == 8 ? 3 : 1;
    gfb_matrix_plan self = shape(backend, degree, identity ? 1 : places, lane_field);
    self.identity = identity;
    return self;
}

/* Karatsuba's rule takes each full lane to three places: see lane_product() in
 * kernels/planes/by_shuffle.h. */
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
static uint64_t bit_product(const gfb_matrix_plan *self, const gfb_definition *definition, size_t a,
                            size_t b) {
    if (self->cell_rows == 2)
        return a / 8 == b / 4 ? gfb_small_mul(1U << a % 4, 1U << b % 4, GFB_GF16_MODULUS) << (a & 4)
                              : 0;
    if (!self->identity) return gfb_small_mul(1U << a, 1U << b, GFB_AES_MODULUS);
    if (a >= definition->ring.m || b >= definition->ring.m) return 0;
    const gfb_bits x = gfb_unit_bits(a), y = gfb_unit_bits(b);
    return gfb_definition_mul(definition, &x, &y).word[0];
}

/* A cell is linear in the values that it multiplies by. */
static gfb_status compile_expansion(gfb_arena *arena, gfb_arena *work, gfb_matrix_plan *self,
                                    gfb_family family, const gfb_definition *definition,
                                    size_t digit) {
    gfb_linear expand;
    GFB_TRY(gfb_linear_new(work, &expand, 8 * self->cell_cols, 8 * gfb_digit_bits(family)));
    for (size_t a = 0; a < expand.inputs; a++) {
        uint64_t images = 0;
        for (size_t b = 0; b < gfb_digit_bits(family); b++)
            images |= bit_product(self, definition, a, 4 * digit + b) << 8 * b;
        *gfb_image(&expand, a) = family == GFB_SHUFFLE ? images : gfb_byte_cell(images);
    }
    return gfb_map_compile(arena, family, &self->expand[digit], self->expand[digit], &expand);
}

static gfb_status build(gfb_arena *arena, gfb_arena *work, gfb_matrix_plan *self,
                        const gfb_backend *backend, const gfb_definition *definition,
                        const gfb_bitplan *plan, gfb_lane_field lane_field) {
    const bool nibbles = lane_field == GFB_IN_GF16;
    if (plan) {
        gfb_lane_plan lanes;
        GFB_TRY(
            gfb_lower_to_lanes(work, &lanes, plan, nibbles ? GFB_SHUFFLE : GFB_AFFINE, nibbles));
        if (nibbles) GFB_TRY(split_full_lanes(work, &lanes));
        *self =
            shape(backend, definition->ring.m, lanes.decode.inputs / (nibbles ? 4 : 8), lane_field);
        for (size_t side = 0; side < 2; side++)
            GFB_TRY(gfb_map_compile(arena, backend->family, &self->encode[side], self->encode[side],
                                    &lanes.encode[side]));
        GFB_TRY(
            gfb_map_compile(arena, backend->family, &self->decode, self->decode, &lanes.decode));
    } else {
        *self = gfb_matrix_plan_shape(backend, definition->ring.m, lane_field);
    }
    for (size_t digit = 0; digit < self->value_digits; digit++)
        GFB_TRY(compile_expansion(arena, work, self, backend->family, definition, digit));
    return GFB_OK;
}

gfb_status gfb_matrix_plan_new(gfb_arena *arena, gfb_matrix_plan *self, const gfb_backend *backend,
                               const gfb_definition *definition, const gfb_bitplan *plan,
                               gfb_lane_field lane_field) {
    gfb_arena work = {0};
    gfb_status status = build(arena, &work, self, backend, definition, plan, lane_field);
    gfb_arena_free(&work);
    return status;
}
