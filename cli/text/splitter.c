#include "text/splitter.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

bool is_among(const char *word, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (strcasecmp(word, names[i]) == 0) return true;
    return false;
}

bool marks_missing_value(const char *text) {
    static const char *const marks[] = {
        "nan",  "inf",   "infinity", "na",     "n/a",     "<na>",    "null",   "none",
        "#n/a", "#ref!", "#num!",    "#null!", "#div/0!", "#value!", "#name?", "missing"};
    text += *text == '-';
    for (size_t i = 0; i < COUNT(marks); i++) {
        const size_t length = strlen(marks[i]);
        if (strncasecmp(text, marks[i], length) == 0 && strchr(",;\t\"\n", text[length]))
            return true;
    }
    return false;
}

static void advance(scanner *self) {
    self->previous = self->ahead;
    self->ahead = next_character(&self->text);
}

static bool is_one_of(int character, const char *set) {
    return character > 0 && strchr(set, character);
}

void scanner_start(scanner *self, characters text, dialect habits, uint64_t line) {
    *self = (scanner){.text = text, .habits = habits, .line = line, .separator = ' '};
    advance(self);
}

/* A spreadsheet's errors start as comments do, and must not be dropped as those are. */
static bool skip_comment(scanner *self) {
    char start[12] = "";
    for (size_t i = 0; self->ahead >= 0 && self->ahead != '\n'; advance(self))
        if (i + 1 < sizeof start) start[i++] = (char)self->ahead;
    return !marks_missing_value(start) ||
           FAIL("\"%.*s\" marks a missing value.", (int)strcspn(start, ",;\t\""), start);
}

static bool skip_bracket_label(scanner *self) {
    advance(self);
    if (self->ahead == ',')
        return FAIL("R has wrapped this matrix, so its rows are in pieces. Export it as CSV.");
    while (is_one_of(self->ahead, "0123456789,")) advance(self);
    return self->ahead == ']' || FAIL("the other lines start with a label such as [1,].");
}

static bool open_bracket(scanner *self, bool call) {
    if (self->depth + self->calls == 64) return FAIL("brackets nest more than 64 deep.");
    self->kinds = self->kinds << 1 | call;
    self->calls += call, self->depth += !call;
    self->saw_call |= call;
    return true;
}

/* Returns whether a list has ended. */
static bool close_bracket(scanner *self) {
    const bool call = self->kinds & 1, list = !call && self->depth;
    self->kinds >>= 1;
    self->calls -= call, self->depth -= list;
    return list;
}

/* Returns whether there was a row to report. */
static bool end_row(scanner *self) {
    self->ended = self->row;
    self->ended.cells++;
    self->ended.tail = self->row.words ? self->row.cells - self->word.cell : 0;
    self->row = (text_row){0};
    self->empties = 0, self->cell_filled = false, self->separator = ' ';
    return self->ended.words || self->ended.empty_quotes;
}

static void end_cell(scanner *self, int separator) {
    if (separator == '|' && !self->line_started) return; /* the edge of a table */
    const bool exact =
        separator == '\t' ? self->habits.exact_tabs && !self->depth : separator != '|';
    self->empties += exact && !self->cell_filled;
    self->cell_filled &= separator == '\t' && self->depth; /* there, a tab only aligns */
    self->row.cells++;
    if (self->separator == ' ' || exact) self->separator = separator;
}

/* How Python, R and Sage wrap lists and numbers. */
static bool is_constructor(const char *name, int first_inside) {
    static const char *const names[] = {"array", "matrix", "mat",    "vector", "tensor",
                                        "c",     "uint8",  "uint16", "uint32", "uint64",
                                        "int32", "int64",  "float64"};
    if (strrchr(name, '.')) name = strrchr(name, '.') + 1;
    return is_among(name, names, COUNT(names)) ||
           (strcasecmp(name, "gf") == 0 && first_inside == '[');
}

/* Whether the next character, which would otherwise end a word, lies within this one. It may step
 * over characters that belong to neither. */
static bool joins(scanner *self, char *text, size_t *length, int *closing) {
    const int last = *length ? text[*length - 1] : 0;
    if (self->ahead == ',') /* between quoted digits, as thousands */
        return self->quote == '"' && last && strspn(text, "0123456789,") >= *length;
    if (last == '^' && is_one_of(self->ahead, "({")) *closing = self->ahead == '(' ? ')' : '}';
    if (*closing && (last == '^' || self->ahead == *closing)) {
        if (self->ahead == *closing) *closing = 0;
        return advance(self), true;
    }
    if (self->ahead == '\'' && !self->quote) { /* 1'000, or 8'hff */
        text[(*length)++] = '\'';
        return advance(self), true;
    }
    if (self->ahead != ' ') return false;
    while (self->ahead == ' ') advance(self);
    return last == '+' || self->ahead == '+';
}

