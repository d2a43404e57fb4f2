#include "text/layout.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct survey {
    lines rest;
    const char *head, *name;
    reading how;
    line title;    /* the last that names anything; it has no words if there is none */
    size_t titles; /* their number */
    line first;    /* of the data */
    layout *found;
} survey;

/* What all the lines from some place on have in common. */
typedef struct body {
    line first;
    size_t rows, lettered, polynomials, prefixed;
    bool numbered; /* their first words count up from 0 or 1 */
    bool even;     /* they have as many cells as the first */
    clues found;
} body;

static body look_ahead(lines ahead) {
    body all = {.first = next_line(&ahead), .numbered = true, .even = true};
    const bool from_one = strcmp(all.first.first, "1") == 0;
    for (line next = all.first; next.words; next = next_line(&ahead), all.rows++) {
        if (all.rows && next.end[-1] != '\n' && next.end - all.first.start > SOURCE_BUFFER / 8)
            break; /* it may be cut short */
        char *end = NULL;
        all.numbered &=
            strtoull(next.first, &end, 10) == all.rows + from_one && !*end && next.cells > 1;
        all.even &= next.cells == all.first.cells;
        all.lettered += next.lettered, all.polynomials += next.polynomials;
        all.prefixed += next.prefixed;
        if (!*all.found.variable)
            memcpy(all.found.variable, next.found.variable, sizeof next.found.variable);
        all.found.hex |= next.found.hex;
        all.found.decimal |= next.found.decimal || next.called;
    }
    return all;
}

static const char *after_spaces(const char *text) {
    return text + strspn(text, " \t");
}

/* Where the list starts in "A = [1 2]" or "x <- c(1, 2)". NULL for any other line. */
static const char *assigned_list(const line *candidate) {
    const char *sign = candidate->start + strcspn(candidate->start, "=:<(#\n");
    if (sign >= candidate->end || !strchr("=:<", *sign) || (*sign == '<' && *++sign != '-') ||
        !isalpha((unsigned char)*candidate->first))
        return NULL;
    const char *list = after_spaces(sign + 1);
    return *list == '[' || *list == '{' || (candidate->called && isalpha((unsigned char)*list))
               ? list
               : NULL;
}

/* Nearer to a mistyped number, or to one in a notation that we lack, than to a word. */
static bool is_damaged_number(const char *word) {
    size_t digits = 0, others = 0;
    for (const char *at = word; *at; at++)
        digits += *at >= '0' && *at <= '9', others += hex_digit(*at) < 0;
    if (strcmp(word, "-") == 0 || (strchr("\\$&", *word) && others + 1 < strlen(word))) return true;
    if (strchr("0123456789", word[strspn(word, "+-.")])) return digits > 0;
    return digits && ((others == 1 && strlen(word) > 3) || strpbrk(word, "^+"));
}

static bool ends_with(const line *candidate, const char *text) {
    const size_t length = strlen(text);
    return (size_t)(candidate->end - candidate->start) >= length &&
           memcmp(candidate->end - length, text, length) == 0;
}

/* Mostly words, with no cell that starts with a number, and it does not start as data does. */
static bool is_prose(const line *candidate) {
    if (strncmp(after_spaces(candidate->start), "[,1]", 4) == 0) return true; /* R's columns */
    if (candidate->unreadable || candidate->called || candidate->missing || candidate->prefixed)
        return false;
    if (candidate->numbers < 2 &&
        (ends_with(candidate, " matrix\n") || ends_with(candidate, " vector\n")))
        return true; /* MATLAB's "2×2 uint8 matrix" */
    if (candidate->prose <= candidate->numbers || candidate->cell_of_number) return false;
    const spelling kind = spelling_of(candidate->first);
    if (kind == NOT_A_NUMBER) return !is_damaged_number(candidate->first);
    if (strncmp(after_spaces(candidate->start) + strlen(candidate->first), " =", 2) == 0)
        return isalpha((unsigned char)*candidate->first);
    return kind == BARE_HEX && !candidate->numbers && !candidate->polynomials &&
           (strlen(candidate->first) == 1 || !candidate->names);
}

#define WHERE "%s, line %" PRIu64 ": "

