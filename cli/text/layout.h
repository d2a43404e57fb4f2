/* The second step of reading text: its first lines tell which rows and cells hold elements.
 *
 * A line is dropped as a title only if it cannot be data, or data that is damaged. Where it could
 * be either, the command refuses or warns. */
#ifndef GFB_CLI_LAYOUT_H
#define GFB_CLI_LAYOUT_H

#include "text/lines.h"

typedef struct layout {
    size_t start;  /* characters before the data: titles, and any "A =" */
    uint64_t line; /* on which the data starts */
    size_t labels; /* cells at the start of each row that only name it */
    bool labels_stated;
    bool separated; /* spaces do not divide cells, so one within a cell is in doubt */
    bool spaced;    /* only spaces divide them */
    bool mixed;     /* semicolons or tabs do, and yet there are commas */
    bool table;     /* a title row names several columns, so every row must fill them */
    dialect habits;
    clues known;
} layout;

/* Reads nothing from the text, which is at the start of line `first_line`. */
bool find_layout(layout *found, const characters *text, uint64_t first_line, reading how);

#endif
