/* Isomorphisms between fields of one degree m. Each ring is tied to gf(2^m) by sending x to the
 * least root, as an integer, of gf(2^m)'s modulus. Converted files depend on that choice. */
#ifndef GFB_FIELD_ISOMORPHISM_H
#define GFB_FIELD_ISOMORPHISM_H

#include "algebra/definition.h"

gfb_status gfb_isomorphism(gfb_arena *arena, gfb_linear *map, const gfb_definition *to,
                           const gfb_definition *from);

#endif
