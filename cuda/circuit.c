#include "circuit.h"

#include "kernels/parameters.h"

enum { GROUP = 4 };

static gfb_wire gate(gfb_circuit *circuit, gfb_wire a, gfb_wire b, gfb_wire c, unsigned table) {
    const gfb_wire out = gfb_new_wire(circuit);
    gfb_write(&circuit->text, "lop3.b32 %%r%u, %%r%u, %%r%u, %%r%u, %u;\n", out, a, b, c, table);
    return out;
}

gfb_wire gfb_wire_xor(gfb_circuit *circuit, gfb_wire a, gfb_wire b, gfb_wire c) {
    return !!a + !!b + !!c < 2 ? a | b | c : gate(circuit, a, b, c, GFB_XOR3);
}

gfb_wire gfb_wire_add_product(gfb_circuit *circuit, gfb_wire sum, gfb_wire a, gfb_wire b) {
    return a && b ? gate(circuit, sum, a, b, GFB_XOR_AND) : sum;
}

static gfb_wire shift(gfb_circuit *circuit, const char *direction, gfb_wire a, unsigned bits) {
    if (!a) return 0;
    const gfb_wire out = gfb_new_wire(circuit);
    gfb_write(&circuit->text, "sh%s.b32 %%r%u, %%r%u, %u;\n", direction, out, a, bits);
    return out;
}

gfb_wire gfb_wire_masked(gfb_circuit *circuit, gfb_wire a, gfb_wire b, uint32_t c, unsigned table) {
    if (!a && !b) return 0;
    const gfb_wire out = gfb_new_wire(circuit);
    gfb_write(&circuit->text, "lop3.b32 %%r%u, %%r%u, %%r%u, %u, %u;\n", out, a, b, c, table);
    return out;
}

gfb_wire gfb_wire_bytes(gfb_circuit *circuit, gfb_wire a, gfb_wire b, uint32_t selector) {
    if (!a && !b) return 0;
    const gfb_wire out = gfb_new_wire(circuit);
    gfb_write(&circuit->text, "prmt.b32 %%r%u, %%r%u, %%r%u, %u;\n", out, a, b, selector);
    return out;
}

void gfb_wire_transpose(gfb_circuit *circuit, gfb_wire *rows, size_t count, bool spreading) {
    for (unsigned done = 1; done < count; done *= 2) {
        const unsigned step = spreading ? done : (unsigned)count / 2 / done;
        for (size_t i = 0; i < count; i++) {
            if (i & step) continue;
            const gfb_wire a = rows[i], b = rows[i + step];
            const uint32_t lower = UINT32_MAX / ((1U << step) + 1);
            if (step >= 8) {
                rows[i] = gfb_wire_bytes(circuit, a, b, step == 8 ? 0x6240 : 0x5410);
                rows[i + step] = gfb_wire_bytes(circuit, a, b, step == 8 ? 0x7351 : 0x7632);
                continue;
            }
            rows[i] = gfb_wire_masked(circuit, a, shift(circuit, "l", b, step), lower, GFB_CHOOSE);
            rows[i + step] =
                gfb_wire_masked(circuit, shift(circuit, "r", a, step), b, lower, GFB_CHOOSE);
        }
    }
}

/* The bits of an output word that take the bit `turn` places lower, in rotation, of an input word,
 * which may be reversed first. */
static uint32_t diagonal(const gfb_linear *map, size_t out, size_t in, bool reversed, size_t turn) {
    uint32_t mask = 0;
    for (size_t bit = 0; bit < 32 && 32 * out + bit < map->outputs; bit++) {
        const size_t source = 32 * in + ((bit + 32 - turn) % 32 ^ (reversed ? 31 : 0));
        if (source < map->inputs && gfb_bit(gfb_image(map, source), 32 * out + bit))
            mask |= 1U << bit;
    }
    return mask;
}

