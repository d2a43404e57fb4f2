#include "support/text.h"

#include <stdarg.h>
#include <stdio.h>

static int lower_case(int character) {
    return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
}

int gfb_hex_digit(int character) {
    character = lower_case(character);
    if (character >= '0' && character <= '9') return character - '0';
    return character >= 'a' && character <= 'f' ? character - 'a' + 10 : -1;
}

/* The length of the space at `text`. Text pasted from a page or a file may carry a no-break space
 * or a byte-order mark, and from LaTeX its braces and dollars. */
static size_t space_length(const char *text) {
    if (*text == ' ' || (*text >= '\t' && *text <= '\r') || (*text && strchr("{}$", *text)))
        return 1;
    if (strncmp(text, "\xc2\xa0", 2) == 0) return 2;
    return strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

int gfb_scan_peek(gfb_scanner *scanner) {
    while (space_length(scanner->next)) scanner->next += space_length(scanner->next);
    return lower_case((unsigned char)*scanner->next);
}

bool gfb_scan_accept(gfb_scanner *scanner, const char *word) {
    gfb_scanner ahead = *scanner;
    for (; *word; word++, ahead.next++)
        if (gfb_scan_peek(&ahead) != *word) return false;
    *scanner = ahead;
    return true;
}

/* The value of a superscript digit, which is then stepped over; or -1. */
static int scan_superscript(gfb_scanner *scanner) {
    static const char *const digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    for (int digit = 0; digit < 10; digit++)
        if (strncmp(scanner->next, digits[digit], strlen(digits[digit])) == 0)
            return scanner->next += strlen(digits[digit]), digit;
    return -1;
}

bool gfb_scan_power(gfb_scanner *scanner) {
    gfb_scanner ahead = *scanner;
    return gfb_scan_accept(scanner, "^") || gfb_scan_accept(scanner, "**") ||
           scan_superscript(&ahead) >= 0;
}

gfb_status gfb_scan_exponent(gfb_scanner *scanner, uint32_t *number) {
    const char *first = scanner->next;
    *number = 0;
    for (int digit; (digit = scan_superscript(scanner)) >= 0;)
        *number = *number > 99999999 ? UINT32_MAX : 10 * *number + (unsigned)digit;
    if (scanner->next != first) return GFB_OK;
    const bool bracketed = gfb_scan_accept(scanner, "(");
    GFB_TRY(gfb_scan_number(scanner, number));
    return !bracketed || gfb_scan_accept(scanner, ")") ? GFB_OK
                                                       : GFB_SCAN_FAIL(scanner, "expected )");
}

gfb_status gfb_scan_number(gfb_scanner *scanner, uint32_t *number) {
    bool hexadecimal = gfb_scan_peek(scanner) == '0' && lower_case(scanner->next[1]) == 'x' &&
                       gfb_hex_digit(scanner->next[2]) >= 0;
    int radix = hexadecimal ? 16 : 10;
    if (hexadecimal) scanner->next += 2;
    const char *first = scanner->next;
    uint64_t value = 0;
    for (int digit; (digit = gfb_hex_digit(*scanner->next)) >= 0 && digit < radix;
         scanner->next++) {
        value = value * (unsigned)radix + (unsigned)digit;
        if (value > UINT32_MAX) value = UINT32_MAX;
    }
    *number = (uint32_t)value;
    return scanner->next == first ? GFB_SCAN_FAIL(scanner, "expected a number") : GFB_OK;
}

void gfb_scan_complain(gfb_scanner *scanner, const char *problem) {
    bool at_end = gfb_scan_peek(scanner) == 0;
    size_t column = 1;
    for (const char *at = scanner->start; at < scanner->next; at++) column += (*at & 0xc0) != 0x80;
    char excerpt[17] = {0};
    const char *at = scanner->next, *hint = "";
    for (size_t length = 0; length + 1 < sizeof excerpt && *at; at++) {
        /* Text from a typeset page has dashes and quotes that only look plain. */
        if (*at & 0x80) hint = " A ? stands for a character that is not ASCII: retype it.";
        if (at == scanner->next || (*at & 0xc0) != 0x80)
            excerpt[length++] = (char)(*at < ' ' || *at > '~' ? '?' : *at);
    }
    if (at_end)
        gfb_set_error("In the %s, at character %zu (the end): %s.", scanner->subject, column,
                      problem);
    else
        gfb_set_error("In the %s, at character %zu (\"%s\"): %s.%s", scanner->subject, column,
                      excerpt, problem, hint);
}

bool gfb_text_is(const char *text, const char *word) {
    gfb_scanner scanner = {"text", text, text};
    return gfb_scan_accept(&scanner, word) && gfb_scan_peek(&scanner) == 0;
}

void gfb_write(gfb_writer *writer, const char *format, ...) {
    if (writer->capacity && !writer->characters) return;
    va_list arguments;
    va_start(arguments, format);
    size_t added = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (writer->length + added >= writer->capacity) {
        const char *old = writer->characters;
        writer->capacity = 2 * (writer->length + added) + 32;
        writer->characters = gfb_arena_alloc(writer->arena, writer->capacity, 1);
        if (!writer->characters) return;
        if (old) memcpy(writer->characters, old, writer->length);
    }
    va_start(arguments, format);
    (void)vsnprintf(writer->characters + writer->length, added + 1, format, arguments);
    va_end(arguments);
    writer->length += added;
}

static void write_power(gfb_writer *writer, char variable, size_t exponent) {
    if (exponent > 1)
        gfb_write(writer, "%c^%zu", variable, exponent);
    else
        gfb_write(writer, "%c", exponent ? variable : '1');
}

void gfb_write_term(gfb_writer *writer, bool first, uint32_t coefficient, char variable,
                    size_t exponent) {
    bool bracketed = exponent && (coefficient & (coefficient - 1));
    gfb_write(writer, "%s%s", first ? "" : "+", bracketed ? "(" : "");
    if (coefficient != 1 || !exponent) {
        for (unsigned bit = 32; bit--;) {
            if (!(coefficient >> bit & 1)) continue;
            if (coefficient >> bit != 1) gfb_write(writer, "+");
            write_power(writer, 'a', bit);
        }
        gfb_write(writer, "%s%s", bracketed ? ")" : "", exponent ? "*" : "");
    }
    if (exponent) write_power(writer, variable, exponent);
}
