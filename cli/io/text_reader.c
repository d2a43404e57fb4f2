#include "io/text_reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool locate_failure(const text_reader *reader, uint64_t line) {
    if (reader->text.in->descriptor < 0)
        return FAIL("%s: %s", reader->text.in->name, last_failure());
    return FAIL("%s, line %" PRIu64 ": %s", reader->text.in->name, line, last_failure());
}

#define FAIL_HERE(reader, ...) (set_failure(__VA_ARGS__), locate_failure(reader, (reader)->line))

static void advance(text_reader *reader) {
    reader->ahead = next_character(&reader->text);
}

static void skip_to_line_end(text_reader *reader) {
    while (reader->ahead >= 0 && reader->ahead != '\n') advance(reader);
}

static bool end_line(text_reader *reader) {
    if (reader->in_row && !reader->rows++) reader->cols = reader->in_row;
    if (reader->in_row && reader->in_row != reader->cols && !reader->ragged_line)
        reader->ragged_line = reader->line;
    if (reader->ragged_line && reader->heading.table && reader->style != NUMBERS_BYTES)
        return FAIL_HERE(
            reader, "this row has %" PRIu64 " elements, and the table's first has %" PRIu64 ".",
            reader->in_row, reader->cols);
    reader->in_row = reader->cell_tokens = reader->empty_cells = reader->line_tokens = 0;
    reader->quoted = false;
    return true;
}

bool text_open(text_reader *reader, source *in, const gfb_field_info *field, numbers style,
               bool hex_file, uint64_t skip) {
    *reader = (text_reader){.text = characters_of(in),
                            .field = field,
                            .style = style,
                            .line = 1,
                            .saw_bare_hex = hex_file};
    TRY(find_heading(&reader->heading, &reader->text, skip, style != NUMBERS_UNKNOWN));
    for (advance(reader); reader->line <= reader->heading.lines && reader->ahead >= 0;
         reader->line++) {
        skip_to_line_end(reader);
        if (reader->ahead == '\n') advance(reader);
    }
    return true;
}

/* A spreadsheet's errors start as comments do, and must not be dropped as those are. */
static bool skip_comment(text_reader *reader) {
    char start[12] = "";
    for (size_t i = 0; i + 1 < sizeof start && reader->ahead >= 0 && reader->ahead != '\n';
         advance(reader))
        start[i++] = (char)reader->ahead;
    skip_to_line_end(reader);
    return !marks_missing_value(start) || FAIL_HERE(reader, "\"%.*s\" marks a missing value.",
                                                    (int)strcspn(start, ",;\t\""), start);
}

/* Step to the next token, or to the end. */
static bool skip_separators(text_reader *reader) {
    for (;; advance(reader)) {
        if (reader->ahead == '#' || (!reader->line_tokens && reader->ahead == '%'))
            TRY(skip_comment(reader));
        if (reader->ahead == '\n') {
            TRY(end_line(reader));
            reader->line++;
        } else if (ends_cell(reader->ahead)) {
            reader->empty_cells +=
                !reader->cell_tokens && reader->ahead != '\t' && reader->ahead != '|';
            reader->cell_tokens = 0;
        } else if (is_filler(reader->ahead)) {
            reader->quoted ^= reader->ahead == '"';
        } else {
            return true;
        }
    }
}

/* A comma between quoted digits is part of the number, which is then refused. */
static bool scan_token(text_reader *reader) {
    size_t length = 0;
    bool numeric = true;
    for (; reader->ahead >= 0; advance(reader)) {
        const int next = reader->ahead;
        const bool within = next == ',' && reader->quoted && length && numeric;
        if (!within && (next == '\n' || next == '#' || ends_cell(next) || is_filler(next))) break;
        if (next < ' ' || next == 0x7f)
            return FAIL_HERE(reader,
                             "it has the control character 0x%02x, so this is not text. For raw "
                             "elements, pass --input-format raw.",
                             next);
        if (length == LONGEST_TOKEN && reader->style == NUMBERS_BYTES) break;
        if (length == LONGEST_TOKEN)
            return FAIL_HERE(reader, "a number is longer than the limit of %d characters.",
                             LONGEST_TOKEN);
        reader->token[length++] = (char)next;
        numeric &= next == ',' || (next >= '0' && next <= '9');
        if (length < 2 || reader->token[length - 2] != '/' || next != '/') continue;
        length -= 2;
        skip_to_line_end(reader);
        break;
    }
    reader->token[length] = 0;
    return true;
}