/* Sets *title, or fails if the line may be either. `below` follows it. */
static bool judge(const survey *self, const line *candidate, const body *below, bool *title) {
    const bool settled = self->how.skip_stated, names = candidate->names == candidate->words;
    const char *variable =
        *candidate->found.variable ? candidate->found.variable : below->found.variable;
    const bool powers = candidate->polynomials && !candidate->numbers && !candidate->missing;
    if (strcmp(candidate->first, variable) == 0 && candidate->words == 1 && !settled &&
        below->polynomials && candidate->end[-1] == '\n' && !self->titles &&
        !*candidate->found.variable)
        return FAIL(WHERE "\"%s\" may be a title or a polynomial. Pass --skip %" PRIu64
                          " if it is a title, or --skip 0 if not.",
                    self->name, candidate->number, variable, candidate->number);
    if (powers && !candidate->sums && below->prefixed && !below->polynomials && !settled) {
        warn_once(WHERE "this is taken as a title. If it holds polynomials, pass --skip 0.",
                  self->name, candidate->number);
        return *title = true;
    }
    *title = is_prose(candidate) && strcmp(candidate->first, variable) != 0;
    /* pandas numbers the columns that have no names, and leaves a gap over its index. */
    *title |= (names || candidate->counts) && below->rows && below->numbered &&
              (candidate->cells + candidate->indent == below->first.cells
                   ? candidate->indent && !below->first.indent
                   : candidate->cells + 1 == below->first.cells && below->even);
    if (*title || settled || !below->rows || self->titles) return true;
    if (names && below->first.prefixed && self->how.style == NUMBERS_UNKNOWN)
        return FAIL(WHERE "\"%s\" may be a title or a hexadecimal number. Pass --skip %" PRIu64
                          " if it is a title, or --numbers hex if not.",
                    self->name, candidate->number, candidate->first, candidate->number);
    if ((names && !below->lettered && !below->polynomials && below->rows > 1) ||
        (candidate->counts && candidate->commas && candidate->words > 1 && !below->lettered &&
         !below->prefixed))
        warn_once(WHERE "this is read as elements. Pass --skip %" PRIu64
                        " if it is a title, or --skip 0 if not.",
                  self->name, candidate->number, candidate->number);
    return true;
}

/* Steps over the titles, and leaves `rest` before the first line of data. */
static bool pass_titles(survey *self) {
    enum { MOST_TITLES = 100 };
    for (bool title = true; title && self->titles < MOST_TITLES;) {
        lines ahead = self->rest;
        const line next = self->first = next_line(&ahead);
        if (!next.words) break;
        const char *list = assigned_list(&next);
        if (list) {
            self->rest.next = list, self->rest.number = next.number;
            break;
        }
        const body below = look_ahead(ahead);
        TRY(judge(self, &next, &below, &title));
        if (!title) break;
        if (next.ends_in_setting && !self->how.skip_stated && below.rows)
            warn_once(WHERE
                      "this is taken as a title, and its number is left out. Pass --skip %" PRIu64
                      " if that is right, or else remove the name.",
                      self->name, next.number, next.number);
        if (!next.is_rule) self->title = next;
        self->titles++;
        self->rest = ahead;
    }
    self->found->start = (size_t)(self->rest.next - self->head);
    self->found->line = self->rest.number;
    return true;
}

/* With nothing under them, titles may be the data, in a notation that we lack. */
static bool check_bare_titles(const survey *self) {
    const line *title = &self->title;
    if (self->titles > 1 || title->numbers || title->polynomials ||
        (title->cells == 1 && title->start + strcspn(title->start, "0123456789") < title->end))
        return FAIL(WHERE "\"%s\" is not a number, and no line holds elements.", self->name,
                    title->number, title->first);
    warn_once(WHERE "\"%s\" is taken as a title, and no elements follow it.", self->name,
              title->number, title->first);
    return true;
}

/* A title row leaves a gap over the labels, names them as an index, or is a cell short. */
static void find_labels(const survey *self, const body *data) {
    const line *title = &self->title, *first = &data->first;
    const bool divided = title->commas || title->semicolons || title->tabs;
    if (!title->words || first->indent || first->cells < 2) return;
    if (title->index_titles && (title->indent || title->words > 1)) {
        self->found->labels = least(title->index_titles, first->cells - 1);
        return;
    }
    if (title->cells + 1 != first->cells || !data->even) return;
    const bool named = first->first_quoted
                           ? first->quoted < first->words
                           : spelling_of(first->first) == NOT_A_NUMBER && first->prose == 1 &&
                                 !first->missing && !is_damaged_number(first->first);
    const bool aligned = divided || *title->start == ' ' || title->quoted;
    const bool numbered = data->numbered && (data->rows > 1 || aligned || first->prefixed);
    self->found->labels = named || numbered;
    if (named || (numbered && (aligned || first->prefixed + 1 == first->words)) ||
        (!numbered && !aligned))
        return;
    warn_once(WHERE
              "the title row is a cell short, and the first column is %s. Pass --skip %" PRIu64
              " to read it as elements, or title it \"index\" to leave it out.",
              self->name, first->number, numbered ? "left out as labels" : "read as elements",
              title->number);
}

