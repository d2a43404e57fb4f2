/* For each AND, CNOTs change the basis of each register until one wire holds what the AND needs.
 * They are not undone until the end, so the next AND of the same place finds most of it ready. */
#include <stdlib.h>
#include <string.h>

#include "circuit/lowering.h"

/* A register. Its rows are those of the ANDs to come, then the identity, all in today's basis. */
typedef struct bank {
    uint8_t *rows, *end;
    size_t bits, first; /* its wires */
    bool is_output;
    size_t last_used[MOST_CIRCUIT_BITS];
} bank;

/* Add column `from` of every row from `row` on to the columns that `to` picks. An output's rows
 * are vectors, which a CNOT changes so. An input's are sums, which its opposite changes so. */
static void add_column(circuit *self, const bank *held, uint8_t *row, size_t from,
                       const uint8_t *to) {
    const size_t bits = held->bits;
    for (size_t j = 0; j < bits; j++) {
        const uint32_t target = (uint32_t)(held->first + (held->is_output ? j : from));
        const uint32_t control = (uint32_t)(held->first + (held->is_output ? from : j));
        if (to[j]) circuit_add(self, (gate){XOR_GATE, target, target, control});
    }
    for (; row < held->end; row += bits)
        if (row[from])
            for (size_t j = 0; j < bits; j++) row[j] ^= to[j];
}

/* Leave the row with only its one at `pivot`. */
static void isolate(circuit *self, const bank *held, uint8_t *row, size_t pivot) {
    uint8_t others[MOST_CIRCUIT_BITS];
    memcpy(others, row, held->bits);
    others[pivot] = 0;
    add_column(self, held, row, pivot, others);
}

/* The wire for an AND is the one that has rested longest. */
static uint32_t prepare(circuit *self, bank *held, size_t index) {
    uint8_t *row = held->rows + index * held->bits;
    size_t pivot = (size_t)((uint8_t *)memchr(row, 1, held->bits) - row);
    for (size_t j = pivot; j < held->bits; j++)
        if (row[j] && held->last_used[j] < held->last_used[pivot]) pivot = j;
    isolate(self, held, row, pivot);
    held->last_used[pivot] = index + 1;
    return (uint32_t)(held->first + pivot);
}

static void restore(circuit *self, const bank *held) {
    const size_t bits = held->bits;
    uint8_t *row = held->end - bits * bits, only[MOST_CIRCUIT_BITS] = {0};
    for (size_t i = 0; i < bits; i++, row += bits) {
        const size_t pivot = (size_t)((uint8_t *)memchr(row + i, 1, bits - i) - row);
        only[i] = pivot != i;
        add_column(self, held, row, pivot, only);
        only[i] = 0;
        isolate(self, held, row, i);
    }
}

bool reversible_of(circuit *self, const bit_tensor *tensor) {
    const size_t m = tensor->bits, ands = tensor->ands, size = (ands + m) * m;
    *self = (circuit){.bits = m, .wires = 3 * m};
    uint8_t *rows = allocate(3, size);
    TRY(rows);
    bank banks[3];
    for (size_t s = 0; s < 3; s++) {
        banks[s] = (bank){rows + s * size, rows + (s + 1) * size, m, s * m, s == 2, {0}};
        memcpy(banks[s].rows, tensor->side[s], ands * m);
        for (size_t i = 0; i < m; i++) banks[s].rows[(ands + i) * m + i] = 1;
    }
    for (size_t i = 0; i < ands; i++) {
        const uint32_t a = prepare(self, &banks[0], i), b = prepare(self, &banks[1], i);
        circuit_add(self, (gate){TOFFOLI_GATE, prepare(self, &banks[2], i), a, b});
    }
    for (size_t s = 0; s < 3; s++) restore(self, &banks[s]);
    for (size_t i = 0; i < m; i++) self->outputs[i] = (uint32_t)(2 * m + i);
    free(rows);
    return true;
}
