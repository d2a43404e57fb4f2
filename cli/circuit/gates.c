#include "circuit/gates.h"

#include <stdlib.h>
#include <string.h>

void circuit_add(circuit *self, gate added) {
    if (self->count == self->room) {
        const size_t room = 2 * self->room + 256;
        gate *longer = self->out_of_memory ? NULL : realloc(self->gates, room * sizeof *longer);
        self->out_of_memory = !longer;
        if (!longer) return;
        self->gates = longer, self->room = room;
    }
    self->gates[self->count++] = added;
}

uint32_t circuit_wire(circuit *self, gate_kind kind, uint32_t a, uint32_t b) {
    circuit_add(self, (gate){kind, (uint32_t)self->wires, a, b});
    return (uint32_t)self->wires++;
}

void circuit_free(circuit *self) {
    free(self->gates);
}

/* A gate that changes a wire in place also keeps its inputs busy, as a quantum gate does. */
bool circuit_depth(const circuit *self, size_t *depth) {
    size_t *ready = allocate(self->wires, sizeof *ready);
    TRY(ready);
    *depth = 0;
    for (const gate *each = self->gates; each < self->gates + self->count; each++) {
        size_t last = ready[each->out];
        if (ready[each->a] > last) last = ready[each->a];
        if (ready[each->b] > last) last = ready[each->b];
        ready[each->out] = ++last;
        if (each->kind == TOFFOLI_GATE || each->out == each->a)
            ready[each->a] = ready[each->b] = last;
        if (last > *depth) *depth = last;
    }
    free(ready);
    return true;
}

/* Bit j of a wire's words is its value when y is basis element j. */
static void run(const circuit *self, uint64_t *wires, size_t words) {
    for (const gate *each = self->gates; each < self->gates + self->count; each++) {
        uint64_t *out = wires + each->out * words;
        const uint64_t *a = wires + each->a * words, *b = wires + each->b * words;
        if (each->kind == XOR_GATE)
            for (size_t w = 0; w < words; w++) out[w] = a[w] ^ b[w];
        else
            for (size_t w = 0; w < words; w++) out[w] ^= a[w] & b[w];
    }
}

static bool check_row(const circuit *self, const uint64_t *wires, size_t words, size_t i,
                      const uint8_t *products, size_t size) {
    const size_t m = self->bits;
    for (size_t j = 0; j < m; j++)
        for (size_t bit = 0; bit < m; bit++) {
            const uint64_t *lane = wires + j / 64;
            const uint64_t found = (lane[self->outputs[bit] * words] >> j % 64 & 1) |
                                   (lane[bit * words] >> j % 64 & 1) << 1 |
                                   (lane[(m + bit) * words] >> j % 64 & 1) << 2;
            const unsigned product = products[j * size + bit / 8] >> bit % 8 & 1;
            if (found != (product | (bit == i ? 2U : 0) | (bit == j ? 4U : 0)))
                return FAIL("The circuit is wrong on the basis pair (%zu, %zu).", i, j);
        }
    return true;
}

bool circuit_prove(const circuit *self, const gfb_field *field) {
    if (self->out_of_memory) return FAIL("Out of memory while making the circuit.");
    const size_t m = self->bits, words = (m + 63) / 64, size = gfb_element_size(field);
    uint64_t *wires = allocate(self->wires * words, sizeof *wires);
    uint8_t *basis = allocate(m, size), *products = allocate(m, size);
    bool right = wires && basis && products;
    for (size_t j = 0; right && j < m; j++) basis[j * size + j / 8] = (uint8_t)(1 << j % 8);
    for (size_t i = 0; right && i < m; i++) {
        memset(wires, 0, self->wires * words * sizeof *wires);
        memset(wires + i * words, 0xff, words * sizeof *wires);
        for (size_t j = 0; j < m; j++) wires[(m + j) * words + j / 64] = UINT64_C(1) << j % 64;
        run(self, wires, words);
        right = ok(gfb_scale(field, products, basis, basis + i * size, m)) &&
                check_row(self, wires, words, i, products, size);
    }
    free(wires), free(basis), free(products);
    return right;
}
