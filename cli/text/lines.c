#include "text/lines.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool lines_open(lines *self, const char *text, size_t length, uint64_t number, numbers style) {
    *self = (lines){text, text + length, number, style, allocate(1, sizeof(source)), NULL};
    return self->room && (self->words = allocate(1, sizeof *self->words));
}

void lines_close(lines *self) {
    free(self->room), free(self->words);
}

static bool names_an_index(const char *title) {
    static const char *const names[] = {"index", "idx", "id", "row", "unnamed:"};
    for (size_t i = 0; i < COUNT(names); i++)
        if (strcasecmp(title, names[i]) == 0) return true;
    return false;
}

static void count_kind(line *found, const char *text, bool starts_cell, numbers style) {
    const spelling kind = spelling_of(text);
    const bool name = kind == BARE_HEX && isalpha((unsigned char)*text);
    const bool prose = kind == NOT_A_NUMBER || (name && style == NUMBERS_DECIMAL);
    const bool number = !prose && !name && kind != POLYNOMIAL;
    found->prose += prose, found->names += name && !prose, found->numbers += number;
    found->prefixed += kind == PREFIXED_HEX;
    found->polynomials += kind == POLYNOMIAL;
    found->sums += kind == POLYNOMIAL && strchr(text, '+');
    found->lettered += kind == BARE_HEX;
    found->cell_of_number |= number && starts_cell;
    found->missing |= starts_cell && marks_missing_value(text);
    gather_clues(&found->found, text, kind);
}

static void add_word(line *found, const scanner *words, numbers style) {
    const text_word *word = &words->word;
    const bool first = !found->words, starts_cell = first || word->separator != ' ';
    if (first) {
        (void)snprintf(found->first, sizeof found->first, "%.47s", word->text);
        found->indent = found->index_titles = word->cell;
        found->first_quoted = word->quoted;
    } else if (words->row.words > 1 && !words->row.bracketed) {
        found->commas |= word->separator == ',', found->semicolons |= word->separator == ';';
        found->tabs |= word->separator == '\t', found->spaces |= word->separator == ' ';
    }
    if (found->words == 1) found->second_length = strlen(word->text);
    if (starts_cell && word->cell == found->index_titles && names_an_index(word->text))
        found->index_titles++;
    char count[24];
    (void)snprintf(count, sizeof count, "%zu", found->words++);
    found->counts &= strcmp(word->text, count) == 0;
    found->is_rule &= strlen(word->text) > 1 && !word->text[strspn(word->text, "-:=+_")];
    found->cells += starts_cell;
    found->items += !word->quoted || word->opens_quote;
    found->quoted += word->quoted;
    count_kind(found, word->text, starts_cell, style);
}

/* "m = 8" or "seed: 7". */
static bool ends_in_setting(const char *start, const char *end) {
    while (end > start && isspace((unsigned char)end[-1])) end--;
    const char *value = end;
    while (value > start && isxdigit((unsigned char)value[-1])) value--;
    if (value == end || !isdigit((unsigned char)*value)) return false;
    while (value > start && value[-1] == ' ') value--;
    return value > start && strchr("=:-", value[-1]);
}

static line summarise(lines *self, const char *start, const char *end) {
    line found = {start, end, self->number++, .counts = true, .is_rule = true};
    source_hold(self->room, "", start, (size_t)(end - start));
    scanner_start(self->words, (characters){.in = self->room, .unit = 1},
                  (dialect){.endless_words = true}, 0);
    for (event next; (next = scan(self->words)) != TEXT_END && !found.unreadable;) {
        if (next == WORD) add_word(&found, self->words, self->style);
        found.unreadable = next == SCAN_FAILED;
    }
    found.words += found.unreadable && !found.words;
    found.called = self->words->saw_call;
    found.ends_in_setting = ends_in_setting(start, end);
    if (found.cells == 1 && !found.indent) found.cells = found.items;
    return found;
}

line next_line(lines *self) {
    line found = {self->end, self->end, .number = self->number};
    while (self->next < self->end && !found.words) {
        const char *start = self->next, *end = memchr(start, '\n', (size_t)(self->end - start));
        self->next = end ? end + 1 : self->end;
        found = summarise(self, start, self->next);
    }
    return found;
}
