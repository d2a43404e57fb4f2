#include <stdlib.h>

#include "circuit/lowering.h"
#include "circuit/shared_sums.h"

/* Copy the sums into the circuit, on inputs from wire `first`, and renumber the results. */
static void add_sums(circuit *self, const circuit *sums, size_t first, uint32_t *results,
                     size_t count) {
    const uint32_t bits = (uint32_t)sums->bits, inputs = (uint32_t)first;
    const uint32_t others = (uint32_t)self->wires - bits;
    for (size_t i = 0; i < sums->count; i++) {
        const uint32_t a = sums->gates[i].a, b = sums->gates[i].b;
        circuit_wire(self, XOR_GATE, a + (a < bits ? inputs : others),
                     b + (b < bits ? inputs : others));
    }
    for (size_t i = 0; i < count; i++) results[i] += results[i] < bits ? inputs : others;
}

/* Lists of terms that wait to be summed: one for each wire of the sums, linked from 1 up. */
typedef struct waiting {
    uint32_t *first, *next, *wire, used;
} waiting;

static void send(waiting *lists, uint32_t to, uint32_t wire) {
    lists->wire[++lists->used] = wire;
    lists->next[lists->used] = lists->first[to];
    lists->first[to] = lists->used;
}

/* Running sums backwards, with each fork as a XOR and each XOR as a fork, gives the transposed
 * matrix. So the outputs share their XORs as the inputs do. */
static bool add_transposed(circuit *self, const circuit *sums, const uint32_t *results,
                           const uint32_t *products, size_t count) {
    const size_t links = count + 2 * sums->count + 1;
    uint32_t *terms = allocate(3 * links + sums->wires, sizeof *terms);
    TRY(terms);
    waiting lists = {terms + 3 * links, terms + links, terms + 2 * links, 0};
    for (size_t i = 0; i < count; i++) send(&lists, results[i], products[i]);
    for (size_t wire = sums->wires; wire--;) {
        size_t found = 0;
        for (uint32_t link = lists.first[wire]; link; link = lists.next[link])
            terms[found++] = lists.wire[link];
        if (!found) continue;
        const uint32_t sum = sum_of_wires(self, terms, found);
        if (wire < sums->bits) {
            self->outputs[wire] = sum;
            continue;
        }
        send(&lists, sums->gates[wire - sums->bits].a, sum);
        send(&lists, sums->gates[wire - sums->bits].b, sum);
    }
    free(terms);
    return true;
}

bool netlist_of(circuit *self, const bit_tensor *tensor) {
    const size_t m = tensor->bits, ands = tensor->ands;
    *self = (circuit){.bits = m, .wires = 2 * m};
    uint32_t *results = allocate(3 * ands, sizeof *results);
    bool made = results;
    for (size_t s = 0; made && s < 3; s++) {
        circuit sums;
        made = share_sums(&sums, results + s * ands, tensor->side[s], ands, m);
        if (made && s < 2) add_sums(self, &sums, s * m, results + s * ands, ands);
        for (size_t i = 0; made && s == 1 && i < ands; i++)
            results[i] = circuit_wire(self, AND_GATE, results[i], results[ands + i]);
        if (made && s == 2) made = add_transposed(self, &sums, results + 2 * ands, results, ands);
        circuit_free(&sums);
    }
    free(results);
    return made;
}
