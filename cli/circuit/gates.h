/* A circuit as a list of gates, in the order in which they run. */
#ifndef GFB_CLI_GATES_H
#define GFB_CLI_GATES_H

#include "circuit/bit_tensor.h"

typedef enum gate_kind { XOR_GATE, AND_GATE, TOFFOLI_GATE } gate_kind;

/* out = a ^ b, out = a & b, or out ^= a & b. */
typedef struct gate {
    gate_kind kind;
    uint32_t out, a, b;
} gate;

/* x is on the first `bits` wires, and y on the next. All others start as zero. */
typedef struct circuit {
    size_t bits, wires, count, room;
    gate *gates;
    uint32_t outputs[MOST_CIRCUIT_BITS];
    bool out_of_memory; /* and so gates are missing */
} circuit;

void circuit_add(circuit *self, gate added);

/* A gate whose result is a new wire, which it returns. */
uint32_t circuit_wire(circuit *self, gate_kind kind, uint32_t a, uint32_t b);

/* The most gates on any path. */
bool circuit_depth(const circuit *self, size_t *depth);

/* Run it on all pairs of basis elements, and compare with the field's products. The gates must be
 * bilinear in x and y for that to be a proof. They must also leave x and y as they were. */
bool circuit_prove(const circuit *self, const gfb_field *field);

void circuit_free(circuit *self);

#endif
