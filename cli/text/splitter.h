/* The first step of reading text: it is cut into rows, cells and words, whatever those mean.
 *
 * Commas, semicolons, tabs and bars end cells, and spaces and quotes only end words. A line ends a
 * row, unless brackets nest: then the innermost pair is a row. */
#ifndef GFB_CLI_SPLITTER_H
#define GFB_CLI_SPLITTER_H

#include "text/characters.h"

enum { LONGEST_WORD = 4096 };

/* The habits of one file. */
typedef struct dialect {
    bool semicolon_rows; /* 1 2; 3 4 is two rows, as it always is in brackets */
    bool exact_tabs;     /* two tabs hold an empty cell, and are not just alignment */
    bool bracket_labels; /* lines start with [1] or [1,], as R prints them */
    bool endless_words;  /* a long word comes in pieces, and is not refused */
} dialect;

typedef struct text_word {
    char text[LONGEST_WORD + 1];
    size_t cell;    /* its number in the row, from 0 */
    size_t depth;   /* of the lists around it */
    size_t empties; /* cells that are surely empty, since the row's start or its last word */
    int separator;  /* what parts it from the word before: a space, or what ended a cell */
    bool quoted, opens_quote;
} text_word;

typedef struct text_row {
    size_t words, cells, filled; /* the last two count cells: all, and those with a word */
    size_t tail;                 /* empty cells at its end */
    bool bracketed;
    bool empty_quotes;
} text_row;

/* A row ends only if it has a word or empty quotes, and does so before its line. */
typedef enum event { WORD, ROW_END, LINE_END, TEXT_END, SCAN_FAILED } event;

typedef struct scanner {
    characters text;
    dialect habits;
    int previous, ahead; /* the last character, and the next */
    uint64_t line;
    text_word word;
    text_row row, ended; /* so far; and the last whole one */

    size_t depth, calls; /* of the open brackets: those that hold lists, and those of array(...) */
    size_t deepest;
    uint64_t kinds; /* a bit for each that is open, set for a call; the innermost is bit 0 */
    bool saw_call;
    size_t empties;
    int separator, quote;
    bool cell_filled, line_started;
} scanner;

void scanner_start(scanner *self, characters text, dialect habits, uint64_t line);

/* SCAN_FAILED sets the failure, without its place. */
event scan(scanner *self);

/* Whether the word is one of these names, in any letter case. */
bool is_among(const char *word, const char *const *names, size_t count);

/* "NaN", "#N/A" and the like, at the start of the text and in any letter case. */
bool marks_missing_value(const char *text);

#endif
