#include "text/text_reader.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text/labels.h"

static bool fail_at(const text_reader *reader, uint64_t number) {
    const source *in = reader->words.text.in;
    if (in->descriptor < 0) return FAIL("%s: %s", in->name, last_failure());
    return FAIL(WHERE "%s", in->name, number, last_failure());
}

#define FAIL_HERE(reader, ...) (set_failure(__VA_ARGS__), fail_at(reader, (reader)->words.line))

bool text_open(text_reader *reader, source *in, const gfb_field_info *field, reading how) {
    characters text = characters_of(in);
    *reader = (text_reader){.values = {field, in->name, .style = how.style}};
    for (uint64_t left = how.skip; left;) {
        const int next = next_character(&text);
        TRY(next != READ_FAILED);
        left = next == END_OF_FILE ? 0 : left - (next == '\n');
    }
    layout *plan = &reader->plan;
    TRY(source_top_up(in));
    if (in->descriptor >= 0) {
        TRY(find_layout(plan, &text, how.skip + 1, how));
    } else { /* from the command line, where there are no titles and a lone x is the variable */
        plan->habits.semicolon_rows = true, plan->line = 1;
        if (in->end == 1 && *in->buffer == 'x') *plan->known.variable = 'x';
    }
    for (size_t i = 0; i < plan->start; i++) next_character(&text);
    reader->values.known = plan->known;
    reader->values.known.hex |= how.hex;
    scanner_start(&reader->words, text, plan->habits, plan->line);
    return true;
}

static bool refuse_unfilled(const text_reader *reader, uint64_t number) {
    set_failure("a cell is empty, here or in the first row, which has as many. Write 0 for zero.");
    return fail_at(reader, number);
}

/* Rows with the same number of cells must fill as many. Only the last may stop short, as a list
 * does that is laid out in columns. */
static bool check_filled(text_reader *reader) {
    const text_row *row = &reader->words.ended, *first = &reader->first;
    if (row->bracketed || row->cells != first->cells || row->filled == first->filled) return true;
    if (row->filled > first->filled || row->filled + row->tail < first->filled + first->tail)
        return refuse_unfilled(reader, reader->words.line);
    reader->unfilled_line = reader->words.line;
    return true;
}

static bool end_row(text_reader *reader) {
    const text_row *row = &reader->words.ended;
    if (!row->words && row->cells == 1)
        return FAIL_HERE(reader, "\"\" marks a missing value. Write 0 for zero.");
    if (reader->labels_seen && !reader->in_row && reader->values.style != NUMBERS_BYTES)
        return FAIL_HERE(reader, "this row has a label, but its cells are empty.");
    reader->labels_seen = 0, reader->after_digits = false;
    if (!reader->in_row) return true;
    if (!reader->rows++) reader->cols = reader->in_row, reader->first = *row;
    if (reader->in_row != reader->cols && !reader->ragged_line)
        reader->ragged_line = reader->words.line;
    if (reader->ragged_line && reader->plan.table && reader->values.style != NUMBERS_BYTES)
        return FAIL_HERE(
            reader, "this row has %" PRIu64 " elements, and the table's first has %" PRIu64 ".",
            reader->in_row, reader->cols);
    reader->in_row = 0;
    return check_filled(reader);
}

static bool end_text(text_reader *reader) {
    if (reader->words.depth || reader->words.calls)
        return FAIL_HERE(reader, "the text ends before its brackets are closed.");
    if (reader->unfilled_line)
        warn_once("%s, line %" PRIu64 ": the last cells are empty, and are left out. Write 0 for "
                  "zero, or remove their separators.",
                  reader->values.name, reader->unfilled_line);
    return true;
}

static bool is_digits(const char *text) {
    return !text[strspn(text, "0123456789")];
}

