/* Numbers as text, to and from little-endian integers of any size. */
#ifndef GFB_CLI_NUMBER_H
#define GFB_CLI_NUMBER_H

#include "io/format.h"

/* Room for any element in any spelling. */
enum { LONGEST_NUMBER = 3 * LARGEST_ELEMENT };

enum { LONGEST_VARIABLE = 15 };

typedef enum spelling {
    NOT_A_NUMBER,
    PREFIXED_HEX, /* 0x1f */
    BINARY,       /* 0b10, which might be hex */
    BARE_HEX,     /* 1f */
    BARE_DIGITS,  /* 31 or 1e3, which might be decimal */
    SINGLE_DIGIT, /* 7 or 007, the same in either base */
    FLOATING,     /* 87.0 or 8.7e+01 */
    POLYNOMIAL    /* x^7+x+1 or z8^2, but not a variable alone */
} spelling;

spelling spelling_of(const char *token);

/* Whether it is made of hex digits alone. */
static inline bool is_bare(spelling kind) {
    return kind >= BINARY && kind <= SINGLE_DIGIT;
}

/* The value of a hexadecimal digit, or -1. */
int hex_digit(int character);

/* Read digits in base 2, 10 or 16, after the prefix of that base if there is one. False if the
 * value needs more than `bits` bits. */
bool parse_integer(uint8_t *value, size_t size, size_t bits, const char *token, unsigned base);

/* The digits of a FLOATING token's whole number. Returns NULL, or a phrase that says why it has
 * none.
 */
const char *whole_digits(char digits[static 20], const char *token);

/* Reads a POLYNOMIAL, or a variable alone, as an integer of `bits` bits, unless `value` is NULL.
 * Returns NULL, or a phrase that says what is wrong. */
const char *parse_polynomial(uint8_t *value, size_t size, size_t bits,
                             char variable[static LONGEST_VARIABLE + 1], const char *token);

/* Nearer to a mistyped number, or to one in a notation that we lack, than to a word. */
bool is_damaged_number(const char *word);

/* Why a token is not a number, as a phrase that follows it. */
const char *why_not_a_number(const char *token);

/* Returns the length, and adds no NUL. */
size_t spell_element(char *text, const uint8_t *element, const gfb_field_info *field,
                     numbers style);

#endif
