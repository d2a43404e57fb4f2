/* Summaries of the first lines of a text, from which its layout is told. */
#ifndef GFB_CLI_LINES_H
#define GFB_CLI_LINES_H

#include <inttypes.h>
#include <string.h>

#include "text/notation.h"
#include "text/splitter.h"

typedef struct line {
    const char *start, *end; /* with its line break */
    uint64_t number;
    char first[48]; /* its first word, cut short */
    char second[48];
    size_t long_words;   /* after the first, of two characters or more */
    size_t words, cells; /* cells that hold a word; with only spaces between, each item is one */
    size_t items;        /* words, where those in one pair of quotes count once */
    size_t indent;       /* empty cells before the first word */
    size_t index_titles; /* cells at its start that are empty, or say "index" or the like */

    /* Its words, by what they may be. Names are hex that starts with a letter, such as c1. */
    size_t prose, names, numbers, prefixed, polynomials, sums, lettered, quoted;
    bool cell_of_number; /* a cell starts with a number */
    bool counts;         /* the words are 0, 1, 2, ... */
    bool first_quoted, ends_in_setting, missing, is_rule, called, bracketed, unreadable;
    bool padded;                           /* a number starts with a needless 0 */
    bool commas, semicolons, tabs, spaces; /* that lie between words, outside brackets */
    clues found;
} line;

typedef struct lines {
    const char *next, *end;
    uint64_t number;
    numbers style;
    source *room;
    scanner *words;
    size_t labels; /* cells at the start of each line that tell nothing of its numbers */
    bool spaced;   /* only spaces divide cells */
} lines;

/* `text` outlives it. Close it even on failure. */
bool lines_open(lines *self, const char *text, size_t length, uint64_t number, numbers style);
void lines_close(lines *self);

/* The next line that has words, or else one with none. */
line next_line(lines *self);

/* What all the lines from some place on have in common. */
typedef struct body {
    line first;
    size_t rows, lettered, polynomials, prefixed, long_words;
    bool numbered; /* their first words count up: from 0 or 1, if there are only a few */
    bool even;     /* they have as many cells as the first */
    bool padded;
    clues found;
} body;

body look_ahead(lines ahead);

/* The start of a message about a line: it takes the file's name, and the line's number. */
#define WHERE "%s, line %" PRIu64 ": "

static inline const char *after_spaces(const char *text) {
    return text + strspn(text, " \t");
}

#endif
