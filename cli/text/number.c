#include "text/number.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "text/splitter.h"

static const char decimal_digits[] = "0123456789";

int hex_digit(int character) {
    if (character >= '0' && character <= '9') return character - '0';
    character |= 0x20;
    return character >= 'a' && character <= 'f' ? character - 'a' + 10 : -1;
}

static bool has_prefix(const char *token) {
    return token[0] == '0' && (token[1] | 0x20) == 'x';
}

static bool is_floating(const char *token) {
    const char *rest = token + strspn(token, decimal_digits);
    if (rest == token) return false;
    if (*rest == '.') rest += 1 + strspn(rest + 1, decimal_digits);
    if ((*rest | 0x20) != 'e') return !*rest;
    rest += 1 + (rest[1] == '+' || rest[1] == '-');
    return *rest && !rest[strspn(rest, decimal_digits)];
}

static spelling other_spelling(const char *token) {
    char variable[LONGEST_VARIABLE + 1] = "";
    if (is_floating(token)) return FLOATING;
    return strpbrk(token, "^+*") && !parse_polynomial(NULL, 0, 0, variable, token) && *variable
               ? POLYNOMIAL
               : NOT_A_NUMBER;
}

spelling spelling_of(const char *token) {
    const char *digits = token + (has_prefix(token) ? 2 : 0);
    size_t length = 0, letters = 0, letter_at = 0;
    for (; digits[length]; length++) {
        const int digit = hex_digit(digits[length]);
        if (digit < 0) return other_spelling(token);
        if (digit > 9) letters++, letter_at = length;
    }
    if (!length) return NOT_A_NUMBER;
    if (digits != token) return PREFIXED_HEX;
    if (!letters) return strspn(token, "0") + 1 >= length ? SINGLE_DIGIT : BARE_DIGITS;
    if (length > 2 && token[0] == '0' && (token[1] | 0x20) == 'b' &&
        strspn(token + 2, "01") == length - 2)
        return BINARY;
    const bool exponent = letters == 1 && hex_digit(token[letter_at]) == 14 && letter_at &&
                          token[0] != '0' && length - letter_at - 2 <= 1;
    return exponent ? BARE_DIGITS : BARE_HEX;
}

const char *whole_digits(char digits[static 20], const char *token) {
    static const char rounded[] =
        "looks like a number that a spreadsheet or a float has rounded, so its digits are lost. "
        "Export it as text or as an integer, and read it with --numbers decimal or --numbers hex";
    const size_t before = strspn(token, decimal_digits);
    const char *fraction = token + before + (token[before] == '.');
    const size_t after = strspn(fraction, decimal_digits);
    const long exponent = fraction[after] ? strtol(fraction + after + 1, NULL, 10) : 0;
    if (exponent > (long)after) return rounded;
    size_t length = 0;
    for (size_t i = 0; i < before + after; i++) {
        const char digit = (char)(i < before ? token[i] : fraction[i - before]);
        const bool whole = (long)i - (long)before < exponent;
        if (!whole && digit != '0')
            return "has a decimal point or a thousands separator, and is not a whole number";
        if (whole && length == 17) return rounded;
        if (whole && (length || digit != '0')) digits[length++] = digit;
    }
    digits[length] = 0;
    return strtoull(digits, NULL, 10) >> 53 ? rounded : NULL; /* past a double's precision */
}

/* Steps over one term, and gives its exponent. */
static bool read_term(const char **at, size_t *exponent, char *variable) {
    const char *name = *at, *end = name + 1;
    *exponent = *name != '1';
    if (*exponent) {
        if (!isalpha((unsigned char)*name)) return false;
        while (isalnum((unsigned char)*end)) end++;
        const size_t length = (size_t)(end - name);
        if (length > LONGEST_VARIABLE) return false;
        if (!*variable) strncat(variable, name, length);
        if (strncmp(variable, name, length) != 0 || variable[length]) return false;
        const size_t sign = *end == '^' ? 1 : strncmp(end, "**", 2) == 0 ? 2 : 0;
        const size_t digits = sign ? strspn(end + sign, decimal_digits) : 0;
        if (sign && !digits) return false;
        if (sign) *exponent = digits > 6 ? SIZE_MAX : strtoul(end + sign, NULL, 10);
        end += sign + digits;
    }
    *at = end;
    return true;
}

const char *parse_polynomial(uint8_t *value, size_t size, size_t bits,
                             char variable[static LONGEST_VARIABLE + 1], const char *token) {
    if (value) memset(value, 0, size);
    for (size_t exponent = 0;; token++) {
        if (!read_term(&token, &exponent, variable) || (*token && *token != '+'))
            return "is not a polynomial in the same variable as the others";
        if (value && exponent >= bits)
            return "is outside the field, whose polynomials have a lower degree. For powers of a "
                   "generator, use `gfbatch pow`";
        if (value && !((value[exponent / 8] ^= (uint8_t)(1 << exponent % 8)) >> exponent % 8 & 1))
            return "has a term twice, which would cancel";
        if (!*token) return NULL;
    }
}

bool parse_integer(uint8_t *value, size_t size, size_t bits, const char *token, unsigned base) {
    token += has_prefix(token) || base == 2 ? 2 : 0;
    token += strspn(token, "0");
    const size_t length = strlen(token);
    memset(value, 0, size);
    if (base == 16 && length > 2 * size) return false;
    for (size_t i = 0; base == 16 && i < length; i++)
        value[i / 2] |= (uint8_t)((unsigned)hex_digit(token[length - 1 - i]) << 4 * (i % 2));
    for (size_t i = 0, used = 0; base != 16 && i < length; i++) {
        unsigned carry = (unsigned)(token[i] - '0');
        for (size_t at = 0; at < used; at++, carry >>= 8)
            value[at] = (uint8_t)(carry += base * value[at]);
        if (carry && used == size) return false;
        if (carry) value[used++] = (uint8_t)carry;
    }
    for (size_t at = bits / 8; at < size; at++)
        if (value[at] >> (at == bits / 8 ? bits % 8 : 0)) return false;
    return true;
}

bool is_damaged_number(const char *word) {
    size_t digits = 0, others = 0;
    for (const char *at = word; *at; at++)
        digits += *at >= '0' && *at <= '9', others += hex_digit(*at) < 0;
    if (strcmp(word, "-") == 0 || (strchr("\\$&", *word) && others + 1 < strlen(word))) return true;
    if (strchr("0123456789", word[strspn(word, "+-.")])) return digits > 0;
    return digits && ((others == 1 && strlen(word) > 3) || strpbrk(word, "^+"));
}

const char *why_not_a_number(const char *token) {
    if (marks_missing_value(token)) return "is not a number, but marks a missing value";
    if (token[0] == '-' && hex_digit(token[1]) >= 0) return "is negative, and no element is";
    if (strcmp(token, "...") == 0)
        return "stands for elements that were left out when the array was printed";
    if (isdigit((unsigned char)*token) && !token[strspn(token, "0123456789.,'_")])
        return "has a decimal point or a thousands separator; write whole numbers plainly";
    return strpbrk(token, "^+") ? "is not a number, or a sum of powers of one variable"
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
