/* Many sums of the same inputs, with few XORs. */
#ifndef GFB_CLI_SHARED_SUMS_H
#define GFB_CLI_SHARED_SUMS_H

#include "circuit/gates.h"

/* `sums` becomes a circuit of XORs on `bits` input wires, and results[i] its wire for row i. Each
 * row is `bits` zeros and ones, not all zero. Free the circuit even on failure. */
bool share_sums(circuit *sums, uint32_t *results, const uint8_t *rows, size_t count, size_t bits);

/* Adds a balanced tree, and returns its top. It overwrites the terms, of which there is one or
 * more.
 */
uint32_t sum_of_wires(circuit *self, uint32_t *terms, size_t count);

#endif
