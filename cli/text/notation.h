/* The last step of reading text: one word becomes an element, by what is known of the file. */
#ifndef GFB_CLI_NOTATION_H
#define GFB_CLI_NOTATION_H

#include "text/number.h"

/* What a file's words have shown about those that could be read in two ways. */
typedef struct clues {
    bool hex;     /* 1f, so 31 and 0b10 are hex too */
    bool decimal; /* 87.0 or array(...), so 31 is decimal */
    char variable[LONGEST_VARIABLE + 1];
} clues;

void gather_clues(clues *known, const char *word, spelling kind);

typedef struct notation {
    const gfb_field_info *field;
    const char *name; /* of the file, for a warning */
    numbers style;
    clues known;
    uint32_t taken;         /* a bit for each reading that a later clue could prove wrong */
    uint64_t doubtful_line; /* of the first number that may be decimal, or 0 */
    char doubtful[32];
} notation;

/* The failure is set without its place. */
bool read_element(notation *self, uint8_t *element, const char *word, uint64_t line);

/* False if a number on `doubtful_line` may still be decimal. */
bool settle_doubt(const notation *self);

#endif
