#include "text/labels.h"

#include <ctype.h>

/* Under a title row that is a cell short, the first cells are labels if they look like them. */
static size_t under_short_title(const char *name, const line *title, const body *data) {
    const line *first = &data->first;
    const bool named = first->first_quoted
                           ? first->quoted < first->words
                           : spelling_of(first->first) == NOT_A_NUMBER && first->prose == 1 &&
                                 !first->missing && !is_damaged_number(first->first);
    const bool aligned =
        title->commas || title->semicolons || title->tabs || *title->start == ' ' || title->quoted;
    const bool numbered = data->numbered && (data->rows > 1 || aligned || first->prefixed);
    if (named || (numbered && (aligned || first->prefixed + 1 == first->words))) return 1;
    if (data->numbered || aligned)
        warn_once(WHERE
                  "the title row is a cell short, and the first column is %s. Pass --labels 1 "
                  "if it only names the rows, or --labels 0 if it holds elements.",
                  name, first->number, numbered ? "left out as labels" : "read as elements");
    return numbered;
}

/* A few small numbers often count up by chance. */
static bool counts_rows(const body *data) {
    return data->numbered && data->even && !data->first.bracketed &&
           (data->rows > 3 || (data->rows > 1 && data->long_words));
}

size_t count_labels(const char *file_name, const line *title, const body *data, reading how) {
    const line *first = &data->first;
    if (how.labels_stated) return (size_t)how.labels;
    const size_t cells = first->cells + first->unreadable; /* reading stopped at the next one */
    if (first->indent || cells < 2) return 0;
    if (title->index_titles && (title->indent || title->words > 1))
        return least(title->index_titles, cells - 1);
    const bool is_setting = strchr(title->first, '='); /* such as a spreadsheet's "sep=;" */
    if (title->words && !is_setting && title->cells + 1 == first->cells && data->even)
        return under_short_title(file_name, title, data);
    /* R quotes the numbers of its rows, and not their entries. */
    if (data->numbered && first->first_quoted && first->quoted == 1 && !first->bracketed) return 1;
    if (counts_rows(data))
        warn_once(WHERE
                  "the first column counts the rows, and is read as elements. Pass --labels 1 "
                  "to leave it out, or --labels 0 to keep it.",
                  file_name, first->number);
    return 0;
}

bool has_bracket_label(const line *first) {
    const char *text = after_spaces(first->start);
    if (strncmp(text, "[1]", 3) != 0 && strncmp(text, "[1,]", 4) != 0) return false;
    text = after_spaces(strchr(text, ']') + 1);
    return isalnum((unsigned char)*text) || *text == '"';
}

bool names_a_total(const char *label) {
    static const char *const names[] = {"total", "totals", "sum", "mean", "average", "all"};
    return is_among(label, names, COUNT(names));
}
