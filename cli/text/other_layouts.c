#include "text/other_layouts.h"

#include <stdlib.h>

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

/* Octave writes rows only for a plain matrix of doubles. */
static bool check_octave(const char *name, const char *head) {
    static const char mark[] = "\n# type: ";
    const char *variable = strstr(head, "# name: "),
               *type = variable ? strchr(variable, '\n') : NULL;
    if (!type || !starts_with(type, mark) ||
        (variable != head && !starts_with(head, "# Created by")))
        return true;
    type += strlen(mark);
    const char *next = type + strcspn(type, "\n");
    const bool scalar = next - type >= 6 && starts_with(next - 6, "scalar");
    if (!scalar &&
        !(starts_with(type, "matrix\n# rows") || starts_with(type, "float matrix\n# rows")))
        return FAIL(
            "%s: Octave has saved this %.*s with its sizes, or not row by row. Write it with "
            "csvwrite().",
            name, (int)least((size_t)(next - type), 40), type);
    return !strstr(next, "\n# name: ") ||
           FAIL("%s: Octave has saved several variables in it. Write one with csvwrite().", name);
}

static bool check_dump(const char *name, const line *first) {
    const size_t width = strlen(first->first), second = strlen(first->second);
    return width < 6 || first->first[strspn(first->first, "0")] || second < 2 || second >= width ||
           (first->words <= 4 && (first->bracketed || !first->spaces || first->prefixed)) ||
           FAIL(WHERE "\"%s\" looks like the offset in a dump. Dump the bytes alone, as `xxd -p` "
                      "does, and pass --numbers bytes.",
                name, first->number, first->first);
}

static bool is_number(const char *word, size_t value) {
    char *end = NULL;
    return strtoull(word, &end, 10) == value && end > word && !*end;
}

/* One or two numbers, above longer rows whose count or length they give. */
static bool gives_sizes(const line *first, lines rest) {
    lines ahead = rest;
    const size_t cols = next_line(&ahead).words;
    if (first->words > 2 || first->words >= cols || first->bracketed) return false;
    const body below = look_ahead(rest);
    if (!below.even) return false;
    if (first->words == 2) return is_number(first->second, cols) || is_number(first->first, cols);
    return is_number(first->first, cols) || is_number(first->first, below.rows) ||
           is_number(first->first, below.rows * cols);
}

bool check_other_layouts(const char *file_name, const char *head, lines data, reading how) {
    const line first = next_line(&data);
    if (starts_with(head, "%%MatrixMarket"))
        return FAIL("%s: this is a Matrix Market file, which has sizes and goes by columns. Write "
                    "the rows, as numpy.savetxt() does.",
                    file_name);
    TRY(check_octave(file_name, head) && check_dump(file_name, &first));
    if (!how.skip_stated && gives_sizes(&first, data))
        warn_once(WHERE "this is read as elements. Pass --skip %" PRIu64
                        " if it gives sizes, or --skip 0 if not.",
                  file_name, first.number, first.number);
    return true;
}
