/* The two forms that a tensor takes as a circuit. Free the circuit even on failure. */
#ifndef GFB_CLI_LOWERING_H
#define GFB_CLI_LOWERING_H

#include "circuit/gates.h"

/* ANDs and shared XORs, each with a wire of its own. */
bool netlist_of(circuit *self, const bit_tensor *tensor);

/* Toffolis and CNOTs on the wires of x, y and z alone, which add x·y to z. A CNOT is a XOR gate
 * whose `a` is its `out`. */
bool reversible_of(circuit *self, const bit_tensor *tensor);

#endif
