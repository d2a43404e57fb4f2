/* Linear maps, compiled to a back end's cells. */
#ifndef GFB_ARRAYS_MAPS_H
#define GFB_ARRAYS_MAPS_H

#include "arrays/routine.h"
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

/* A map into elements of linear->outputs bits, from elements of the same size. */
gfb_status gfb_transform_compile(gfb_arena *arena, const gfb_backend *backend,
                                 gfb_transform *transform, const gfb_linear *linear);

size_t gfb_transform_scratch(const gfb_backend *backend, const gfb_transform *transform);
double gfb_transform_cycles(const gfb_backend *backend, const gfb_transform *transform);

/* Cycles to turn one element to or from planes. */
double gfb_transpose_cycles(const gfb_backend *backend, size_t size);

/* z = transform(x) + addend, on whole blocks. `addend` may be NULL, and z may be either input. */
void gfb_transform_run(const gfb_backend *backend, const gfb_transform *transform, uint8_t *z,
                       const uint8_t *x, const uint8_t *addend, size_t count, uint8_t *scratch);

/* z = transform(x) + y, where y is optional. */
typedef struct gfb_linear_program {
    const gfb_backend *backend;
    gfb_transform transform;
} gfb_linear_program;

/* The routine refers to `program`. */
gfb_routine gfb_linear_routine(const gfb_linear_program *program);

gfb_status gfb_linear_routine_new(gfb_arena *arena, gfb_routine *routine,
                                  const gfb_backend *backend, const gfb_linear *linear);

#endif
