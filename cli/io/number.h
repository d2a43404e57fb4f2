/* Numbers as text, to and from little-endian integers of any size. */
#ifndef GFB_CLI_NUMBER_H
#define GFB_CLI_NUMBER_H

#include "io/format.h"

/* Room for any element in any spelling. */
enum { LONGEST_NUMBER = 3 * LARGEST_ELEMENT };

typedef enum spelling {
    NOT_A_NUMBER,
    PREFIXED_HEX, /* 0x1f */
    BARE_HEX,     /* 1f */
    BARE_DIGITS,  /* 31 or 1e3, which might be decimal */
    SINGLE_DIGIT, /* 7 or 007, the same in either base */
} spelling;

spelling spelling_of(const char *token);

/* The value of a hexadecimal digit, or -1. */
int hex_digit(int character);

/* Read digits in base 10 or 16, after any 0x. False if the value needs more than `bits` bits. */
bool parse_integer(uint8_t *value, size_t size, size_t bits, const char *token, unsigned base);

/* Why a token is not a number, as a phrase that follows it. */
const char *why_not_a_number(const char *token);

/* Returns the length, and adds no NUL. */
size_t spell_element(char *text, const uint8_t *element, const gfb_field_info *field,
                     numbers style);

#endif
