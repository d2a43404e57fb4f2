#include "text/layout.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "text/labels.h"
#include "text/other_layouts.h"

typedef struct survey {
    lines rest;
    const char *head, *name;
    reading how;
    line title;    /* the last that names anything; it has no words if there is none */
    size_t titles; /* their number */
    layout *found;
} survey;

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

/* pandas titles its columns 0, 1, 2, ... Small numbers, or a longer count, may start so too. */
static bool numbers_columns(const survey *self, const line *candidate, const body *below) {
    if (!candidate->counts || candidate->bracketed || below->lettered || below->prefixed ||
        below->first.words != candidate->words)
        return false;
    if (candidate->commas) return true;
    if (strtoull(below->first.first, NULL, 10) == candidate->words) return false;
    return candidate->words > 1 ? below->long_words > 0 : self->how.comma_separated;
}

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
    if (*title && self->how.labels &&
        (candidate->polynomials || (candidate->names && candidate->prose <= self->how.labels)))
        return *title = false,
               settled ||
                   FAIL(WHERE
                        "this may be a title, or a label and its elements. Pass --skip %" PRIu64
                        " if it is a title, or --skip %" PRIu64 " if not.",
                        self->name, candidate->number, candidate->number, candidate->number - 1);
    /* In Markdown, the title row stands above a rule. */
    *title |= (names || candidate->counts) && *candidate->start == '|' && below->rows &&
              below->first.is_rule;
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
        numbers_columns(self, candidate, below))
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
        const line next = next_line(&ahead);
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
        /* pandas prints an index's name on a line of its own, under the columns' names. */
        const bool index_name = next.words == 1 && *next.start != ' ' && self->title.words &&
                                *self->title.start == ' ' && below.first.cells > 1;
        if (!next.is_rule && !index_name) self->title = next;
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
        ((title->cells == 1 || title->bracketed) &&
         title->start + strcspn(title->start, "0123456789") < title->end))
        return FAIL(WHERE "\"%s\" is not a number, and no line holds elements.", self->name,
                    title->number, title->first);
    warn_once(WHERE "\"%s\" is taken as a title, and no elements follow it.", self->name,
              title->number, title->first);
    return true;
}

static bool describe_data(const survey *self) {
    const body data = look_ahead(self->rest);
    const line *first = &data.first, *title = &self->title;
    layout *found = self->found;
    if (!first->words) return !self->titles || check_bare_titles(self);
    TRY(check_other_layouts(self->name, self->head, self->rest, self->how));
    found->habits = (dialect){.semicolon_rows = first->semicolons &&
                                                (first->commas || first->spaces) && !self->titles,
                              .exact_tabs = self->how.tab_separated,
                              .bracket_labels = has_bracket_label(first),
                              .endless_words = self->how.style == NUMBERS_BYTES};
    found->table = title->cells > 1 && (title->commas || title->semicolons || title->tabs);
    if (!found->habits.bracket_labels)
        found->labels = count_labels(self->name, title, &data, self->how);
    found->labels_stated = self->how.labels_stated;
    found->spaced = first->cells == first->items && first->spaces;
    lines ahead = self->rest;
    ahead.labels = found->labels, ahead.spaced = found->spaced;
    found->known = found->labels ? look_ahead(ahead).found : data.found;
    /* R prints decimal, unless these are its raw bytes. */
    found->known.decimal |= found->habits.bracket_labels && !first->quoted && !data.padded;
    found->mixed = first->commas && (first->semicolons || first->tabs || title->semicolons);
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
