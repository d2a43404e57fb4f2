/* Reads elements from text, in three steps: splitter.h finds its rows and cells, layout.h which of
 * them hold elements, and notation.h what those are. Here the rows are held to one shape. */
#ifndef GFB_CLI_TEXT_READER_H
#define GFB_CLI_TEXT_READER_H

#include "text/layout.h"

typedef struct text_reader {
    scanner words;
    layout plan;
    notation values;
    size_t word_used; /* NUMBERS_BYTES takes a word a byte at a time */
    size_t labels_seen;
    size_t last_depth;  /* of the last word that held elements */
    uint64_t last_line; /* likewise, or 0 */
    bool after_digits;  /* the last word was decimal digits */

    uint64_t rows, cols, in_row; /* elements: `cols` in the first row, and `in_row` in this */
    uint64_t ragged_line;        /* the first whose length differs from that, or 0 */
    uint64_t unfilled_line;      /* one whose last cells are empty, or 0 */
    text_row first;
    size_t indent; /* empty cells before the first row's words */
} text_reader;

bool text_open(text_reader *reader, source *in, const gfb_field_info *field, reading how);

/* Fewer elements come only at the end. */
bool text_read(text_reader *reader, uint8_t *elements, size_t wanted, size_t *got);

/* One element, from the value of a flag, by the same rules. */
bool text_element(uint8_t *element, const char *flag, const char *value,
                  const gfb_field_info *field, numbers style);

#endif
