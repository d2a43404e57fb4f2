/* What the first lines of a file say about the rest. */
#ifndef GFB_CLI_HEADING_H
#define GFB_CLI_HEADING_H

#include "io/characters.h"

typedef struct heading {
    uint64_t lines; /* before the first line of numbers */
    bool separated; /* commas or semicolons divide its cells, so a space within one is in doubt */
    bool table;     /* a title row names several columns, so every row must fill them */
    bool index_column; /* each line starts with its row's number, as pandas writes it */
} heading;

/* Titles are looked for after the first `skip` lines. False if a line might be either. */
bool find_heading(heading *found, const characters *text, uint64_t skip, bool style_known);

/* Whether a file that is about to be read as raw holds numbers as text. */
bool looks_like_text(source *in, bool *text);

/* "NaN", "#N/A" and the like, at the start of the text and in any letter case. */
bool marks_missing_value(const char *text);

static inline bool ends_cell(int character) {
    return character == ',' || character == ';' || character == '\t' || character == '|';
}

static inline bool is_filler(int character) {
    return character == ' ' || character == '"' || character == '\'' || character == '[' ||
           character == ']' || character == '(' || character == ')' || character == '`' ||
           character == '{' || character == '}';
}

static inline bool starts_comment(int character) {
    return character == '#' || character == '%' || character == '/';
}

#endif
