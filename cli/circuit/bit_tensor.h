/* A field's product as ANDs of sums of bits. Bit i is that of an element as a number. */
#ifndef GFB_CLI_BIT_TENSOR_H
#define GFB_CLI_BIT_TENSOR_H

#include "io/failure.h"

enum { MOST_CIRCUIT_BITS = GFB_MAX_FEWEST_N, MOST_ANDS = 16384 };

/* Each side has a row of `bits` zeros and ones for each AND, and no row is all zero. The rows of
 * sides 0 and 1 pick the bits of x and y to sum, and that of side 2 the bits of z that take the
 * result. */
typedef struct bit_tensor {
    size_t bits, ands;
    uint8_t *side[3];
} bit_tensor;

/* With the fewest ANDs that we can find. Free the tensor even on failure. */
bool bit_tensor_of_field(bit_tensor *tensor, const gfb_field *field);

/* The plan's own algorithm, with the fewest ANDs at each of its places. */
bool bit_tensor_of_plan(bit_tensor *tensor, const gfb_plan *plan);

void bit_tensor_free(bit_tensor *tensor);

#endif
