#include "plan/lanes.h"

#include "plan/line.h"

enum { BETA = 0x10 }; /* as a pair of nibbles */

gfb_beta_basis gfb_beta_basis_new(void) {
    const uint32_t a = gfb_small_root(GFB_GF16_MODULUS, GFB_AES_MODULUS);
    const uint32_t norm = gfb_small_evaluate(GFB_BETA_NORM, a, GFB_AES_MODULUS);
    uint32_t beta = 0;
    while (gfb_small_mul(beta, beta ^ 1, GFB_AES_MODULUS) != norm) beta++;
    gfb_beta_basis basis = {{0}, {0}};
    for (unsigned bit = 0; bit < 8; bit++) {
        uint32_t image = gfb_small_evaluate(1U << bit % 4, a, GFB_AES_MODULUS);
        if (bit >= 4) image = gfb_small_mul(image, beta, GFB_AES_MODULUS);
        for (unsigned lower = 0; lower < 1U << bit; lower++)
            basis.of_pair[1U << bit | lower] = (uint8_t)(image ^ basis.of_pair[lower]);
    }
    for (unsigned pair = 0; pair < 256; pair++) basis.pair_of[basis.of_pair[pair]] = (uint8_t)pair;
    return basis;
}

/* Copy `part` into `whole`, with its inputs and outputs moved up by so many bytes. */
static void place_block(const gfb_linear *whole, size_t input, size_t output,
                        const gfb_linear *part) {
    for (size_t i = 0; i < part->inputs; i++)
        for (size_t bit = 0; bit < part->outputs; bit++)
            if (gfb_bit(gfb_image(part, i), bit))
                gfb_flip_bit(gfb_image(whole, 8 * input + i), 8 * output + bit);
}

static gfb_status plan_residue_fields(gfb_arena *arena, gfb_bitplan *parts,
                                      const gfb_bitplan *plan) {
    for (size_t p = 0; p < plan->place_count; p++) {
        const gfb_ring *residue = &plan->places[p].residue;
        if (p && gfb_ring_equal(residue, &plan->places[p - 1].residue)) {
            parts[p] = parts[p - 1];
            continue;
        }
        gfb_definition definition;
        GFB_TRY(gfb_define(arena, &definition, residue, true));
        GFB_TRY(gfb_line_plan(arena, &parts[p], &definition, GFB_IN_GF256));
    }
    return GFB_OK;
}

/* The atoms of a plan are the places of its residue fields' line plans, one to a byte. */
typedef struct atoms {
    size_t count, small_count;
    uint8_t *bits;
    gfb_linear of_values, to_values;
} atoms;

static gfb_status find_atoms(gfb_arena *arena, atoms *found, const gfb_bitplan *plan) {
    gfb_bitplan *parts = NULL;
    GFB_NEW(arena, parts, plan->place_count);
    GFB_TRY(plan_residue_fields(arena, parts, plan));
    *found = (atoms){0};
    for (size_t p = 0; p < plan->place_count; p++) found->count += parts[p].place_count;
    GFB_NEW(arena, found->bits, found->count);
    GFB_TRY(gfb_linear_new(arena, &found->of_values, 8 * plan->value_size, 8 * found->count));
    GFB_TRY(gfb_linear_new(arena, &found->to_values, 8 * found->count, 8 * plan->value_size));
    for (size_t p = 0, atom = 0; p < plan->place_count; p++) {
        place_block(&found->of_values, plan->places[p].offset, atom, &parts[p].encode[0]);
        place_block(&found->to_values, atom, plan->places[p].offset, &parts[p].decode);
        for (size_t i = 0; i < parts[p].place_count; i++, atom++) {
            found->bits[atom] = (uint8_t)parts[p].places[i].residue.m;
            found->small_count += found->bits[atom] < 8;
        }
    }
    return GFB_OK;
}

typedef enum seat { WHOLE_LANE, LOW_HALF, HIGH_HALF } seat;

/* A value of gf(2^bits) as a lane holds it, in an operand or in a product. */
static uint32_t seat_value(const gfb_beta_basis *basis, gfb_family family, seat where,
                           bool in_product, unsigned bits, uint32_t value) {
    if (bits == 8) return family == GFB_SHUFFLE ? basis->pair_of[value] : value;
    uint32_t root = gfb_small_root(gfb_standard_modulus(bits), GFB_GF16_MODULUS);
    uint32_t pair = gfb_small_evaluate(value, root, GFB_GF16_MODULUS)
                    << (where == HIGH_HALF ? 4 : 0);
    if (family == GFB_SHUFFLE || (family == GFB_SLICED && where != WHOLE_LANE)) return pair;
    uint32_t byte = basis->of_pair[pair];
    bool twice = where == HIGH_HALF && in_product;
    return twice ? gfb_small_mul(byte, basis->of_pair[BETA], GFB_AES_MODULUS) : byte;
}

/* Seat the atoms: `halves` small ones in paired lanes, and the rest in full lanes. */
static void seat_atoms(const gfb_linear seats[2], const atoms *found, size_t halves,
                       gfb_family family) {
    const gfb_beta_basis basis = gfb_beta_basis_new();
    const size_t full = found->count - halves;
    for (size_t atom = 0, next_full = 0, next_half = 0; atom < found->count; atom++) {
        const unsigned bits = found->bits[atom];
        bool paired = bits < 8 && next_half < halves;
        seat where = !paired ? WHOLE_LANE : next_half % 2 ? HIGH_HALF : LOW_HALF;
        size_t lane = paired ? full + next_half++ / 2 : next_full++;
        for (size_t in_product = 0; in_product < 2; in_product++)
            for (unsigned i = 0; i < bits; i++)
                gfb_xor_bits(gfb_image(&seats[in_product], 8 * atom + i), 8 * lane, 8,
                             seat_value(&basis, family, where, in_product, bits, 1U << i));
    }
}

gfb_status gfb_lower_to_lanes(gfb_arena *arena, gfb_lane_plan *lanes, const gfb_bitplan *plan,
                              gfb_family family, bool pairing) {
    atoms found;
    GFB_TRY(find_atoms(arena, &found, plan));
    size_t halves = pairing ? found.small_count : 0;
    /* A full lane is the cheaper kind for GFNI, so an odd one out takes that. */
    if (family == GFB_AFFINE) halves -= halves % 2;
    lanes->full = found.count - halves;
    lanes->paired = gfb_divide_up(halves, 2);

    gfb_linear seats[2], spread, gather;
    for (size_t i = 0; i < 2; i++)
        GFB_TRY(gfb_linear_new(arena, &seats[i], 8 * found.count, 8 * lanes->full + 4 * halves));
    seat_atoms(seats, &found, halves, family);
    GFB_TRY(gfb_linear_compose(arena, &spread, &found.of_values, &seats[0]));
    GFB_TRY(gfb_linear_invert(arena, &gather, &seats[1]));
    GFB_TRY(gfb_linear_compose(arena, &gather, &gather, &found.to_values));
    for (size_t side = 0; side < 2; side++)
        GFB_TRY(gfb_linear_compose(arena, &lanes->encode[side], &plan->encode[side], &spread));
    return gfb_linear_compose(arena, &lanes->decode, &gather, &plan->decode);
}
