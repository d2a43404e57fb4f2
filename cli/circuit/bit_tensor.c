/* Matrices of bits are matrices in gf(2^1), so the library multiplies and inverts them. */
#include "circuit/bit_tensor.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const gfb_options one_thread = {sizeof one_thread, "scalar", "direct", 1};

void bit_tensor_free(bit_tensor *tensor) {
    for (size_t s = 0; s < 3; s++) free(tensor->side[s]);
    *tensor = (bit_tensor){0};
}

static bool start(bit_tensor *tensor, size_t bits, size_t room) {
    *tensor = (bit_tensor){.bits = bits};
    if (bits > MOST_CIRCUIT_BITS)
        return FAIL("The field has %zu bits; the limit for a circuit is %d.", bits,
                    MOST_CIRCUIT_BITS);
    for (size_t s = 0; s < 3; s++) TRY(tensor->side[s] = allocate(room, bits));
    return true;
}

static void add_multiple(uint8_t *sum, const uint8_t *row, uint8_t bit, size_t length) {
    for (size_t i = 0; bit && i < length; i++) sum[i] ^= row[i];
}

/* Append the ANDs of `part`, whose bit i on side s stands for row i of maps[s]. */
static bool append(bit_tensor *tensor, const bit_tensor *part, uint8_t *const maps[3],
                   size_t room) {
    const size_t bits = tensor->bits;
    for (size_t i = 0; i < part->ands; i++) {
        if (tensor->ands == room) return FAIL("The circuit has more than %zu ANDs.", room);
        bool matters = true;
        for (size_t s = 0; s < 3; s++) {
            uint8_t *row = memset(tensor->side[s] + tensor->ands * bits, 0, bits);
            for (size_t j = 0; j < part->bits; j++)
                add_multiple(row, maps[s] + j * bits, part->side[s][i * part->bits + j], bits);
            matters = matters && memchr(row, 1, bits);
        }
        tensor->ands += matters;
    }
    return true;
}

/* Row i of `powers` becomes b^i, for i up to m, and `inverse` the inverse of the transpose of its
 * first m rows. b is 2, which is x in a polynomial basis, or else the first draw that will do. */
static bool find_generator(uint8_t *powers, uint8_t *inverse, const gfb_field *field,
                           const gfb_field *gf2) {
    const gfb_field_info *info = gfb_field_describe(field);
    const size_t m = info->degree;
    uint8_t b[GFB_MAX_DEGREE / 8] = {2}, power[sizeof b];
    for (uint64_t draw = 0;; draw++) {
        memcpy(power, info->one, info->element_size);
        for (size_t i = 0; i <= m; i++) {
            for (size_t j = 0; j < m; j++) powers[i * m + j] = power[j / 8] >> j % 8 & 1;
            for (size_t j = 0; j < m && i < m; j++) inverse[j * m + i] = powers[i * m + j];
            TRY(ok(gfb_mul(field, power, power, b, 1)));
        }
        const gfb_status status = gfb_solve(gf2, inverse, m, inverse, m, NULL, 0, m, m);
        if (status != GFB_ERR_SINGULAR) return ok(status);
        TRY(ok(gfb_random(field, b, 0, draw, 1)));
    }
}

/* The modulus that b satisfies, from the coordinates of b^m in the lower powers. */
static void spell_modulus(char *text, size_t size, const uint8_t *inverse, const uint8_t *top,
                          size_t m) {
    size_t length = (size_t)snprintf(text, size, "x^%zu", m);
    for (size_t i = m; i--;) {
        unsigned coordinate = 0;
        for (size_t j = 0; j < m; j++) coordinate ^= inverse[i * m + j] & top[j];
        if (coordinate) length += (size_t)snprintf(text + length, size - length, "+x^%zu", i);
    }
}

static bool in_own_basis(bit_tensor *tensor, const gfb_plan *found, uint8_t *powers,
                         uint8_t *inverse) {
    const size_t m = found->decode.rows, ands = found->place_count;
    uint8_t *weights = allocate(ands, m);
    TRY(weights);
    for (size_t i = 0; i < ands * m; i++) weights[i] = found->decode.entries[i % m * ands + i / m];
    const bit_tensor plain = {
        m, ands, {(uint8_t *)found->encode_x.entries, (uint8_t *)found->encode_y.entries, weights}};
    const bool made = append(tensor, &plain, (uint8_t *[]){inverse, inverse, powers}, ands);
    free(weights);
    return made;
}

