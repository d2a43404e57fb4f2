#include "circuit.h"

enum { GROUP = 4, XOR3 = 0x96, XOR_AND = 0x78, CHOOSE = 0xe4 }; /* truth tables, for lop3 */

static gfb_wire gate(gfb_circuit *circuit, gfb_wire a, gfb_wire b, gfb_wire c, unsigned table) {
    const gfb_wire out = gfb_new_wire(circuit);
    gfb_write(&circuit->text, "lop3.b32 %%r%u, %%r%u, %%r%u, %%r%u, %u;\n", out, a, b, c, table);
    return out;
}

gfb_wire gfb_wire_xor(gfb_circuit *circuit, gfb_wire a, gfb_wire b, gfb_wire c) {
    return !!a + !!b + !!c < 2 ? a | b | c : gate(circuit, a, b, c, XOR3);
}

static gfb_wire shift(gfb_circuit *circuit, const char *direction, gfb_wire a, unsigned bits) {
    if (!a) return 0;
    const gfb_wire out = gfb_new_wire(circuit);
    gfb_write(&circuit->text, "sh%s.b32 %%r%u, %%r%u, %u;\n", direction, out, a, bits);
    return out;
}

/* Pick bytes of two wires by a selector, or bits by a mask that is set for those of `a`. */
static gfb_wire mix(gfb_circuit *circuit, bool by_bytes, gfb_wire a, gfb_wire b,
                    uint32_t constant) {
    if (!a && !b) return 0;
    const gfb_wire out = gfb_new_wire(circuit);
    if (by_bytes)
        gfb_write(&circuit->text, "prmt.b32 %%r%u, %%r%u, %%r%u, %u;\n", out, a, b, constant);
    else
        gfb_write(&circuit->text, "lop3.b32 %%r%u, %%r%u, %%r%u, %u, %u;\n", out, a, b, constant,
                  CHOOSE);
    return out;
}

void gfb_wire_transpose(gfb_circuit *circuit, gfb_wire *rows, size_t count) {
    for (unsigned step = (unsigned)count / 2; step; step /= 2)
        for (size_t i = 0; i < count; i++) {
            if (i & step) continue;
            const gfb_wire a = rows[i], b = rows[i + step];
            const uint32_t lower = UINT32_MAX / ((1U << step) + 1);
            if (step >= 8) {
                rows[i] = mix(circuit, true, a, b, step == 8 ? 0x6240 : 0x5410);
                rows[i + step] = mix(circuit, true, a, b, step == 8 ? 0x7351 : 0x7632);
            } else {
                rows[i] = mix(circuit, false, a, shift(circuit, "l", b, step), lower);
                rows[i + step] = mix(circuit, false, shift(circuit, "r", a, step), b, lower);
            }
        }
}

/* The sum of the wires of a group that `selection` picks, made when an output first needs it. */
static gfb_wire shared_sum(gfb_circuit *circuit, gfb_wire *sums, const gfb_wire *group,
                           unsigned selection) {
    unsigned picked = 0;
    for (unsigned bit = 0; bit < GROUP && !sums[selection]; bit++) {
        if (!(selection >> bit & 1)) continue;
        const unsigned before = picked;
        picked |= 1U << bit;
        if (!sums[picked]) sums[picked] = gfb_wire_xor(circuit, sums[before], group[bit], 0);
    }
    return sums[selection];
}

/* The method of the four Russians. Two groups at a time suit a three-input gate. */
void gfb_wire_map(gfb_circuit *circuit, gfb_wire *out, const gfb_linear *map, size_t first,
                  size_t count, const gfb_wire *in) {
    memset(out, 0, count * sizeof *out);
    for (size_t start = 0; start < map->inputs; start += (size_t)2 * GROUP) {
        gfb_wire sums[2][1 << GROUP] = {{0}};
        for (size_t o = 0; o < count; o++) {
            unsigned selection = 0;
            for (size_t i = 0; i < (size_t)2 * GROUP && start + i < map->inputs; i++)
                selection |= (unsigned)gfb_bit(gfb_image(map, start + i), first + o) << i;
            const gfb_wire low = shared_sum(circuit, sums[0], in + start, selection % (1 << GROUP));
            const gfb_wire high =
                selection >> GROUP
                    ? shared_sum(circuit, sums[1], in + start + GROUP, selection >> GROUP)
                    : 0;
            out[o] = gfb_wire_xor(circuit, out[o], low, high);
        }
    }
}

/* The sum of x_i times y·t^i, where each multiple comes from the one before. */
void gfb_wire_multiply(gfb_circuit *circuit, gfb_wire *x, const gfb_wire *y, size_t bits,
                       unsigned modulus) {
    gfb_wire multiple[8], product[8] = {0};
    memcpy(multiple, y, bits * sizeof *y);
    for (size_t i = 0; i < bits; i++) {
        const gfb_wire top = multiple[bits - 1];
        for (size_t j = 0; j < bits; j++)
            if (x[i] && multiple[j])
                product[j] = gate(circuit, product[j], x[i], multiple[j], XOR_AND);
        for (size_t j = bits; i + 1 < bits && j--;)
            multiple[j] =
                gfb_wire_xor(circuit, j ? multiple[j - 1] : 0, modulus >> j & 1 ? top : 0, 0);
    }
    memcpy(x, product, bits * sizeof *x);
}
