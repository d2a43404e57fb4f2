#include "plan/line.h"

/* The product in the AES field. This is set-up, so it may branch. */
static uint8_t aes_mul(unsigned x, unsigned y) {
    unsigned product = 0;
    for (; y; y >>= 1, x = x << 1 ^ (x & 0x80 ? GFB_AES_MODULUS : 0)) product ^= y & 1 ? x : 0;
    return (uint8_t)product;
}

/* The bits in a point's residue field; 0 unless it is the least of its conjugates over GF(2^k). */
static unsigned residue_bits(unsigned point, unsigned k) {
    unsigned conjugate = point;
    for (unsigned bits = 1;; bits++) {
        conjugate = aes_mul(conjugate, conjugate);
        if (bits % k == 0 && conjugate <= point) return conjugate == point ? bits : 0;
    }
}

/* Take the largest places first, but stop where smaller ones would finish the job more cheaply.
 * One 4-bit place is half a lane. In GF(16), all of them beat the three products of an 8-bit one.
 */
gfb_line_places gfb_line_choose(unsigned degree, gfb_lane_field lane_field) {
    const bool nibbles = lane_field == GFB_IN_GF16 && degree <= 512;
    const unsigned multiple = degree | (nibbles ? 4 : 8), k = multiple & (0 - multiple);
    gfb_line_places places = {.k = k};
    int missing = (int)(2 * degree - k);
    for (unsigned bits = 8; bits >= k; bits /= 2) {
        unsigned left_to_smaller = bits > k ? bits / 2 : 0;
        if (nibbles && bits == 8) left_to_smaller = k == 4 ? 64 : 12 * k;
        for (unsigned point = 0; point < 256 && missing > (int)left_to_smaller; point++) {
            if (residue_bits(point, k) != bits) continue;
            places.point[places.count] = (uint8_t)point;
            places.bits[places.count++] = (uint8_t)bits;
            missing -= (int)bits;
        }
    }
    if (missing > 0) places.count = 0;
    return places;
}

/* The trace down to GF(2^k). */
static gfb_bits subfield_trace(const gfb_ring *ring, gfb_bits conjugate, unsigned k) {
    gfb_bits trace = conjugate;
    for (unsigned done = k; done < ring->m; done += k) {
        conjugate = gfb_ring_square_var(ring, &conjugate, k);
        gfb_xor_words(trace.word, conjugate.word, GFB_MAX_WORDS);
    }
    return trace;
}

static gfb_bits combine(const gfb_bits *terms, uint32_t selection) {
    gfb_bits sum = {{0}};
    for (size_t i = 0; selection >> i; i++)
        if (selection >> i & 1) gfb_xor_words(sum.word, terms[i].word, GFB_MAX_WORDS);
    return sum;
}

/* The powers 1, a, ..., a^(k-1) of a root a of gf(2^k)'s modulus. A trace s lies in GF(2^k); once
 * its minimal polynomial has degree k, the root is found as a polynomial in s. */
static void find_subfield_basis(gfb_bits *basis, const gfb_ring *ring, unsigned k) {
    basis[0] = (gfb_bits){{1}};
    for (uint64_t attempt = 0; k > 1; attempt++) {
        gfb_bits s = subfield_trace(ring, gfb_candidate_element(attempt, ring->m), k);
        gfb_bits powers[9] = {{{1}}};
        for (unsigned i = 1; i <= k; i++) powers[i] = gfb_ring_mul_var(ring, &powers[i - 1], &s);
        uint32_t minimal = 1;
        for (gfb_bits value = {{1}}; gfb_top_bit_var(value.word, GFB_MAX_WORDS) >= 0;)
            value = combine(powers, ++minimal);
        if (minimal >> k == 0) continue;
        uint32_t root = gfb_small_root(gfb_standard_modulus(k), minimal);
        for (unsigned i = 1; i < k; i++)
            basis[i] = combine(powers, gfb_small_evaluate(1U << i, root, minimal));
        return;
    }
}

/* gf(2^bits) inside the AES field, and the way back, for each size of residue field. */
typedef struct subfields {
    uint8_t up[9][256], down[9][256];
} subfields;

