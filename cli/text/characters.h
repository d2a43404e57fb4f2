/* A source as ASCII, whether it is in UTF-8, UTF-16, UTF-32 or a legacy code page. */
#ifndef GFB_CLI_CHARACTERS_H
#define GFB_CLI_CHARACTERS_H

#include "io/source.h"

enum { OTHER_CHARACTER = '?' };

typedef struct characters {
    source *in;
    unsigned unit; /* bytes in a code unit */
    bool big_endian, marked;
    bool after_return, raised;
    int pending; /* a character that is still to come, or 0 */
} characters;

/* Find the encoding, and step over any byte-order mark. */
characters characters_of(source *in);

/* Every kind of line break comes as '\n', and of space as ' '. Marks of no width are dropped, x⁶
 * comes as x^6, and the rest of Unicode is OTHER_CHARACTER. Otherwise as source_byte(). */
int next_character(characters *text);

/* The characters that the source holds already, without reading them. For free(); NULL sets the
 * failure. */
char *peek_characters(const characters *text, size_t *length);

#endif