/* What lies between this word and the one before. */
static bool check_gap(text_reader *reader) {
    const scanner *words = &reader->words;
    const text_word *word = &words->word;
    const bool first = words->row.words == 1, digits = is_digits(word->text);
    if (reader->unfilled_line) return refuse_unfilled(reader, reader->unfilled_line);
    if (first && !reader->rows) reader->indent = word->empties;
    if (word->empties != (first ? reader->indent : 0))
        return FAIL_HERE(
            reader, "a cell before \"%.40s\" is empty, here or in the first row. Write 0 for zero.",
            word->text);
    const bool inside = !first && digits && reader->after_digits && !words->row.bracketed;
    if (inside && word->separator == ' ' && reader->plan.separated && strlen(word->text) == 3)
        return FAIL_HERE(reader,
                         "the space before \"%s\" may separate thousands. Remove it, or put a "
                         "comma between two numbers.",
                         word->text);
    if (inside && word->separator == ',' && reader->plan.mixed)
        warn_once("%s, line %" PRIu64
                  ": the comma before \"%.40s\" is read as parting two numbers. "
                  "If it is a decimal comma, or marks thousands, remove it; if not, use one kind "
                  "of separator.",
                  reader->values.name, words->line, word->text);
    reader->after_digits = digits;
    return true;
}

/* Elements all lie equally deep in brackets. A number that does not is a label, a size or another
 * argument, unless it is only a list that is nested unevenly. */
static bool check_depth(text_reader *reader) {
    const scanner *words = &reader->words;
    const size_t depth = words->word.depth, before = reader->last_depth;
    const uint64_t line_before = reader->last_line;
    reader->last_depth = depth, reader->last_line = words->line;
    if (!line_before || depth == before) return true;
    if (words->calls || (line_before == words->line && !(depth && before)))
        return FAIL_HERE(reader,
                         "\"%.40s\" and the number before it lie in different brackets, so one may "
                         "be a label or a size. Write the elements alone.",
                         words->word.text);
    warn_once(WHERE "\"%.40s\" and the number before it lie at different depths of brackets, and "
                    "both are read as elements. Write the elements alone, and all equally deep.",
              reader->values.name, words->line, words->word.text);
    return true;
}

/* Sets *label if the word only names its row. */
static bool check_label(text_reader *reader, bool *label) {
    const text_word *word = &reader->words.word;
    const bool first = reader->words.row.words == 1;
    const bool continues = word->quoted && !word->opens_quote;
    *label =
        reader->plan.labels && (first || (!reader->plan.spaced ? word->cell < reader->plan.labels
                                          : continues          ? !reader->in_row
                                                      : reader->labels_seen < reader->plan.labels));
    if (!*label) return true;
    reader->labels_seen += first || !continues, reader->after_digits = false;
    if (reader->rows && !reader->plan.labels_stated && names_a_total(word->text))
        warn_once(WHERE
                  "the row \"%s\" is read as elements. Remove it if it sums up the others, or "
                  "pass --labels %zu to keep it.",
                  reader->values.name, reader->words.line, word->text, reader->plan.labels);
    const spelling kind = spelling_of(word->text);
    if (!first || reader->plan.labels_stated ||
        (kind != PREFIXED_HEX && (kind != BARE_HEX || !isdigit((unsigned char)*word->text))))
        return true;
    return FAIL_HERE(reader,
                     "the title row makes the first column an index, but it holds \"%.40s\". Pass "
                     "--labels 0 to read it as elements, or --labels 1 to leave it out.",
                     word->text);
}

/* What NumPy and galois print after an array's entries. */
static bool is_remark(const text_reader *reader) {
    char order[24];
    const char *word = reader->words.word.text;
    if (!reader->words.calls) return false;
    (void)snprintf(order, sizeof order, "order=2^%u", reader->values.field->degree);
    return strncmp(word, "dtype=", 6) == 0 || strcmp(word, order) == 0;
}

/* Step to the next word that holds elements. */
static bool next_word(text_reader *reader, bool *ended) {
    for (bool label = true; label;) {
        const event next = scan(&reader->words);
        if (next == SCAN_FAILED)
            return reader->words.ahead != READ_FAILED && fail_at(reader, reader->words.line);
        if (next == TEXT_END) return *ended = true, end_text(reader);
        if (next == ROW_END) TRY(end_row(reader));
        if (next == WORD && !is_remark(reader))
            TRY(check_gap(reader) && check_label(reader, &label) && (label || check_depth(reader)));
    }
    return true;
}

