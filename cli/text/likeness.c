#include "text/likeness.h"

#include <stdlib.h>
#include <string.h>

#include "text/lines.h"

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
