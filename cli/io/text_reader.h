/* Reads elements from text, row by row. */
#ifndef GFB_CLI_TEXT_READER_H
#define GFB_CLI_TEXT_READER_H

#include "io/heading.h"
#include "io/number.h"

enum { LONGEST_TOKEN = 4096 };

typedef struct text_reader {
    characters text;
    const gfb_field_info *field;
    numbers style;
    heading heading;

    int ahead; /* the next character */
    uint64_t line;
    size_t cell_tokens, empty_cells,
        line_tokens; /* so far in this cell; since the last token; in this line */
    bool quoted;
    char token[LONGEST_TOKEN + 1];
    size_t token_used; /* NUMBERS_BYTES takes a token a byte at a time */

    bool saw_bare_hex;
    uint64_t doubtful_line; /* of the first number that may be decimal, or 0 */
    char doubtful[32];

    uint64_t rows, cols,
        in_row;           /* elements: `cols` in the first row, and `in_row` so far in this */
    uint64_t ragged_line; /* the first whose length differs from that, or 0 */
    size_t indent;        /* empty cells before the first row's numbers */
} text_reader;

/* `hex_file` settles that bare digits are not decimal. */
bool text_open(text_reader *reader, source *in, const gfb_field_info *field, numbers style,
               bool hex_file, uint64_t skip);

/* Fewer elements come only at the end. */
bool text_read(text_reader *reader, uint8_t *elements, size_t wanted, size_t *got);

/* One element, from the value of a flag, by the same rules. */
bool text_element(uint8_t *element, const char *flag, const char *value,
                  const gfb_field_info *field, numbers style);

#endif
