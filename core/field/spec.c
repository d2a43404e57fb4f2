#include "field/spec.h"

#include <inttypes.h>

#include "algebra/gf2x.h"
#include "algebra/roots.h"
#include "field/modulus.h"
#include "field/names.h"

/* What the text says, before the modulus is tested. */
typedef struct reading {
    gfb_ring ring;
    const gfb_named *named;
    const char *family; /* "gf" or "conway", for a field that is given by its size */
    bool hexadecimal;   /* so it may lack its leading term */
} reading;

static gfb_ring ring_of_named(const gfb_named *named) {
    const unsigned degree = named->info.degree;
    if (named->instance) {
        uint8_t storage[GFB_MAX_PLAN_N + 1];
        return gfb_ring_from_polynomial(named->instance->base,
                                        gfb_instance_modulus(storage, named->instance));
    }
    gfb_ring ring = gfb_ring_new(GFB_BASE_GF2, degree, &(gfb_bits){{1}});
    ring.fan_paar = named->exponents[0] == 0;
    for (size_t i = 0; i < GFB_COUNT(named->exponents) && named->exponents[i]; i++)
        gfb_flip_bit(ring.tail.word, named->exponents[i]);
    return ring;
}

/* 2^8 or 256, perhaps in brackets. */
static gfb_status read_size(gfb_scanner *text, unsigned *found) {
    gfb_scan_accept(text, "_");
    const bool bracketed = gfb_scan_accept(text, "(");
    gfb_scanner start = *text;
    uint32_t order = 0, power = 1;
    GFB_TRY(gfb_scan_number(text, &order));
    if (gfb_scan_power(text) || (bracketed && gfb_scan_accept(text, ",")))
        GFB_TRY(gfb_scan_exponent(text, &power));
    if (bracketed && !gfb_scan_accept(text, ")"))
        return GFB_SCAN_FAIL(text, "expected ) after the size");
    if (order == UINT32_MAX) return GFB_SCAN_FAIL(&start, "write a size this large as 2^m");
    if (order < 2 || power == 0) return GFB_SCAN_FAIL(&start, "a field has at least 2 elements");
    if (order % 2)
        return GFB_SCAN_FAIL(&start, "this size has odd characteristic, and only binary fields, "
                                     "gf(2^m), are served");
    if (order & (order - 1))
        return GFB_SCAN_FAIL(&start, "this size is not a power of 2; write gf(2^m)");
    const uint64_t degree = (uint64_t)power * (unsigned)gfb_degree_var(order);
    if (degree > GFB_MAX_DEGREE) return gfb_refuse_degree(&start);
    if (order > 2 && power > 1)
        return GFB_FAIL(GFB_ERR_SPEC,
                        "gf(%u^%u) does not say which basis is meant. Write gf(2^%u), or a tower "
                        "such as \"x^2+x+a over a^2+a+1\", or a name such as paper-16-13.",
                        order, power, (unsigned)degree);
    *found = (unsigned)degree;
    return GFB_OK;
}

static gfb_status read_sparse(gfb_scanner *text, reading *found) {
    unsigned degree = 0;
    GFB_TRY(read_size(text, &degree));
    const gfb_bits modulus = gfb_sparse_modulus(degree);
    *found = (reading){gfb_binary_ring(&modulus), .family = "gf"};
    return GFB_OK;
}

static gfb_status read_conway(gfb_scanner *text, reading *found) {
    unsigned degree = 0;
    GFB_TRY(read_size(text, &degree));
    const gfb_conway *listed = gfb_conway_moduli;
    while (listed->degree && listed->degree != degree) listed++;
    if (!listed->degree)
        return GFB_FAIL(GFB_ERR_SPEC,
                        "Lübeck's table has no Conway polynomial of degree %u. Give the modulus "
                        "that your other system uses, or gf(2^%u) for a sparse one.",
                        degree, degree);
    gfb_bits modulus = gfb_unit_bits(degree);
    for (size_t i = 0; i < GFB_COUNT(listed->tail); i++) modulus.word[i] |= listed->tail[i];
    *found = (reading){gfb_binary_ring(&modulus), .family = "conway"};
    return GFB_OK;
}

/* Decimal, as MATLAB and galois print a modulus. */
static gfb_status read_bare_number(gfb_scanner *text, size_t length, gfb_ring *ring) {
    gfb_scanner start = *text;
    if (length > 2 && strspn(text->next, "01") >= length)
        return GFB_SCAN_FAIL(text, "these digits may be binary or decimal; write 0b or 0x first");
    GFB_TRY(gfb_read_integer_modulus(text, ring, 10));
    gfb_bits modulus = ring->tail;
    gfb_flip_bit(modulus.word, ring->m);
    if (ring->m > 1 && gfb_gf2x_irreducible(&modulus)) return GFB_OK;
    return GFB_SCAN_FAIL(&start,
                         "a bare number is a modulus in decimal, and this one is reducible. "
                         "For a size or a degree, write gf(2^m); for hex, write 0x first");
}