/* A gate for each diagonal that is not zero. So a sparse modulus or a bit order costs little. */
void gfb_wire_map_words(gfb_circuit *circuit, gfb_wire *out, const gfb_linear *map,
                        const gfb_wire *in) {
    const size_t words = gfb_divide_up(map->outputs, 32);
    memset(out, 0, words * sizeof *out);
    for (size_t j = 0; 32 * j < map->inputs; j++) {
        size_t gates[2] = {0, 1};
        for (size_t i = 0; i < 64 * words; i++)
            gates[i % 2] += diagonal(map, i / 64, j, i % 2, i / 2 % 32) != 0;
        const bool reversed = gates[1] < gates[0];
        const gfb_wire source = reversed ? gfb_new_wire(circuit) : in[j];
        if (reversed) gfb_write(&circuit->text, "brev.b32 %%r%u, %%r%u;\n", source, in[j]);
        for (size_t turn = 0; turn < 32; turn++) {
            gfb_wire turned = turn ? 0 : source;
            for (size_t o = 0; o < words; o++) {
                const uint32_t mask = diagonal(map, o, j, reversed, turn);
                if (mask && turn && !turned) {
                    turned = gfb_new_wire(circuit);
                    gfb_write(&circuit->text, "shf.l.wrap.b32 %%r%u, %%r%u, %%r%u, %zu;\n", turned,
                              source, source, turn);
                }
                if (mask == UINT32_MAX)
                    out[o] = gfb_wire_xor(circuit, out[o], turned, 0);
                else if (mask)
                    out[o] = gfb_wire_masked(circuit, out[o], turned, mask, GFB_XOR_AND);
            }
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
            product[j] = gfb_wire_add_product(circuit, product[j], x[i], multiple[j]);
        for (size_t j = bits; i + 1 < bits && j--;)
            multiple[j] =
                gfb_wire_xor(circuit, j ? multiple[j - 1] : 0, modulus >> j & 1 ? top : 0, 0);
    }
    memcpy(x, product, bits * sizeof *x);
}

void gfb_wire_move(gfb_circuit *circuit, const char *guard, bool storing, char base, size_t offset,
                   const gfb_wire *words, size_t count) {
    gfb_writer *text = &circuit->text;
    gfb_write(text, "%s%s.global.%su32 ", guard, storing ? "st" : "ld",
              count == 4   ? "v4."
              : count == 2 ? "v2."
                           : "");
    if (storing) gfb_write(text, "[%%%c+%zu], ", base, offset);
    for (size_t i = 0; i < count; i++)
        gfb_write(text, "%s%%r%u", i ? ", " : count > 1 ? "{" : "", words[i]);
    gfb_write(text, "%s", count > 1 ? "}" : "");
    if (!storing) gfb_write(text, ", [%%%c+%zu]", base, offset);
    gfb_write(text, ";\n");
}

void gfb_add_kernel(gfb_writer *module, gfb_circuit *circuit, const char *name) {
    if (circuit->text.characters)
        gfb_write(module,
                  ".visible .entry %s(.param .align 8 .b8 in[%zu]) .maxntid %d, 1, 1\n{\n"
                  ".reg .b32 %%r<%u>, %%s<4>;\n.reg .b64 %%x, %%y, %%z, %%d<8>;\n"
                  ".reg .pred %%p, %%adding, %%wide;\nmov.b32 %%r0, 0;\n"
                  "mov.u32 %%s0, %%tid.x;\nmov.u32 %%s1, %%ctaid.x;\ncvt.u64.u32 %%d0, %%s0;\n"
                  "mad.wide.u32 %%d0, %%s1, %d, %%d0;\n%sret;\n}\n",
                  name, sizeof(gfb_kernel_arguments), GFB_CUDA_THREADS, circuit->last + 1,
                  GFB_CUDA_THREADS, circuit->text.characters);
    else
        module->characters = NULL;
    *circuit = (gfb_circuit){{.arena = circuit->text.arena}, 0};
}
