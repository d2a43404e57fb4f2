/* Writes straight-line logic on 32-bit PTX registers, leaving out what is known to be zero. */
#ifndef GFB_CUDA_CIRCUIT_H
#define GFB_CUDA_CIRCUIT_H

#include "algebra/linear.h"
#include "support/text.h"

/* Register %r<n>. Number 0 always holds zero. */
typedef unsigned gfb_wire;

typedef struct gfb_circuit {
    gfb_writer text;
    gfb_wire last;
} gfb_circuit;

static inline gfb_wire gfb_new_wire(gfb_circuit *circuit) {
    return ++circuit->last;
}

gfb_wire gfb_wire_xor(gfb_circuit *circuit, gfb_wire a, gfb_wire b, gfb_wire c);

/* In each block of `count` bits, exchange bit c of row r with bit r of row c. `count` is 8, 16
 * or 32. */
void gfb_wire_transpose(gfb_circuit *circuit, gfb_wire *rows, size_t count);

/* Outputs `first` to `first + count` of a map. */
void gfb_wire_map(gfb_circuit *circuit, gfb_wire *out, const gfb_linear *map, size_t first,
                  size_t count, const gfb_wire *in);

/* x = x·y, modulo a polynomial of degree `bits`. */
void gfb_wire_multiply(gfb_circuit *circuit, gfb_wire *x, const gfb_wire *y, size_t bits,
                       unsigned modulus);

#endif