/* The token is empty at the end of the text. */
static bool next_token(text_reader *reader) {
    for (reader->token_used = 0;;) {
        TRY(skip_separators(reader) && scan_token(reader) && reader->ahead != READ_FAILED);
        if (!reader->token[0] && reader->ahead == END_OF_FILE) return true;
        if (!reader->token[0]) continue;
        if (!reader->rows && !reader->line_tokens) reader->indent = reader->empty_cells;
        if (reader->empty_cells != (reader->line_tokens ? 0 : reader->indent))
            return FAIL_HERE(
                reader,
                "a cell before \"%.40s\" is empty, here or in the first row. Write 0 for zero.",
                reader->token);
        if (reader->cell_tokens && reader->heading.separated && strlen(reader->token) == 3 &&
            strspn(reader->token, "0123456789") == 3)
            return FAIL_HERE(reader,
                             "the space before \"%s\" may separate thousands. Remove it, or put a "
                             "comma between two numbers.",
                             reader->token);
        reader->empty_cells = 0;
        reader->cell_tokens++;
        if (reader->line_tokens++ || !reader->heading.index_column) return true;
        if (reader->token[strspn(reader->token, "0123456789")])
            return FAIL_HERE(reader,
                             "the title row makes the first column an index, but it holds "
                             "\"%.40s\". Pass --skip %" PRIu64 " to read it as elements.",
                             reader->token, reader->heading.lines);
    }
}

static bool refuse_token(const text_reader *reader) {
    const char *token = reader->token;
    if (reader->rows || reader->line_tokens > 1 || reader->text.in->descriptor < 0)
        return FAIL_HERE(reader, "\"%.40s\" %s.", token, why_not_a_number(token));
    return FAIL_HERE(reader, "\"%.40s\" %s. If the line is a title, pass --skip %" PRIu64 ".",
                     token, why_not_a_number(token), reader->line);
}

static bool settle_doubt(const text_reader *reader) {
    if (!reader->doubtful_line || reader->saw_bare_hex) return true;
    set_failure("\"%s\" may be decimal or hexadecimal. Pass --numbers decimal or --numbers hex, or "
                "write 0x.",
                reader->doubtful);
    return locate_failure(reader, reader->doubtful_line);
}

/* The specifications of these fields print blocks as bytes, and programs print them as numbers. */
static bool has_two_habits(const gfb_field_info *field) {
    static const char *const names[] = {"ghash", "polyval", "xts", "cmac", "ocb", "cmac64"};
    for (size_t i = 0; i < COUNT(names); i++)
        if (strcmp(field->name, names[i]) == 0) return true;
    return false;
}

static bool weigh_bare_number(text_reader *reader, spelling kind) {
    const char *token = reader->token;
    if (has_two_habits(reader->field) &&
        (kind != SINGLE_DIGIT || (token[1] && token[strspn(token, "0")])))
        return FAIL_HERE(reader,
                         "in %s, \"%.40s\" may be a number or bytes in memory order. Pass "
                         "--numbers bytes for blocks "
                         "as specifications print them, or --numbers hex or --numbers decimal.",
                         reader->field->name, token);
    reader->saw_bare_hex |= kind == BARE_HEX;
    if (kind == BARE_DIGITS && !reader->doubtful_line) {
        reader->doubtful_line = reader->line;
        (void)snprintf(reader->doubtful, sizeof reader->doubtful, "%.31s", token);
    }
    return true;
}

