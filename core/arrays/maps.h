/* Linear maps, compiled to a back end's cells. */
#ifndef GFB_ARRAYS_MAPS_H
#define GFB_ARRAYS_MAPS_H

#include "kernels/backend.h"

/* The number of digits and of bytes that a map takes and gives. */
gfb_map gfb_map_shape(gfb_family family, size_t input_bits, size_t output_bits, size_t panel);

size_t gfb_map_bytes(gfb_family family, const gfb_map *map);

/* Write the cells of a map that has its shape and memory. `linear` may be secret. */
void gfb_map_fill(gfb_family family, const gfb_map *map, const gfb_linear *linear);

/* Allocate and fill a map of this shape. */
gfb_status gfb_map_compile(gfb_arena *arena, gfb_family family, gfb_map *map, gfb_map shape,
                           const gfb_linear *linear);

/* The cell for a map on bytes, whose byte i is the image of bit i. Not for GFB_SHUFFLE. */
uint64_t gfb_byte_cell(uint64_t images);

/* The shape of a transform, without its cells. */
gfb_transform gfb_transform_shape(const gfb_backend *backend, size_t input_bits, size_t degree);

/* The routine refers to `transform`, whose cells need not be there if every call brings its own. */
gfb_routine gfb_transform_routine(const gfb_transform *transform);

/* A map into elements of linear->outputs bits, from elements of the same size, through planes. */
gfb_status gfb_transform_new(gfb_arena *arena, const gfb_transform **made,
                             const gfb_backend *backend, const gfb_linear *linear);

/* A map that takes one element at a time. The elements' sizes follow from their bits. */
gfb_status gfb_bit_map_new(gfb_arena *arena, gfb_routine *routine, const gfb_backend *backend,
                           const gfb_linear *linear);

#endif
