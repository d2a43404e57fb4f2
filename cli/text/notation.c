#include "text/notation.h"

#include <stdio.h>
#include <string.h>

enum { TOOK_BINARY = 1, TOOK_DECIMAL = 2, TOOK_HEX_NAME = 4 };

void gather_clues(clues *known, const char *word, spelling kind) {
    if (kind == POLYNOMIAL && !*known->variable)
        parse_polynomial(NULL, 0, 0, known->variable, word);
    known->hex |= kind == BARE_HEX && strcmp(word, known->variable) != 0;
    known->decimal |= kind == FLOATING;
}

bool settle_doubt(const notation *self) {
    return !self->doubtful_line || self->known.hex ||
           FAIL("\"%s\" may be decimal or hexadecimal. Pass --numbers decimal or --numbers hex, or "
                "write 0x.",
                self->doubtful);
}

/* The specifications of these fields print blocks as bytes, and programs print them as numbers. */
static bool has_two_habits(const gfb_field_info *field) {
    static const char *const names[] = {"ghash", "polyval", "xts", "cmac", "ocb", "cmac64"};
    for (size_t i = 0; i < COUNT(names); i++)
        if (strcmp(field->name, names[i]) == 0) return true;
    return false;
}

/* Whether bit i of a number is the coefficient of x^i. */
static bool is_plain(const gfb_field_info *field) {
    return strstr(field->layout, "bit i is the coefficient of x^i");
}

static bool check_habit(const notation *self, const char *word, spelling kind) {
    const gfb_field_info *field = self->field;
    if (self->style != NUMBERS_UNKNOWN || !word[strspn(word, "0xX")] || !has_two_habits(field))
        return true;
    if (is_bare(kind) && word[1] && (kind != BINARY || !is_plain(field) || strlen(word) == 32))
        return FAIL("in %s, \"%.40s\" may be a number or bytes in memory order. Pass --numbers "
                    "bytes for blocks as specifications print them, or --numbers hex or --numbers "
                    "decimal.",
                    field->name, word);
    if (!is_plain(field))
        warn_once("%s: in %s, %.40s is read as a little-endian number, so its last digits are the "
                  "block's first byte. Pass --numbers bytes for blocks as specifications print "
                  "them, or --numbers hex to keep this reading.",
                  self->name, field->name, word);
    return true;
}

static bool read_polynomial(notation *self, uint8_t *element, const char *word) {
    const gfb_field_info *field = self->field;
    if (!is_plain(field))
        return FAIL("\"%.40s\" is a polynomial, but the bits of %.40s are not its coefficients in "
                    "order (%s). Write a number.",
                    word, field->name, field->layout);
    if (self->taken & TOOK_HEX_NAME && spelling_of(self->known.variable) == BARE_HEX)
        return FAIL("\"%.40s\" is a polynomial, so the letters before it may not be hex.", word);
    const char *problem =
        parse_polynomial(element, field->element_size, field->degree, self->known.variable, word);
    return !problem || FAIL("\"%.40s\" %s.", word, problem);
}

/* 1.000 is a thousand in some countries, unless that is too large to be an element. */
static bool read_floating(const notation *self, char *digits, const char *word) {
    const char *problem = whole_digits(digits, word), *point = strchr(word, '.');
    if (problem) return FAIL("\"%.40s\" %s.", word, problem);
    if (self->style == NUMBERS_HEX || (self->style == NUMBERS_UNKNOWN && self->known.hex))
        return FAIL("\"%.40s\" has a decimal point or an exponent, among hexadecimal numbers.",
                    word);
    char thousands[24];
    uint8_t value[LARGEST_ELEMENT];
    (void)snprintf(thousands, sizeof thousands, "%s000", digits);
    return !point || strcmp(point, ".000") != 0 || point - word > 3 || word[0] == '0' ||
           !parse_integer(value, self->field->element_size, self->field->degree, thousands, 10) ||
           FAIL("the point in \"%.40s\" may separate thousands; write whole numbers plainly.",
                word);
}

/* The base of a word of hex digits. Where nothing tells yet, it is hex until the doubt is settled.
 */
static bool find_base(notation *self, unsigned *base, const char *word, spelling kind,
                      uint64_t line) {
    const bool stated = self->style != NUMBERS_UNKNOWN;
    const bool hex = stated ? self->style == NUMBERS_HEX : self->known.hex;
    const bool decimal = stated ? !hex : !hex && self->known.decimal;
    *base = hex ? 16 : kind == BINARY ? 2 : decimal ? 10 : 16;
    if (*base == 10 && kind == BARE_HEX)
        return FAIL("\"%.40s\" is not a decimal number, as --numbers decimal asks.", word);
    if (*base == 10 && strpbrk(word, "eE"))
        return FAIL("\"%.40s\" may have been rounded by a spreadsheet. Write its digits.", word);
    if (stated) return true;
    if (hex && self->taken & (TOOK_BINARY | TOOK_DECIMAL))
        return FAIL("\"%.40s\" is hexadecimal, but earlier numbers were read as %s. Pass --numbers "
                    "hex if they are all hex.",
                    word, self->taken & TOOK_BINARY ? "binary" : "decimal");
    self->taken |= (*base == 2 ? TOOK_BINARY : 0U) |
                   (*base == 10 && kind == BARE_DIGITS ? TOOK_DECIMAL : 0U) |
                   (hex_digit(word[0]) > 9 ? TOOK_HEX_NAME : 0U);
    if (kind == BARE_DIGITS && *base == 16 && !self->doubtful_line) {
        self->doubtful_line = line;
        (void)snprintf(self->doubtful, sizeof self->doubtful, "%.31s", word);
    }
    return true;
}

bool read_element(notation *self, uint8_t *element, const char *word, uint64_t line) {
    const gfb_field_info *field = self->field;
    const spelling kind = spelling_of(word);
    gather_clues(&self->known, word, kind);
    if (kind == POLYNOMIAL || strcmp(word, self->known.variable) == 0)
        return read_polynomial(self, element, word);
    if (kind == NOT_A_NUMBER) return FAIL("\"%.40s\" %s.", word, why_not_a_number(word));
    char digits[20];
    unsigned base = kind == FLOATING ? 10 : 16;
    TRY(check_habit(self, word, kind));
    if (kind == FLOATING) TRY(read_floating(self, digits, word));
    if (is_bare(kind)) TRY(find_base(self, &base, word, kind, line));
    if (parse_integer(element, field->element_size, field->degree, kind == FLOATING ? digits : word,
                      base))
        return true;
    TRY(kind != BARE_DIGITS || settle_doubt(self));
    return FAIL("%s%.40s is outside GF(2^%u): it has a bit set above bit %u.",
                base == 16 && is_bare(kind) ? "the hexadecimal number " : "", word, field->degree,
                field->degree - 1);
}