static bool read_word(scanner *self) {
    static const char stops[] = "\n#,;\t| \"'`[](){}";
    char *text = self->word.text;
    size_t length = 0;
    for (int closing = 0; self->ahead >= 0;) {
        const int next = self->ahead;
        if (length == LONGEST_WORD && self->habits.endless_words) break;
        text[length] = 0;
        if (length == LONGEST_WORD && !is_one_of(next, stops))
            return FAIL("a number is longer than the limit of %d characters.", LONGEST_WORD);
        if (!isalnum(next) && is_one_of(next, stops)) {
            if (length == LONGEST_WORD || !joins(self, text, &length, &closing)) break;
            if (next != ',') continue;
        } else if (next < ' ' || next == 0x7f) {
            return FAIL("it has the control character 0x%02x, so this is not text. For raw "
                        "elements, pass --input-format raw.",
                        next);
        }
        text[length++] = (char)next;
        advance(self);
        if (length < 2 || text[length - 2] != '/' || next != '/') continue;
        length -= 2;
        TRY(skip_comment(self));
    }
    text[length] = 0;
    return true;
}

/* C's 0x57u and 87ULL, and R's 87L. With a 0 in front, C's digits would be octal. */
static void drop_type_suffix(char *text) {
    const bool hex = text[0] == '0' && (text[1] | 0x20) == 'x';
    char *digits = text + (hex ? 2 : 0);
    const size_t length = strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789");
    const size_t suffix = strspn(digits + length, "uUlL");
    if (length && suffix <= 3 && !digits[length + suffix] && (hex || *digits != '0' || length == 1))
        digits[length] = 0;
}

/* Leaves the word empty if there turns out to be none. A space before a bracket makes no call. */
static bool take_word(scanner *self) {
    text_word *word = &self->word;
    const size_t depth = self->depth;
    word->opens_quote = self->previous == self->quote;
    TRY(read_word(self));
    if (self->ahead == '(' && self->previous != ' ') {
        advance(self);
        const bool call = is_constructor(word->text, self->ahead);
        if (strcmp(word->text, "c") == 0 && self->calls)
            return FAIL(
                "R fills a matrix from c() by columns, which is not done here. Export it as CSV.");
        TRY(open_bracket(self, call));
        if (call) word->text[0] = 0;
    }
    if (!word->text[0]) return true;
    if (depth || self->calls) drop_type_suffix(word->text);
    self->row.filled += !self->row.words || word->cell != self->row.cells;
    self->row.words++;
    self->row.bracketed |= depth || self->calls;
    if (depth > self->deepest) self->deepest = depth;
    word->depth = depth, word->cell = self->row.cells, word->empties = self->empties;
    word->separator = self->separator, word->quoted = self->quote;
    self->empties = 0, self->separator = ' ', self->cell_filled = true;
    return true;
}

static void take_quote(scanner *self, int quote) {
    if (self->quote == quote) self->row.empty_quotes |= !self->row.words && self->previous == quote;
    self->quote = self->quote == quote ? 0 : self->quote ? self->quote : quote;
}

/* One character that is no part of a word. Sets *row_ended if it ends a row. */
static bool take_mark(scanner *self, bool *row_ended) {
    const int mark = self->ahead;
    if (mark == '[' && self->habits.bracket_labels && !self->line_started) {
        TRY(skip_bracket_label(self));
    } else if (is_one_of(mark, "[({")) {
        TRY(open_bracket(self, false));
    } else if (is_one_of(mark, "])}")) {
        *row_ended = close_bracket(self) && end_row(self);
        self->cell_filled = true;
    } else if (mark == ';' && (self->depth || self->habits.semicolon_rows)) {
        *row_ended = end_row(self);
    } else if (is_one_of(mark, ",;\t|")) {
        end_cell(self, mark);
    } else if (mark == '\'' && self->previous == ']' && !self->quote) {
        return FAIL("a ' after a bracket transposes, which is not done here. Write the rows out.");
    } else if (is_one_of(mark, "\"'")) {
        take_quote(self, mark);
    }
    self->line_started |= mark != ' ' && mark != '\t';
    advance(self);
    return true;
}

static event end_line(scanner *self) {
    const bool last = self->ahead != '\n';
    if (self->ahead == READ_FAILED) return SCAN_FAILED;
    if ((last || (self->depth < 2 && !self->calls)) && end_row(self)) return ROW_END;
    if (last) return TEXT_END;
    self->line++, self->quote = 0, self->line_started = false;
    advance(self);
    return LINE_END;
}

event scan(scanner *self) {
    for (bool row_ended = false; !row_ended;) {
        const int next = self->ahead;
        if (next < 0 || next == '\n') return end_line(self);
        if (next == '#' || (next == '%' && !self->row.words)) {
            if (!skip_comment(self)) return SCAN_FAILED;
        } else if (!isalnum(next) && is_one_of(next, ",;\t| \"'`[](){}")) {
            if (!take_mark(self, &row_ended)) return SCAN_FAILED;
        } else {
            self->line_started = true;
            if (!take_word(self)) return SCAN_FAILED;
            if (self->word.text[0]) return WORD;
        }
    }
    return ROW_END;
}
