/* Reading and writing short texts, in ASCII whatever the locale. */
#ifndef GFB_SUPPORT_TEXT_H
#define GFB_SUPPORT_TEXT_H

#include "support/arena.h"

/* A position in a user's text. Letter case, and spaces between tokens, make no difference. */
typedef struct gfb_scanner {
    const char *subject; /* what the text is, for messages */
    const char *start, *next;
} gfb_scanner;

/* The next character in lower case, after any spaces; 0 at the end. */
int gfb_scan_peek(gfb_scanner *scanner);

/* Step over `word`, which is in lower case, if it comes next. */
bool gfb_scan_accept(gfb_scanner *scanner, const char *word);

/* Whether an exponent comes next. Steps over its ^ or **, unless it is a superscript. */
bool gfb_scan_power(gfb_scanner *scanner);

/* What follows that: a number, perhaps raised or in brackets. */
gfb_status gfb_scan_exponent(gfb_scanner *scanner, uint32_t *number);

/* A decimal or 0x number. Values past UINT32_MAX read as UINT32_MAX. */
gfb_status gfb_scan_number(gfb_scanner *scanner, uint32_t *number);

/* Set the last error to `problem` at the scanner's position. */
void gfb_scan_complain(gfb_scanner *scanner, const char *problem);

#define GFB_SCAN_FAIL(scanner, problem) (gfb_scan_complain(scanner, problem), GFB_ERR_SPEC)

/* Whether all of `text` is `word`, but for case and spaces. */
bool gfb_text_is(const char *text, const char *word);

/* The value of a hexadecimal digit, or -1. */
int gfb_hex_digit(int character);

/* Text that grows in an arena. After a failed allocation `characters` stays NULL. */
typedef struct gfb_writer {
    gfb_arena *arena;
    char *characters;
    size_t length, capacity;
} gfb_writer;

void gfb_write(gfb_writer *writer, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Write one term of a polynomial in `variable`, whose coefficient is a polynomial in a. */
void gfb_write_term(gfb_writer *writer, bool first, uint32_t coefficient, char variable,
                    size_t exponent);

#endif