static gfb_status refuse_name(gfb_scanner *text, size_t length) {
    const char *nearest = gfb_named_nearest(text->next, length);
    gfb_scan_complain(text, "no field has this name");
    if (nearest) return GFB_FAIL(GFB_ERR_SPEC, "%s Did you mean %s?", gfb_last_error(), nearest);
    return GFB_FAIL(GFB_ERR_SPEC,
                    "%s Give a name such as aes, a size such as gf(2^64), or a "
                    "modulus such as 0x11b or x^8+x^4+x^3+x+1.",
                    gfb_last_error());
}

/* Steps over the word, if a number or a bracket follows it. */
static bool accept_family(gfb_scanner *text, const char *word) {
    gfb_scanner ahead = *text;
    if (!gfb_scan_accept(&ahead, word) || !gfb_scan_peek(&ahead) ||
        !strchr("(_0123456789", gfb_scan_peek(&ahead)))
        return false;
    *text = ahead;
    return true;
}

/* Any form but a tower. */
static gfb_status read_simple(gfb_scanner *text, reading *found) {
    *found = (reading){0};
    const int first = gfb_scan_peek(text);
    if (!first) return GFB_SCAN_FAIL(text, "expected a name, gf(2^m) or a modulus");
    const size_t length = strcspn(text->next, ")");
    const char *meaning = gfb_alias_find(text->next, length);
    found->named =
        meaning ? gfb_named_find(meaning, strlen(meaning)) : gfb_named_find(text->next, length);
    if (found->named || meaning) {
        text->next += length;
        if (!found->named)
            return gfb_read_exponents(&(gfb_scanner){"alias", meaning, meaning}, &found->ring);
        found->ring = ring_of_named(found->named);
        return GFB_OK;
    }
    if (accept_family(text, "conway")) return read_conway(text, found);
    if (accept_family(text, "gf") || accept_family(text, "f") || accept_family(text, "\\mathbbf"))
        return read_sparse(text, found);
    if ((found->hexadecimal = gfb_scan_accept(text, "0x")))
        return gfb_read_integer_modulus(text, &found->ring, 16);
    if (gfb_scan_accept(text, "0b")) return gfb_read_integer_modulus(text, &found->ring, 2);
    gfb_scanner ahead = *text;
    ahead.next += strspn(ahead.next, "0123456789");
    const size_t digits = (size_t)(ahead.next - text->next);
    if (digits && gfb_scan_power(&ahead)) return read_sparse(text, found);
    const int after = gfb_scan_peek(&ahead);
    if (first == '[' || (first == '(' && !strpbrk(text->next, "+^")) ||
        (digits && (after == ',' || (after >= '0' && after <= '9'))))
        return gfb_read_exponents(text, &found->ring);
    const bool lone_letter = first > '9' && length == 1;
    if (strcspn(text->next, "+^*") < length || lone_letter)
        return gfb_read_polynomial(text, &found->ring, GFB_BASE_GF2);
    return digits ? read_bare_number(text, digits, &found->ring) : refuse_name(text, length);
}

/* `base` stands just after "over", and `text` ends up after the base. */
static gfb_status read_tower(gfb_scanner *text, gfb_scanner base, reading *found) {
    gfb_scanner start = base;
    GFB_TRY(read_simple(&base, found));
    const gfb_ring *ring = &found->ring;
    if (ring->m > GFB_MAX_BASE_DEGREE) {
        gfb_scan_complain(&start, "the base of a tower is larger than the limit, GF(2^16)");
        return GFB_ERR_LIMIT;
    }
    if (!gfb_ring_is_binary(ring))
        return GFB_SCAN_FAIL(&start, "the base of a tower must have a binary modulus");
    const uint32_t modulus = (uint32_t)ring->tail.word[0] | 1U << ring->m;
    if (!gfb_gf2x_irreducible(&(gfb_bits){{modulus}}))
        return GFB_SCAN_FAIL(&start, "the modulus of the base is reducible");
    *found = (reading){0};
    GFB_TRY(gfb_read_polynomial(text, &found->ring, modulus));
    if (!gfb_at_over(*text)) return GFB_SCAN_FAIL(text, "expected + or \"over\"");
    *text = base;
    return GFB_OK;
}