static void embed_subfields(subfields *tables) {
    for (unsigned bits = 1; bits <= 8; bits *= 2) {
        uint32_t root = gfb_small_root(gfb_standard_modulus(bits), GFB_AES_MODULUS);
        for (uint32_t value = 1; value < 1U << bits; value++) {
            uint8_t image = (uint8_t)(aes_mul(tables->up[bits][value / 2], root) ^ (value & 1));
            tables->up[bits][value] = image;
            tables->down[bits][image] = (uint8_t)value;
        }
    }
}

/* Pair each a^i·X^j, as an element of the field, with its values at the places. Those with j < m/k
 * fix the encoder, and those with j < 2m/k - 1 the decoder. */
static void pair_monomials(gfb_solver *encoder, gfb_solver *decoder, const gfb_ring *ring,
                           const gfb_line_places *places, const subfields *tables) {
    const unsigned k = places->k, n = ring->m / k;
    const gfb_bits x = gfb_ring_generator(ring);
    gfb_bits elements[8];
    uint8_t point_powers[256];
    find_subfield_basis(elements, ring, k);
    memset(point_powers, 1, sizeof point_powers);
    for (unsigned j = 0; j < 2 * n - 1; j++) {
        for (unsigned i = 0; i < k; i++) {
            gfb_bits values = {{0}};
            for (size_t p = 0; p < places->count; p++) {
                uint8_t value = aes_mul(point_powers[p], tables->up[k][1 << i]);
                gfb_xor_bits(values.word, 8 * p, 8, tables->down[places->bits[p]][value]);
            }
            if (j < n) gfb_solver_add(encoder, elements[i].word, values.word);
            gfb_solver_add(decoder, values.word, elements[i].word);
            elements[i] = gfb_ring_mul_var(ring, &elements[i], &x);
        }
        for (size_t p = 0; p < places->count; p++)
            point_powers[p] = aes_mul(point_powers[p], places->point[p]);
    }
}

static gfb_status build(gfb_arena *arena, gfb_arena *work, gfb_bitplan *plan,
                        const gfb_definition *definition, const gfb_line_places *places) {
    const gfb_ring ring = gfb_binary_ring(&definition->flat.modulus);
    *plan = (gfb_bitplan){.curve = "the projective line", .k = places->k};
    GFB_NEW(arena, plan->places, places->count);
    for (size_t p = 0; p < places->count; p++) {
        gfb_ring residue = gfb_binary_ring(&(gfb_bits){{gfb_standard_modulus(places->bits[p])}});
        gfb_bitplan_add_place(plan, &residue, places->bits[p] / plan->k);
    }
    subfields *tables = NULL;
    gfb_solver encoder, decoder;
    GFB_NEW(work, tables, 1);
    GFB_TRY(gfb_solver_new(work, &encoder, ring.m, 8 * places->count));
    GFB_TRY(gfb_solver_new(work, &decoder, 8 * places->count, ring.m));
    embed_subfields(tables);
    pair_monomials(&encoder, &decoder, &ring, places, tables);
    GFB_TRY(gfb_solver_finish(arena, &plan->encode[0], &encoder));
    GFB_TRY(gfb_solver_finish(arena, &plan->decode, &decoder));
    plan->encode[1] = plan->encode[0];
    gfb_flat flat;
    GFB_TRY(gfb_definition_flat(work, &flat, definition));
    return gfb_bitplan_change_basis(arena, plan, &flat.into, &flat.from);
}

gfb_status gfb_line_plan(gfb_arena *arena, gfb_bitplan *plan, const gfb_definition *definition,
                         gfb_lane_field lane_field) {
    const gfb_line_places places = gfb_line_choose(definition->ring.m, lane_field);
    if (!places.count)
        return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                        "GF(2^%u) has no plan for the chudnovsky method, which serves m up to "
                        "128, and multiples of 2, 4 and 8 up to 256, 512 and 1024.",
                        definition->ring.m);
    gfb_arena work = {0};
    gfb_status status = build(arena, &work, plan, definition, &places);
    gfb_arena_free(&work);
    return status;
}
