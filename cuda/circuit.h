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

/* Truth tables for lop3: a ^ b ^ c; a ^ (b & c); (a ^ b) & c; a where c is set, and otherwise b. */
enum { GFB_XOR3 = 0x96, GFB_XOR_AND = 0x78, GFB_MASKED_XOR = 0x28, GFB_CHOOSE = 0xe4 };

/* One of those, of two wires and a constant. */
gfb_wire gfb_wire_masked(gfb_circuit *circuit, gfb_wire a, gfb_wire b, uint32_t c, unsigned table);

/* Four of the bytes of two wires, by a nibble each. */
gfb_wire gfb_wire_bytes(gfb_circuit *circuit, gfb_wire a, gfb_wire b, uint32_t selector);

/* sum ^ (a & b). */
gfb_wire gfb_wire_add_product(gfb_circuit *circuit, gfb_wire sum, gfb_wire a, gfb_wire b);

gfb_wire gfb_wire_xor(gfb_circuit *circuit, gfb_wire a, gfb_wire b, gfb_wire c);

/* In each block of `count` bits, exchange bit c of row r with bit r of row c. `count` is 8, 16
 * or 32. If later rows are zero, `spreading` is quicker. */
void gfb_wire_transpose(gfb_circuit *circuit, gfb_wire *rows, size_t count, bool spreading);

/* A map on the bits of whole words, and not on slices. `out` is not `in`. */
void gfb_wire_map_words(gfb_circuit *circuit, gfb_wire *out, const gfb_linear *map,
                        const gfb_wire *in);

/* Outputs `first` to `first + count` of a map, on slices: a wire for each bit. */
void gfb_wire_map(gfb_circuit *circuit, gfb_wire *out, const gfb_linear *map, size_t first,
                  size_t count, const gfb_wire *in);

/* x = x·y, modulo a polynomial of degree `bits`. */
void gfb_wire_multiply(gfb_circuit *circuit, gfb_wire *x, const gfb_wire *y, size_t bits,
                       unsigned modulus);

/* Move one, two or four words, at `offset` bytes from the 64-bit register `base`. `guard` is a
 * predicate such as "@%adding ", or empty. */
void gfb_wire_move(gfb_circuit *circuit, const char *guard, bool storing, char base, size_t offset,
                   const gfb_wire *words, size_t count);

/* Add the circuit to a module as a kernel with one parameter, `in`, and start a new circuit. Beside
 * its wires it has the registers %x, %y, %z and %d0 to %d7 of 64 bits, %s0 to %s3 of 32, and the
 * predicates %p, %adding and %wide. The thread's index is in %s0 for its block, and %d0 for the
 * grid. */
void gfb_add_kernel(gfb_writer *module, gfb_circuit *circuit, const char *name);

/* The first lines of a module for any GPU that we serve. */
#define GFB_PTX_HEADING ".version 6.3\n.target sm_75\n.address_size 64\n"

#endif
