/* The named fields. */
#ifndef GFB_FIELD_NAMES_H
#define GFB_FIELD_NAMES_H

#include <stdbool.h>

#include "curve/instance.h"

/* A field with neither `exponents` nor an `instance` is a Fan-Paar tower. */
typedef struct gfb_named {
    gfb_name_info info;
    uint16_t exponents[3]; /* of the modulus, between its first and last terms */
    unsigned bit_order;    /* GFB_REVERSE_BYTES etc. */
    const gfb_instance *instance;
    bool cantor; /* elements are coordinates in the Cantor basis */
} gfb_named;

/* In data/named_fields.c. The last has no name. */
extern const gfb_named gfb_named_fields[];

/* The field with this name, but for case, spaces, hyphens and underscores; or NULL. */
const gfb_named *gfb_named_find(const char *text, size_t length);

/* The name within two typing slips of the text, or NULL. */
const char *gfb_named_nearest(const char *text, size_t length);

#endif
