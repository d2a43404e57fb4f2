/* How much a file that is about to be read as raw looks like numbers in text. */
#ifndef GFB_CLI_LIKENESS_H
#define GFB_CLI_LIKENESS_H

#include "io/source.h"

typedef enum likeness {
    UNLIKE_TEXT,
    PERHAPS_TEXT, /* floats or polynomials */
    LIKE_TEXT,    /* digits, as a raw message might be too */
    SURELY_TEXT   /* 0x1f, or lines of small numbers */
} likeness;

bool weigh_as_text(source *in, likeness *found);

#endif
