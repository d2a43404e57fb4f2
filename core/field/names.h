/* The named fields. */
#ifndef GFB_FIELD_NAMES_H
#define GFB_FIELD_NAMES_H

#include <stdbool.h>

#include "curve/instance.h"

/* A field with neither `exponents` nor an `instance` is a Fan-Paar tower. */
typedef struct gfb_named {
    gfb_name_info info;
    uint16_t exponents[3]; /* of the modulus, between its first and last terms */
    bool cantor;           /* elements are coordinates in the Cantor basis */
    unsigned bit_order;    /* GFB_REVERSE_BYTES etc. */
    const gfb_instance *instance;
} gfb_named;

/* In data/named_fields.c. The last has no name. */
extern const gfb_named gfb_named_fields[];

/* The field with this name, but for case, spaces, hyphens and underscores; or NULL. */
const gfb_named *gfb_named_find(const char *text, size_t length);

/* What other systems call a field: one of our names, or the exponents of its modulus. */
typedef struct gfb_alias {
    const char *name, *meaning;
} gfb_alias;

extern const gfb_alias gfb_aliases[]; /* likewise */

/* Its meaning, or NULL. */
const char *gfb_alias_find(const char *text, size_t length);

/* In data/conway_moduli.c. The last has no degree. */
typedef struct gfb_conway {
    unsigned degree;
    uint64_t tail[2]; /* the lower terms */
} gfb_conway;

extern const gfb_conway gfb_conway_moduli[];

/* A name within a typing slip of the text, or two if it is long; or NULL. */
const char *gfb_named_nearest(const char *text, size_t length);

#endif
