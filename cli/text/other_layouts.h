/* Text whose numbers are not just the rows of a matrix: it has sizes or offsets too, or goes by
 * columns. */
#ifndef GFB_CLI_OTHER_LAYOUTS_H
#define GFB_CLI_OTHER_LAYOUTS_H

#include "text/lines.h"

/* Fails if the text is surely of that kind, and warns if it may be. `head` is its start, comments
 * included, and `data` follows any titles. */
bool check_other_layouts(const char *file_name, const char *head, lines data, reading how);

#endif
