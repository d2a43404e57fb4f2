#include "text/characters.h"

#include <stdlib.h>
#include <string.h>

characters characters_of(source *in) {
    static const struct {
        const char *bytes;
        unsigned length, unit;
        bool big_endian;
    } marks[] = {{"\xef\xbb\xbf", 3, 1, false},
                 {"\xff\xfe\0\0", 4, 4, false},
                 {"\0\0\xfe\xff", 4, 4, true},
                 {"\xff\xfe", 2, 2, false},
                 {"\xfe\xff", 2, 2, true}};
    const uint8_t *head = in->buffer + in->next;
    const size_t held = in->end - in->next;
    for (size_t i = 0; i < COUNT(marks); i++) {
        if (held < marks[i].length || memcmp(head, marks[i].bytes, marks[i].length) != 0) continue;
        in->next += marks[i].length;
        return (characters){in, marks[i].unit, marks[i].big_endian, .marked = true};
    }
    const bool wide = held >= 2 && !head[0] != !head[1];
    return (characters){in, wide ? 2 : 1, .big_endian = wide && !head[0]};
}

static int next_wide(characters *text) {
    uint32_t code = 0;
    for (unsigned i = 0; i < text->unit; i++) {
        const int byte = source_byte(text->in);
        if (byte < 0) return i && byte == END_OF_FILE ? OTHER_CHARACTER : byte;
        code |= (uint32_t)byte << 8 * (text->big_endian ? text->unit - 1 - i : i);
    }
    return code > 0x10ffff ? OTHER_CHARACTER : (int)code;
}

/* A byte that does not start valid UTF-8 stands for itself, as in Latin-1. */
static int next_narrow(source *in) {
    const int first = source_byte(in);
    if (first < 0xc2) return first;
    const int following = first < 0xe0 ? 1 : first < 0xf0 ? 2 : 3;
    int code = first & 0x3f >> following;
    for (int i = 0; i < following; i++) {
        const int byte = source_byte(in);
        if (byte < 0) return byte == END_OF_FILE ? first : byte;
        if (byte >> 6 != 2) {
            in->next--;
            return first;
        }
        code = code << 6 | (byte & 0x3f);
    }
    return code < 0x80 ? OTHER_CHARACTER : code;
}

/* The digit that a superscript stands for, or 0. */
static int raised_digit(int code) {
    if (code == 0x2070 || (code >= 0x2074 && code <= 0x2079)) return code - 0x2070 + '0';
    return code == 0xb9 ? '1' : code == 0xb2 || code == 0xb3 ? code - 0xb0 + '0' : 0;
}

int next_character(characters *text) {
    const int pending = text->pending;
    if (pending) return text->pending = 0, pending;
    for (;;) {
        const int code = text->unit == 1 ? next_narrow(text->in) : next_wide(text);
        const bool second_half = text->after_return && (code == '\n' || code == '\r');
        text->after_return = code == '\r';
        const bool was_raised = text->raised;
        text->raised = code > 0x7f && raised_digit(code);
        if (code >= ' ' && code < 0x7f) return code;
        if (text->raised && was_raised) return raised_digit(code);
        if (text->raised) return text->pending = raised_digit(code), '^';
        if (code == 0x3b1) return 'x'; /* alpha, as galois prints the variable */
        /* 0x1a ends a DOS file. */
        if (second_half || code == 0xfeff || (code >= 0x200b && code <= 0x200f) || code == 0x1a)
            continue;
        if (code == '\r' || code == '\f' || code == 0x2028 || code == 0x2029) return '\n';
        if (code == 0xa0 || (code >= 0x2000 && code <= 0x200a) || code == 0x202f || code == 0x3000)
            return ' ';
        if (code >= 0xff01 && code <= 0xff5e) return code - 0xff01 + '!'; /* full-width forms */
        if (code >= 0x2018 && code <= 0x201f) return code < 0x201c ? '\'' : '"';
        return code > 0x7f ? OTHER_CHARACTER : code;
    }
}

char *peek_characters(const characters *text, size_t *length) {
    source *copy = allocate(1, sizeof *copy);
    char *head = copy ? allocate(SOURCE_BUFFER + 1, 1) : NULL;
    *length = 0;
    if (head) {
        characters ahead = *text;
        *copy = *text->in;
        copy->ended = true;
        ahead.in = copy;
        for (int character; *length < SOURCE_BUFFER && (character = next_character(&ahead)) >= 0;)
            head[(*length)++] = (char)character;
    }
    free(copy);
    return head;
}
