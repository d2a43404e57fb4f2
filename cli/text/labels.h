/* Labels are cells at the start of each row that only name it. */
#ifndef GFB_CLI_LABELS_H
#define GFB_CLI_LABELS_H

#include "text/lines.h"

/* How many a row has, under a title that may have no words. Where that is in doubt, this warns. */
size_t count_labels(const char *file_name, const line *title, const body *data, reading how);

/* R starts each line with [1] or [1,]. */
bool has_bracket_label(const line *first);

/* "Total" or the like, whose row a spreadsheet has worked out from the others. */
bool names_a_total(const char *label);

#endif