/* R starts each line with [1] or [1,]. */
static bool has_bracket_label(const line *first) {
    const char *text = after_spaces(first->start);
    if (strncmp(text, "[1]", 3) != 0 && strncmp(text, "[1,]", 4) != 0) return false;
    text = after_spaces(strchr(text, ']') + 1);
    return isalnum((unsigned char)*text) || *text == '"';
}

static bool describe_data(const survey *self) {
    const body data = look_ahead(self->rest);
    const line *first = &data.first, *title = &self->title;
    layout *found = self->found;
    if (!first->words) return !self->titles || check_bare_titles(self);
    if (strlen(first->first) >= 6 && !first->first[strspn(first->first, "0")] && first->words > 4 &&
        first->second_length < strlen(first->first) && first->second_length > 1)
        return FAIL(WHERE
                    "\"%s\" looks like the offset in a dump. Dump the bytes alone, as `xxd -p` "
                    "does, and pass --numbers bytes.",
                    self->name, first->number, first->first);
    found->known = data.found;
    found->habits = (dialect){.semicolon_rows = first->semicolons &&
                                                (first->commas || first->spaces) && !self->titles,
                              .exact_tabs = self->how.tab_separated,
                              .bracket_labels = has_bracket_label(first),
                              .endless_words = self->how.style == NUMBERS_BYTES};
    found->known.decimal |= found->habits.bracket_labels && !first->quoted;
    found->table = title->cells > 1 && (title->commas || title->semicolons || title->tabs);
    if (!found->habits.bracket_labels) find_labels(self, &data);
    found->spaced = first->cells == first->items && first->spaces;
    found->mixed = first->commas && (first->semicolons || first->tabs || title->semicolons);
    lines ahead = self->rest;
    for (int i = 0; i < 2; i++) {
        const line next = next_line(&ahead);
        found->separated |=
            next.commas || next.semicolons || (next.tabs && self->how.tab_separated);
    }
    return true;
}

bool find_layout(layout *found, const characters *text, uint64_t first_line, reading how) {
    size_t length = 0;
    char *head = peek_characters(text, &length);
    survey self = {.head = head, .name = text->in->name, .how = how, .found = found};
    *found = (layout){0};
    const bool read = head && lines_open(&self.rest, head, length, first_line, how.style) &&
                      pass_titles(&self) && describe_data(&self);
    lines_close(&self.rest);
    free(head);
    return read;
}

/* No control characters, hardly any that are not ASCII, and lines that hold only numbers. Two or
 * three random bytes pass that too often, so those need a line break as well. */
static likeness likeness_of(lines *all) {
    const size_t length = (size_t)(all->end - all->next);
    const bool ends_line = length && all->end[-1] == '\n';
    size_t others = 0, count = 0, numeric = 0, readable = 0;
    for (const char *at = all->next; at < all->end; at++) {
        if (*at < ' ' && *at != '\n' && *at != '\t') return UNLIKE_TEXT;
        others += *at == OTHER_CHARACTER;
    }
    if (others > length / 4 || (length < 4 && !memchr(all->next, '\n', length))) return UNLIKE_TEXT;
    bool sure = true;
    for (line next; (next = next_line(all)).words; count++) {
        const bool whole = !next.prose && !next.polynomials && !next.found.decimal && !next.called;
        numeric += !next.unreadable && (whole || next.prefixed);
        readable += !next.unreadable && next.prose < next.words - next.prose + next.called;
        sure &= next.prefixed || next.prose == next.words ||
                (ends_line && (strlen(next.first) == 1 || spelling_of(next.first) == BINARY));
    }
    if (numeric && 4 * numeric >= count) return sure ? SURELY_TEXT : LIKE_TEXT;
    return readable && 2 * readable >= count ? PERHAPS_TEXT : UNLIKE_TEXT;
}

bool weigh_as_text(source *in, likeness *found) {
    const size_t start = in->next;
    characters decoder = characters_of(in);
    if (!decoder.marked) decoder.unit = 1; /* small raw values have zero bytes too */
    size_t length = 0;
    char *head = peek_characters(&decoder, &length);
    in->next = start;
    lines all = {0};
    const bool opened = head && lines_open(&all, head, length, 1, NUMBERS_UNKNOWN);
    if (opened) *found = likeness_of(&all);
    lines_close(&all);
    free(head);
    return opened;
}