static bool read_number(text_reader *reader, uint8_t *element, bool *ended) {
    TRY(next_token(reader));
    const char *token = reader->token;
    if (!*token) return *ended = true;
    const spelling kind = spelling_of(token);
    const bool decimal = reader->style == NUMBERS_DECIMAL && kind != PREFIXED_HEX;
    if (kind == NOT_A_NUMBER || (decimal && kind == BARE_DIGITS && strpbrk(token, "eE")))
        return refuse_token(reader);
    if (decimal && kind == BARE_HEX)
        return FAIL_HERE(reader, "\"%.40s\" is not a decimal number, as --numbers decimal asks.",
                         token);
    if (reader->style == NUMBERS_UNKNOWN && kind != PREFIXED_HEX)
        TRY(weigh_bare_number(reader, kind));
    if (parse_integer(element, reader->field->element_size, reader->field->degree, token,
                      decimal ? 10 : 16))
        return true;
    TRY(kind != BARE_DIGITS || settle_doubt(reader));
    return FAIL_HERE(reader, "%s%.40s is outside GF(2^%u): it has a bit set above bit %u.",
                     decimal || kind == PREFIXED_HEX ? "" : "the hexadecimal number ", token,
                     reader->field->degree, reader->field->degree - 1);
}

/* The bytes run on across spaces and lines. */
static bool read_bytes(text_reader *reader, uint8_t *element, bool *ended) {
    const size_t size = reader->field->element_size, degree = reader->field->degree;
    uint64_t last_line = reader->line;
    for (size_t at = 0; at < size; at++, reader->token_used += 2) {
        if (!reader->token[reader->token_used]) {
            TRY(next_token(reader));
            if (!reader->token[0] && !at) return *ended = true;
            if (!reader->token[0])
                return set_failure("the last element is torn: it has %zu of its %zu bytes.", at,
                                   size),
                       locate_failure(reader, last_line);
            const spelling kind = spelling_of(reader->token);
            if (kind == NOT_A_NUMBER) return refuse_token(reader);
            if (strlen(reader->token) % 2)
                return FAIL_HERE(reader,
                                 "\"%.40s\" has an odd number of digits, so it is not bytes.",
                                 reader->token);
            reader->token_used = kind == PREFIXED_HEX ? 2 : 0;
            last_line = reader->line;
        }
        const char *digits = reader->token + reader->token_used;
        element[at] = (uint8_t)(16 * hex_digit(digits[0]) + hex_digit(digits[1]));
        if (at >= degree / 8 && element[at] >> (at == degree / 8 ? degree % 8 : 0))
            return FAIL_HERE(reader,
                             "an element is outside GF(2^%zu): it has a bit set above bit %zu.",
                             degree, degree - 1);
    }
    return true;
}

bool text_read(text_reader *reader, uint8_t *elements, size_t wanted, size_t *got) {
    bool ended = false;
    for (*got = 0; *got < wanted;
         ++*got, reader->in_row++, elements += reader->field->element_size) {
        TRY((reader->style == NUMBERS_BYTES ? read_bytes : read_number)(reader, elements, &ended));
        if (ended) break;
    }
    return (!ended || end_line(reader)) && settle_doubt(reader);
}

bool text_element(uint8_t *element, const char *flag, const char *value,
                  const gfb_field_info *field, numbers style) {
    const size_t length = strlen(value);
    if (length > LONGEST_TOKEN)
        return FAIL("%s: it is longer than the limit of %d characters.", flag, LONGEST_TOKEN);
    source *in = allocate(1, sizeof *in);
    TRY(in);
    *in = (source){.name = flag, .descriptor = -1, .ended = true, .end = length};
    memcpy(in->buffer, value, length);
    text_reader reader = {.text = characters_of(in), .field = field, .style = style, .line = 1};
    uint8_t elements[2 * LARGEST_ELEMENT];
    size_t count = 0;
    advance(&reader);
    const bool read = text_read(&reader, elements, 2, &count) &&
                      (count == 1 || FAIL("%s: it needs exactly one element.", flag));
    if (read) memcpy(element, elements, field->element_size);
    free(in);
    return read;
}
