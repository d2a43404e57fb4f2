#include "io/number.h"

#include <string.h>

static const char decimal_digits[] = "0123456789";

int hex_digit(int character) {
    if (character >= '0' && character <= '9') return character - '0';
    character |= 0x20;
    return character >= 'a' && character <= 'f' ? character - 'a' + 10 : -1;
}

static bool has_prefix(const char *token) {
    return token[0] == '0' && (token[1] | 0x20) == 'x';
}

spelling spelling_of(const char *token) {
    const char *digits = token + (has_prefix(token) ? 2 : 0);
    size_t length = 0, letters = 0, letter_at = 0;
    for (; digits[length]; length++) {
        const int digit = hex_digit(digits[length]);
        if (digit < 0) return NOT_A_NUMBER;
        if (digit > 9) letters++, letter_at = length;
    }
    if (!length) return NOT_A_NUMBER;
    if (digits != token) return PREFIXED_HEX;
    if (!letters) return strspn(token, "0") + 1 >= length ? SINGLE_DIGIT : BARE_DIGITS;
    const bool exponent = letters == 1 && hex_digit(token[letter_at]) == 14 && letter_at &&
                          token[0] != '0' && length - letter_at - 2 <= 1;
    return exponent ? BARE_DIGITS : BARE_HEX;
}

bool parse_integer(uint8_t *value, size_t size, size_t bits, const char *token, unsigned base) {
    token += has_prefix(token) ? 2 : 0;
    token += strspn(token, "0");
    const size_t length = strlen(token);
    memset(value, 0, size);
    if (base == 16 && length > 2 * size) return false;
    for (size_t i = 0; base == 16 && i < length; i++)
        value[i / 2] |= (uint8_t)((unsigned)hex_digit(token[length - 1 - i]) << 4 * (i % 2));
    for (size_t i = 0, used = 0; base == 10 && i < length; i++) {
        unsigned carry = (unsigned)(token[i] - '0');
        for (size_t at = 0; at < used; at++, carry >>= 8)
            value[at] = (uint8_t)(carry += 10U * value[at]);
        if (carry && used == size) return false;
        if (carry) value[used++] = (uint8_t)carry;
    }
    for (size_t at = bits / 8; at < size; at++)
        if (value[at] >> (at == bits / 8 ? bits % 8 : 0)) return false;
    return true;
}

const char *why_not_a_number(const char *token) {
    const char *rest = token + strspn(token, decimal_digits);
    if (token[0] == '-' && hex_digit(token[1]) >= 0) return "is negative, and no element is";
    if (rest == token) return "is not a number";
    const bool fraction = *rest == '.' || *rest == ',';
    if (fraction) rest += 1 + strspn(rest + 1, decimal_digits);
    if ((*rest | 0x20) == 'e')
        return "looks like a number that a spreadsheet has rounded, so its digits are lost. Export "
               "the column as "
               "text, and read it with --numbers decimal or --numbers hex";
    return fraction && !*rest
               ? "has a decimal point or a thousands separator; write whole numbers plainly"
               : "is not a number";
}

static size_t spell_decimal(char *text, const uint8_t *element, size_t size) {
    uint8_t rest[LARGEST_ELEMENT];
    char digits[LONGEST_NUMBER], *first = digits + sizeof digits;
    memcpy(rest, element, size);
    do {
        unsigned remainder = 0;
        for (size_t at = size; at--; remainder %= 10) {
            remainder = remainder << 8 | rest[at];
            rest[at] = (uint8_t)(remainder / 10);
        }
        *--first = (char)('0' + remainder);
        while (size && !rest[size - 1]) size--;
    } while (size);
    const size_t length = (size_t)(digits + sizeof digits - first);
    memcpy(text, first, length);
    return length;
}

size_t spell_element(char *text, const uint8_t *element, const gfb_field_info *field,
                     numbers style) {
    static const char digits[] = "0123456789abcdef";
    if (style == NUMBERS_DECIMAL) return spell_decimal(text, element, field->element_size);
    char *next = text;
    if (style == NUMBERS_BYTES) {
        for (size_t i = 0; i < 2 * field->element_size; i++)
            *next++ = digits[element[i / 2] >> (i % 2 ? 0 : 4) & 15];
    } else {
        *next++ = '0', *next++ = 'x';
        for (size_t i = (field->degree + 3) / 4; i--;)
            *next++ = digits[element[i / 2] >> 4 * (i % 2) & 15];
    }
    return (size_t)(next - text);
}