bool bit_tensor_of_field(bit_tensor *tensor, const gfb_field *field) {
    const size_t m = gfb_field_describe(field)->degree;
    TRY(start(tensor, m, GFB_MAX_PLAN_ROWS));
    if (m == 1) {
        tensor->side[0][0] = tensor->side[1][0] = tensor->side[2][0] = 1;
        tensor->ands = 1;
        return true;
    }
    char modulus[(MOST_CIRCUIT_BITS + 1) * sizeof "+x^571"];
    uint8_t *powers = allocate(2 * m + 1, m);
    TRY(powers);
    uint8_t *inverse = powers + (m + 1) * m;
    gfb_field *gf2 = NULL;
    const gfb_construction *built = NULL;
    bool made = ok(gfb_field_open(&gf2, "gf(2^1)", &one_thread)) &&
                find_generator(powers, inverse, field, gf2);
    if (made) spell_modulus(modulus, sizeof modulus, inverse, powers + m * m, m);
    const gfb_request request = {sizeof request, 2, (unsigned)m, NULL, modulus, 0, 1};
    made = made && ok(gfb_construct(&built, &request)) &&
           in_own_basis(tensor, &built->tensor, powers, inverse);
    gfb_construction_free(built);
    gfb_field_close(gf2);
    free(powers);
    return made;
}

/* A matrix over GF(2^k) as one of bits, or the transpose of that. NULL if memory runs out. */
static uint8_t *bits_of(gfb_matrix matrix, unsigned base_modulus, size_t k, bool transposed) {
    const size_t rows = matrix.rows * k, cols = matrix.cols * k;
    uint8_t *bits = allocate(rows, cols);
    for (size_t entry = 0; bits && entry < matrix.rows * matrix.cols; entry++) {
        unsigned value = matrix.entries[entry];
        for (size_t j = 0; j < k; j++, value = value << 1 ^ (value >> (k - 1)) * base_modulus)
            for (size_t i = 0; i < k; i++) {
                const size_t row = entry / matrix.cols * k + i, col = entry % matrix.cols * k + j;
                bits[transposed ? col * rows + row : row * cols + col] = value >> i & 1;
            }
    }
    return bits;
}

/* The tensor of the field that a place's values lie in. */
static bool tensor_of_place(bit_tensor *tensor, const gfb_polynomial *modulus, unsigned base) {
    char spec[GFB_MAX_SPEC_LENGTH] = "";
    size_t length = 0;
    for (size_t i = modulus ? modulus->length : 0; i-- && length < sizeof spec - 64;)
        length += (size_t)snprintf(spec + length, 32, "%u*x^%zu%s", modulus->coefficients[i], i,
                                   i ? "+" : " over ");
    (void)snprintf(spec + length, 32, "0x%x", base);
    gfb_field *field = NULL;
    const bool made =
        ok(gfb_field_open(&field, spec, &one_thread)) && bit_tensor_of_field(tensor, field);
    gfb_field_close(field);
    return made;
}

bool bit_tensor_of_plan(bit_tensor *tensor, const gfb_plan *plan) {
    const unsigned base = plan->base_modulus;
    const size_t k = 31 - (size_t)__builtin_clz(base), m = k * plan->decode.rows;
    TRY(start(tensor, m, MOST_ANDS));
    uint8_t *maps[3] = {bits_of(plan->encode_x, base, k, false),
                        bits_of(plan->encode_y, base, k, false),
                        bits_of(plan->decode, base, k, true)};
    bit_tensor point = {0};
    bool made = maps[0] && maps[1] && maps[2] && tensor_of_place(&point, NULL, base);
    for (size_t p = 0, at = 0; made && p < plan->place_count; p++) {
        bit_tensor higher = {0};
        const bool is_point = !plan->place_moduli || plan->place_moduli[p].length == 2;
        const bit_tensor *part = is_point ? &point : &higher;
        made = (is_point || tensor_of_place(&higher, &plan->place_moduli[p], base)) &&
               append(tensor, part, (uint8_t *[]){maps[0] + at, maps[1] + at, maps[2] + at},
                      MOST_ANDS);
        at += part->bits * m;
        bit_tensor_free(&higher);
    }
    bit_tensor_free(&point);
    for (size_t s = 0; s < 3; s++) free(maps[s]);
    return made;
}
