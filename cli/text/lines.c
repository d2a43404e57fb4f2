#include "text/lines.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool lines_open(lines *self, const char *text, size_t length, uint64_t number, numbers style) {
    *self = (lines){text, text + length, number, style, .room = allocate(1, sizeof(source))};
    return self->room && (self->words = allocate(1, sizeof *self->words));
}

void lines_close(lines *self) {
    free(self->room), free(self->words);
}

static bool names_an_index(const char *title) {
    static const char *const names[] = {"index", "idx", "id", "row", "unnamed:"};
    return is_among(title, names, COUNT(names));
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
    found->padded |= (kind == BARE_DIGITS || kind == SINGLE_DIGIT) && text[0] == '0' && text[1];
    gather_clues(&found->found, text, kind);
}

static void add_word(line *found, const lines *all) {
    const scanner *words = all->words;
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
    if (found->words == 1) (void)snprintf(found->second, sizeof found->second, "%.47s", word->text);
    found->long_words += !first && word->text[1];
    found->bracketed |= words->row.bracketed;
    if (starts_cell && word->cell == found->index_titles && names_an_index(word->text))
        found->index_titles++;
    char count[24];
    (void)snprintf(count, sizeof count, "%zu", found->words++);
    found->counts &= strcmp(word->text, count) == 0;
    found->is_rule &= strlen(word->text) > 1 && !word->text[strspn(word->text, "-:=+_")];
    found->cells += starts_cell;
    found->items += !word->quoted || word->opens_quote;
    found->quoted += word->quoted;
    if ((all->spaced ? found->items - (found->items > 0) : word->cell) >= all->labels)
        count_kind(found, word->text, starts_cell, all->style);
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
        if (next == WORD) add_word(&found, self);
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

body look_ahead(lines ahead) {
    body all = {.first = next_line(&ahead), .numbered = true, .even = true};
    const unsigned long long start = strtoull(all.first.first, NULL, 10);
    for (line next = all.first; next.words; next = next_line(&ahead), all.rows++) {
        if (all.rows && next.end[-1] != '\n' && next.end - all.first.start > SOURCE_BUFFER / 8)
            break; /* it may be cut short */
        char *end = NULL;
        all.numbered &= strtoull(next.first, &end, 10) == start + all.rows && end > next.first &&
                        !end[*end == '.' && !strchr(next.second, '.')] && next.cells > 1;
        all.even &= next.cells == all.first.cells;
        all.lettered += next.lettered, all.polynomials += next.polynomials;
        all.prefixed += next.prefixed, all.long_words += next.long_words;
        all.padded |= next.padded;
        if (!*all.found.variable)
            memcpy(all.found.variable, next.found.variable, sizeof next.found.variable);
        all.found.hex |= next.found.hex;
        all.found.decimal |= next.found.decimal || next.called;
    }
    all.numbered &= start <= 1 || all.rows > 2;
    return all;
}