static gfb_status read_field(gfb_scanner *text, reading *found) {
    for (gfb_scanner ahead = *text; gfb_scan_peek(&ahead); ahead.next++)
        if (gfb_scan_accept(&ahead, "over")) return read_tower(text, ahead, found);
    return read_simple(text, found);
}

/* gf-complete and PAR3 write a modulus without its leading term. */
static void hint_at_leading_term(gfb_arena *arena, const gfb_bits *modulus) {
    gfb_writer hints = {.arena = arena};
    for (unsigned width = 4; width <= 128; width *= 2) {
        gfb_bits whole = *modulus;
        if (gfb_gf2x_degree(&whole) >= (int)width) continue;
        gfb_flip_bit(whole.word, width);
        if (!gfb_gf2x_irreducible(&whole)) continue;
        gfb_write(&hints, "%s0x%" PRIx64, hints.length ? " or " : "", whole.word[width / 64]);
        for (size_t i = width / 64; i--;) gfb_write(&hints, "%016" PRIx64, whole.word[i]);
    }
    if (hints.characters)
        gfb_set_error("%s If it lacks its leading term, write %s.", gfb_last_error(),
                      hints.characters);
}

static const char *layout_of(const gfb_definition *definition) {
    if (definition->bit_order & GFB_TIMES_X) return "little-endian; the product carries X^-128";
    if (definition->bit_order & GFB_REVERSE_BITS)
        return "bit 7-j of byte i is the coefficient of x^(8i+j)";
    if (definition->bit_order) return "big-endian";
    if (definition->ring.fan_paar) return "a0 + a1*X_i has a0 in its low half, little-endian";
    return definition->ring.k > 1 ? "little-endian; coordinate j takes k bits from bit j*k"
                                  : "little-endian; bit i is the coefficient of x^i";
}

static gfb_status define(gfb_arena *arena, gfb_spec *spec, const reading *found, bool known_field) {
    const gfb_named *named = found->named;
    *spec = (gfb_spec){.instance = named ? named->instance : NULL};
    gfb_status status = gfb_define(arena, &spec->definition, &found->ring, known_field);
    if (status == GFB_ERR_SPEC && found->hexadecimal)
        hint_at_leading_term(arena, &spec->definition.flat.modulus);
    GFB_TRY(status);
    if (named && named->bit_order)
        GFB_TRY(gfb_define_bit_order(arena, &spec->definition, named->bit_order));
    spec->layout = layout_of(&spec->definition);
    if (named && named->cantor) {
        GFB_TRY(gfb_define_cantor_basis(arena, &spec->definition));
        spec->layout = "little-endian coordinates in a Cantor basis";
    }
    GFB_NEED(spec->modulus = spec->definition.bit_order & GFB_TIMES_X
                                 ? "x^128+x^127+x^126+x^121+1"
                                 : gfb_ring_text(arena, &found->ring));
    GFB_NEED(spec->name = named ? named->info.name
                          : found->family
                              ? gfb_arena_format(arena, "%s(2^%u)", found->family, found->ring.m)
                              : spec->modulus);
    return GFB_OK;
}

gfb_status gfb_spec_of_field(gfb_arena *arena, gfb_spec *spec, const gfb_ring *ring) {
    return define(arena, spec, &(reading){.ring = *ring}, true);
}

gfb_status gfb_spec_read(gfb_arena *arena, gfb_spec *spec, const char *text) {
    if (strnlen(text, GFB_MAX_SPEC_LENGTH + 1) > GFB_MAX_SPEC_LENGTH)
        return GFB_FAIL(GFB_ERR_LIMIT, "The field spec is longer than the limit of %d bytes.",
                        GFB_MAX_SPEC_LENGTH);
    gfb_scanner scanner = {"field spec", text, text};
    reading found;
    const bool normal = gfb_scan_accept(&scanner, "normal(");
    GFB_TRY(read_field(&scanner, &found));
    if (normal && !gfb_scan_accept(&scanner, ")")) return GFB_SCAN_FAIL(&scanner, "expected )");
    if (gfb_scan_peek(&scanner)) return GFB_SCAN_FAIL(&scanner, "expected the end");
    GFB_TRY(define(arena, spec, &found, found.named || found.family));
    if (!normal) return GFB_OK;
    spec->layout = "little-endian coordinates in a normal basis";
    /* The basis is found from the ring, which for polyval is not the one that its users know. */
    GFB_NEED(spec->modulus = gfb_ring_text(arena, &found.ring));
    GFB_NEED(spec->name = gfb_arena_format(arena, "normal(%s)", spec->name));
    return gfb_define_normal_basis(arena, &spec->definition);
}
