#include "io/heading.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/number.h"

typedef struct line {
    char first[48];    /* its first token, cut short */
    bool starts_empty; /* a separator comes before that */
    size_t tokens, words, prefixed, separators;
    size_t numbers,
        number_cells; /* that start with a digit; those of them that are first in a cell */
    size_t names;     /* hex numbers that start with a letter, such as "a" or "c1" */
    bool broken;      /* the first token is nearer to a mistyped number than to a word */
} line;

bool marks_missing_value(const char *text) {
    static const char *const marks[] = {"nan",     "inf",   "infinity", "na",    "n/a",
                                        "<na>",    "null",  "none",     "#n/a",  "#div/0!",
                                        "#value!", "#ref!", "#name?",   "#num!", "#null!"};
    text += *text == '-';
    for (size_t i = 0; i < COUNT(marks); i++) {
        const size_t length = strlen(marks[i]);
        if (strncasecmp(text, marks[i], length) == 0 && strchr(",;\t\"\n", text[length]))
            return true;
    }
    return false;
}

static bool is_broken_number(const char *token) {
    if (marks_missing_value(token) || strcmp(token, "-") == 0) return true;
    size_t digits = 0, others = 0;
    for (const char *at = token; *at; at++)
        digits += *at >= '0' && *at <= '9', others += hex_digit(*at) < 0;
    return strchr("0123456789", token[strspn(token, "+-.")])
               ? digits > 0
               : digits && others == 1 && strlen(token) > 3;
}

/* Describe the line at `*at`, and step past it. */
static line scan_line(char **at, const char *end) {
    line found = {0};
    char *next = *at;
    bool starts_cell = true;
    while (next < end && *next != '\n' && !starts_comment(*next)) {
        char *token = next;
        while (next < end && *next != '\n' && !ends_cell(*next) && !is_filler(*next) &&
               *next != '#')
            next++;
        if (next == token) {
            found.starts_empty |= !found.tokens && ends_cell(*next) && *next != '|';
            found.separators += *next == ',' || *next == ';';
            starts_cell |= ends_cell(*next++);
            continue;
        }
        const char after = *next;
        *next = 0;
        const spelling kind = spelling_of(token);
        if (!found.tokens++) {
            strncat(found.first, token, sizeof found.first - 1);
            found.broken = kind == NOT_A_NUMBER && is_broken_number(token);
        }
        const bool number = kind != NOT_A_NUMBER && hex_digit(token[0]) <= 9;
        found.numbers += number;
        found.number_cells += number && starts_cell;
        starts_cell = false;
        found.words += kind == NOT_A_NUMBER;
        found.prefixed += kind == PREFIXED_HEX;
        found.names += kind == BARE_HEX && hex_digit(token[0]) > 9;
        *next = after;
    }
    while (next < end && *next++ != '\n') continue;
    *at = next;
    return found;
}

static line next_filled_line(char **at, const char *end, uint64_t *number) {
    line found = {0};
    while (*at < end && !found.tokens) found = scan_line(at, end), ++*number;
    return found;
}

/* A title is mostly words, has no cell that starts with a number, and does not start as numbers do.
 */
static bool is_title(const line *candidate) {
    if (candidate->words <= candidate->numbers || candidate->number_cells || candidate->broken ||
        candidate->prefixed)
        return false;
    return spelling_of(candidate->first) == NOT_A_NUMBER ||
           (strlen(candidate->first) == 1 && candidate->names &&
            candidate->names + candidate->words == candidate->tokens);
}

static bool names_an_index(const char *title) {
    static const char *const names[] = {"index", "idx", "id", "row", "unnamed:"};
    for (size_t i = 0; i < COUNT(names); i++)
        if (strcasecmp(title, names[i]) == 0) return true;
    return false;
}

static bool read_heading(heading *found, char *at, const char *end, const char *name, uint64_t skip,
                         bool style_known) {
    uint64_t number = 0;
    for (; at < end && number < skip; number++) scan_line(&at, end);
    *found = (heading){.lines = skip};
    line current = next_filled_line(&at, end, &number);
    for (;;) {
        const uint64_t current_number = number;
        const line following = next_filled_line(&at, end, &number);
        const bool over_index =
            following.tokens > 1 && !following.starts_empty &&
            (current.starts_empty || (current.tokens > 1 && names_an_index(current.first)));
        const bool numbered_from_start =
            strcmp(following.first, "0") == 0 || strcmp(following.first, "1") == 0;
        if (!is_title(&current) &&
            !(over_index && numbered_from_start && current.tokens + 1 == following.tokens)) {
            found->separated = current.separators || following.separators;
            if (style_known || !current.tokens || current.names != current.tokens ||
                !following.prefixed)
                return true;
            return FAIL("%s, line %" PRIu64
                        ": \"%s\" may be a title or a hexadecimal number. Pass --skip %" PRIu64
                        " if it is a title, or --numbers hex if not.",
                        name, current_number, current.first, current_number);
        }
        *found = (heading){.lines = current_number,
                           .table = current.separators && current.tokens > 1,
                           .index_column = over_index};
        current = following;
    }
}

bool find_heading(heading *found, const characters *text, uint64_t skip, bool style_known) {
    size_t length = 0;
    char *head = peek_characters(text, &length);
    const bool read =
        head && read_heading(found, head, head + length, text->in->name, skip, style_known);
    free(head);
    return read;
}

/* No control characters, hardly any that are not ASCII, and a line that holds only numbers. Two or
 * three random bytes pass that too often, so those need a line break as well. */
static bool holds_numbers(char *head, size_t length) {
    size_t others = 0;
    for (size_t i = 0; i < length; i++) {
        if (head[i] < ' ' && head[i] != '\n' && head[i] != '\t') return false;
        others += head[i] == OTHER_CHARACTER;
    }
    if (others > length / 4 || (length < 4 && !memchr(head, '\n', length))) return false;
    size_t lines = 0, numeric = 0;
    for (char *at = head; at < head + length;) {
        const line found = scan_line(&at, head + length);
        lines += found.tokens > 0;
        numeric += found.tokens && (!found.words || found.prefixed);
    }
    return numeric && 4 * numeric >= lines;
}

bool looks_like_text(source *in, bool *text) {
    const size_t start = in->next;
    characters decoder = characters_of(in);
    if (!decoder.marked) decoder.unit = 1; /* small raw values have zero bytes too */
    size_t length = 0;
    char *head = peek_characters(&decoder, &length);
    in->next = start;
    TRY(head);
    *text = holds_numbers(head, length);
    free(head);
    return true;
}