/* A word at the start of a row may belong to a title that was not known as one, or be a label. */
static bool refuse_word(const text_reader *reader) {
    const scanner *words = &reader->words;
    const char *word = words->word.text;
    const bool leads = words->row.words == 1 && words->text.in->descriptor >= 0 &&
                       spelling_of(word) == NOT_A_NUMBER && !marks_missing_value(word);
    if (leads && !reader->rows)
        set_failure("%s If the line is a title, pass --skip %" PRIu64 "%s.", last_failure(),
                    words->line,
                    words->row.bracketed ? "" : "; if rows start with labels, --labels 1");
    if (leads && reader->rows && isalpha((unsigned char)*word))
        set_failure("%s If the table is wrapped, or has a footer, export it as CSV.",
                    last_failure());
    return fail_at(reader, reader->words.line);
}

static bool read_number(text_reader *reader, uint8_t *element, bool *ended) {
    TRY(next_word(reader, ended));
    return *ended ||
           read_element(&reader->values, element, reader->words.word.text, reader->words.line) ||
           refuse_word(reader);
}

static bool start_word_of_bytes(text_reader *reader) {
    const char *word = reader->words.word.text;
    const spelling kind = spelling_of(word);
    if (kind != PREFIXED_HEX && !is_bare(kind))
        return set_failure("\"%.40s\" %s.", word, why_not_a_number(word)), refuse_word(reader);
    reader->word_used = kind == PREFIXED_HEX ? 2 : 0;
    return strlen(word) % 2 == 0 ||
           FAIL_HERE(reader, "\"%.40s\" has an odd number of digits, so it is not bytes.", word);
}

/* The bytes run on across spaces and lines. */
static bool read_bytes(text_reader *reader, uint8_t *element, bool *ended) {
    const size_t size = reader->values.field->element_size, degree = reader->values.field->degree;
    const char *word = reader->words.word.text;
    for (size_t at = 0; at < size; at++, reader->word_used += 2) {
        if (!word[reader->word_used]) {
            TRY(next_word(reader, ended));
            if (*ended && !at) return true;
            if (*ended)
                set_failure("the last element is torn: it has %zu of its %zu bytes.", at, size);
            TRY(*ended ? fail_at(reader, reader->last_line) : start_word_of_bytes(reader));
        }
        const char *digits = word + reader->word_used;
        element[at] = (uint8_t)(16 * hex_digit(digits[0]) + hex_digit(digits[1]));
        if (at >= degree / 8 && element[at] >> (at == degree / 8 ? degree % 8 : 0))
            return FAIL_HERE(reader,
                             "an element is outside GF(2^%zu): it has a bit set above bit %zu.",
                             degree, degree - 1);
    }
    return true;
}

bool text_read(text_reader *reader, uint8_t *elements, size_t wanted, size_t *got) {
    const notation *values = &reader->values;
    bool ended = false;
    for (*got = 0; *got < wanted;
         ++*got, reader->in_row++, elements += values->field->element_size) {
        TRY((values->style == NUMBERS_BYTES ? read_bytes : read_number)(reader, elements, &ended));
        if (ended) break;
    }
    return settle_doubt(values) || fail_at(reader, values->doubtful_line);
}

bool text_element(uint8_t *element, const char *flag, const char *value,
                  const gfb_field_info *field, numbers style) {
    if (strlen(value) > LONGEST_WORD)
        return FAIL("%s: it is longer than the limit of %d characters.", flag, LONGEST_WORD);
    source *in = allocate(1, sizeof *in);
    TRY(in);
    source_hold(in, flag, value, strlen(value));
    text_reader reader;
    uint8_t elements[2 * LARGEST_ELEMENT];
    size_t count = 0;
    const bool read = text_open(&reader, in, field, (reading){.style = style}) &&
                      text_read(&reader, elements, 2, &count) &&
                      (count == 1 || FAIL("%s: it needs exactly one element.", flag));
    if (read) memcpy(element, elements, field->element_size);
    free(in);
    return read;
}
