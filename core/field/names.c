#include "field/names.h"

#include "support/text.h"

enum { LONGEST_NAME = 24 };

/* The characters that count. A longer text than any name is cut short, and still matches none. */
static size_t significant(char *letters, const char *text, size_t length) {
    gfb_scanner scanner = {"name", text, text};
    size_t count = 0;
    for (int next; count < LONGEST_NAME && (next = gfb_scan_peek(&scanner)); scanner.next++) {
        if (scanner.next >= text + length) break;
        if (next != '-' && next != '_') letters[count++] = (char)next;
    }
    return count;
}

/* Levenshtein's distance. */
static size_t distance(const char *name, const char *text, size_t length) {
    char a[LONGEST_NAME], b[LONGEST_NAME];
    const size_t a_length = significant(a, name, strlen(name));
    const size_t b_length = significant(b, text, length);
    size_t row[LONGEST_NAME + 1];
    for (size_t j = 0; j <= b_length; j++) row[j] = j;
    for (size_t i = 0; i < a_length; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < b_length; j++) {
            size_t best = gfb_min(diagonal + (a[i] != b[j]), gfb_min(row[j], row[j + 1]) + 1);
            diagonal = row[j + 1];
            row[j + 1] = best;
        }
    }
    return row[b_length];
}

static const gfb_named *find_within(const char *text, size_t length, size_t slips) {
    const gfb_named *nearest = NULL;
    size_t bound = slips + 1;
    for (const gfb_named *named = gfb_named_fields; named->info.name; named++) {
        size_t found = distance(named->info.name, text, length);
        if (found >= bound || found >= strlen(named->info.name)) continue;
        nearest = named;
        bound = found;
    }
    return nearest;
}

const gfb_named *gfb_named_find(const char *text, size_t length) {
    return find_within(text, length, 0);
}

const char *gfb_alias_find(const char *text, size_t length) {
    const gfb_alias *alias = gfb_aliases;
    while (alias->name && distance(alias->name, text, length)) alias++;
    return alias->meaning;
}

const char *gfb_named_nearest(const char *text, size_t length) {
    const gfb_named *nearest = find_within(text, length, length > 4 ? 2 : 1);
    return nearest ? nearest->info.name : NULL;
}

const gfb_name_info *gfb_named_field(size_t index) {
    const gfb_named *named = gfb_named_fields;
    while (named->info.name && index--) named++;
    return named->info.name ? &named->info : NULL;
}
