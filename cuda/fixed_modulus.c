#include "fixed_modulus.h"

#include "circuit.h"
#include "kernels/parameters.h"

enum { MOST_WORDS = 18, MOST_WIRES = 20000, COMB = 0x11111111 };

typedef struct kernel {
    gfb_circuit circuit;
    size_t size, words; /* of an element: its bytes, and the words that hold its bits */
    uint32_t degree;
    bool clmad;
    gfb_linear into, reduce, from;
} kernel;

static gfb_wire masked_xor(kernel *self, gfb_wire a, gfb_wire b, uint32_t mask) {
    return gfb_wire_masked(&self->circuit, a, b, mask, GFB_MASKED_XOR);
}

static void unpack(kernel *self, gfb_wire halves[2]) {
    halves[0] = gfb_new_wire(&self->circuit), halves[1] = gfb_new_wire(&self->circuit);
    gfb_write(&self->circuit.text, "mov.b64 {%%r%u, %%r%u}, %%d5;\n", halves[0], halves[1]);
}

/* Integer products of every fourth bit keep their carries in the three bits between. A column sums
 * at most 8 bits. Products whose fullest columns differ can be added too, as 8 + 7 still fits. */
static void multiply_word(kernel *self, gfb_wire z[2], gfb_wire x, gfb_wire y) {
    gfb_wire left[4], right[4];
    for (unsigned i = 0; i < 4; i++)
        left[i] = masked_xor(self, x, 0, (uint32_t)COMB << i),
        right[i] = masked_xor(self, y, 0, (uint32_t)COMB << i);
    z[0] = z[1] = 0;
    for (unsigned k = 4; k--;) {
        gfb_wire terms[4][2] = {{0}};
        for (unsigned n = 0; n <= k || n + k < 3; n++) {
            gfb_write(&self->circuit.text, "mov.u64 %%d5, 0;\n");
            for (unsigned late = 0; late < 2; late++) {
                const unsigned i = late ? k + 1 + n : n;
                if (i <= (late ? 3 : k))
                    gfb_write(&self->circuit.text, "mad.wide.u32 %%d5, %%r%u, %%r%u, %%d5;\n",
                              left[i], right[(k + 4 - i) % 4]);
            }
            unpack(self, terms[n]);
        }
        for (size_t h = 0; h < 2; h++) {
            const uint32_t mask = (uint32_t)COMB << k;
            const gfb_wire sum =
                gfb_wire_xor(&self->circuit, terms[0][h], terms[1][h], terms[2][h]);
            z[h] = k == 3 ? masked_xor(self, sum, terms[3][h], mask)
                          : gfb_wire_masked(&self->circuit, z[h], sum, mask, GFB_XOR_AND);
        }
    }
}

static void multiply_by_clmad(kernel *self, gfb_wire *z, const gfb_wire *x, const gfb_wire *y,
                              size_t words) {
    gfb_write(&self->circuit.text, "mov.b64 %%d6, {%%r%u, %%r%u};\nmov.b64 %%d7, {%%r%u, %%r%u};\n",
              x[0], words > 1 ? x[1] : 0, y[0], words > 1 ? y[1] : 0);
    for (size_t half = 0; half < words; half++) {
        gfb_write(&self->circuit.text, "clmad.%s.u64 %%d5, %%d6, %%d7, 0;\n", half ? "hi" : "lo");
        unpack(self, z + 2 * half);
    }
}

/* Karatsuba's method. z has twice the words. */
static void multiply(kernel *self, gfb_wire *z, const gfb_wire *x, const gfb_wire *y,
                     size_t words) {
    gfb_circuit *circuit = &self->circuit;
    if (self->clmad && words <= 2) {
        multiply_by_clmad(self, z, x, y, words);
        return;
    }
    if (words == 1) {
        multiply_word(self, z, *x, *y);
        return;
    }
    const size_t low = gfb_round_up(gfb_divide_up(words, 2), self->clmad ? 2 : 1),
                 high = words - low;
    gfb_wire sums[2][MOST_WORDS] = {{0}}, middle[2 * MOST_WORDS] = {0};
    multiply(self, z, x, y, low);
    multiply(self, z + 2 * low, x + low, y + low, high);
    for (size_t i = 0; i < low; i++)
        sums[0][i] = gfb_wire_xor(circuit, x[i], i < high ? x[low + i] : 0, 0),
        sums[1][i] = gfb_wire_xor(circuit, y[i], i < high ? y[low + i] : 0, 0);
    multiply(self, middle, sums[0], sums[1], low);
    for (size_t i = 0; i < words; i++)
        middle[i] = gfb_wire_xor(circuit, middle[i], z[i], i < 2 * high ? z[2 * low + i] : 0);
    for (size_t i = 0; i < words; i++) z[low + i] = gfb_wire_xor(circuit, z[low + i], middle[i], 0);
}

/* An element's words, 16 bytes at a time if they are aligned so. */
static void move(kernel *self, bool storing, char base, gfb_wire *words) {
    const size_t size = self->size, count = gfb_divide_up(size, 4);
    for (size_t i = 0; !storing && i < count; i++) words[i] = gfb_new_wire(&self->circuit);
    if (size < 4 && storing)
        gfb_write(&self->circuit.text, "st.global.u%zu [%%%c], %%r%u;\n", 8 * size, base, *words);
    if (size < 4 && !storing)
        gfb_write(&self->circuit.text, "ld.global.u%zu %%r%u, [%%%c];\n", 8 * size, *words, base);
    for (size_t i = 0; size % 16 == 0 && i < count; i += 4)
        gfb_wire_move(&self->circuit, "@%wide ", storing, base, 4 * i, words + i, 4);
    for (size_t i = 0; size >= 4 && i < count; i += 2)
        gfb_wire_move(&self->circuit, size % 16 ? "" : "@!%wide ", storing, base, 4 * i, words + i,
                      gfb_min(count, 2));
}

#define AT(member) offsetof(gfb_kernel_strided, member)

static void write_step(gfb_writer *text, char base, size_t step, const char *index) {
    gfb_write(text, "ld.param.u64 %%d5, [in+%zu];\nmad.lo.u64 %%%c, %%d5, %s, %%%c;\n", step, base,
              index, base);
}

/* As for_each_cell() in the general kernels: %d1 is the row, %d2 the column and %d3 the block. */
static void write_addresses(kernel *self) {
    gfb_writer *text = &self->circuit.text;
    gfb_write(text,
              "ld.param.u8 %%s0, [in+%zu];\nsetp.ne.u32 %%adding, %%s0, 0;\n"
              "ld.param.u8 %%s0, [in+%zu];\nsetp.ne.u32 %%wide, %%s0, 0;\n"
              "CELL:\nld.param.u8 %%s0, [in+%zu];\nshr.u64 %%d1, %%d0, %%s0;\n"
              "shl.b64 %%d2, %%d1, %%s0;\nxor.b64 %%d2, %%d2, %%d0;\ncvt.u32.u64 %%s1, %%d1;\n"
              "ld.param.u32 %%s2, [in+%zu];\nsetp.ge.u32 %%p, %%s1, %%s2;\n@%%p ret;\n"
              "ld.param.u64 %%d5, [in+%zu];\nsetp.ge.u64 %%p, %%d2, %%d5;\n@%%p bra NEXT;\n"
              "cvt.u64.u32 %%d1, %%s1;\nld.param.u8 %%s0, [in+%zu];\nshr.u32 %%s1, %%s1, %%s0;\n"
              "cvt.u64.u32 %%d3, %%s1;\n",
              AT(adding), AT(wide), AT(col_shift), AT(rows), AT(cols), AT(block_shift));
    const size_t starts[] = {AT(x), AT(y), AT(z)};
    for (size_t i = 0; i < 3; i++) {
        const char base = "xyz"[i];
        gfb_write(text, "ld.param.u64 %%%c, [in+%zu];\n", base, starts[i]);
        write_step(text, base, starts[i] + offsetof(gfb_kernel_walk, block), "%d3");
        write_step(text, base, starts[i] + offsetof(gfb_kernel_walk, row), "%d1");
        if (base != 'z') write_step(text, base, starts[i] + offsetof(gfb_kernel_walk, col), "%d2");
    }
    gfb_write(text, "mad.lo.u64 %%z, %%d2, %zu, %%z;\n", self->size);
}

/* The products are summed before they are reduced. */
static void write_terms(kernel *self, gfb_wire *sum) {
    gfb_circuit *circuit = &self->circuit;
    gfb_wire stored[MOST_WORDS] = {0}, x[MOST_WORDS] = {0}, y[MOST_WORDS] = {0},
             product[2 * MOST_WORDS] = {0};
    for (size_t i = 0; i < 2 * self->words; i++)
        gfb_write(&circuit->text, "mov.b32 %%r%u, 0;\n", sum[i] = gfb_new_wire(circuit));
    gfb_write(&circuit->text,
              "ld.param.u32 %%s3, [in+%zu];\nsetp.eq.u32 %%p, %%s3, 0;\n@%%p bra REDUCE;\n"
              "TERM:\n.pragma \"nounroll\";\n",
              AT(terms));
    move(self, false, 'x', stored), gfb_wire_map_words(circuit, x, &self->into, stored);
    move(self, false, 'y', stored), gfb_wire_map_words(circuit, y, &self->into, stored);
    multiply(self, product, x, y, self->words);
    for (size_t i = 0; i < 2 * self->words; i++)
        gfb_write(&circuit->text, "xor.b32 %%r%u, %%r%u, %%r%u;\n", sum[i], sum[i], product[i]);
    write_step(&circuit->text, 'x', AT(x.term), "1");
    write_step(&circuit->text, 'y', AT(y.term), "1");
    gfb_write(&circuit->text,
              "sub.u32 %%s3, %%s3, 1;\nsetp.ne.u32 %%p, %%s3, 0;\n@%%p bra TERM;\nREDUCE:\n");
}

static void write_result(kernel *self, const gfb_wire *sum) {
    gfb_circuit *circuit = &self->circuit;
    gfb_wire flat[MOST_WORDS] = {0}, result[MOST_WORDS] = {0}, own[MOST_WORDS] = {0},
             old[MOST_WORDS] = {0};
    gfb_wire_map_words(circuit, flat, &self->reduce, sum);
    gfb_wire_map_words(circuit, result, &self->from, flat);
    for (size_t i = 0; 4 * i < self->size; i++)
        gfb_write(&circuit->text, "mov.b32 %%r%u, %%r%u;\n", own[i] = gfb_new_wire(circuit),
                  result[i]);
    gfb_write(&circuit->text, "@!%%adding bra STORE;\n");
    move(self, false, 'z', old);
    for (size_t i = 0; i < self->words; i++)
        gfb_write(&circuit->text, "lop3.b32 %%r%u, %%r%u, %%r%u, %u, %d;\n", own[i], own[i], old[i],
                  UINT32_MAX >> (32 - gfb_min(32, self->degree - 32 * i)), GFB_XOR_AND);
    gfb_write(&circuit->text, "STORE:\n");
    move(self, true, 'z', own);
    gfb_write(&circuit->text,
              "NEXT:\nmov.u32 %%s0, %%nctaid.x;\nmad.wide.u32 %%d0, %%s0, %d, %%d0;\nbra CELL;\n",
              GFB_CUDA_THREADS);
}

/* The identity is not left out, since it clears an element's spare bits. */
static gfb_status make_maps(gfb_arena *arena, kernel *self, const gfb_definition *definition) {
    const size_t m = self->degree;
    gfb_flat flat;
    GFB_TRY(gfb_definition_flat(arena, &flat, definition));
    self->into = flat.into, self->from = flat.from;
    if (!flat.into.images) GFB_TRY(gfb_linear_identity(arena, &self->into, m));
    if (!flat.from.images) GFB_TRY(gfb_linear_identity(arena, &self->from, 32 * self->words));
    GFB_TRY(gfb_linear_new(arena, &self->reduce, 2 * m - 1, m));
    const gfb_ring ring = gfb_binary_ring(&flat.modulus);
    const gfb_bits x = gfb_ring_generator(&ring);
    gfb_bits power = gfb_unit_bits(0);
    for (size_t i = 0; i < 2 * m - 1; i++, power = gfb_ring_mul_var(&ring, &power, &x))
        memcpy(gfb_image(&self->reduce, i), power.word, self->reduce.words * sizeof(uint64_t));
    return GFB_OK;
}

gfb_status gfb_carryless_ptx(gfb_arena *arena, const char **ptx, const gfb_field *field,
                             bool clmad) {
    kernel self = {{{.arena = arena}, 0},
                   field->info.element_size,
                   gfb_divide_up(field->info.degree, 32),
                   .degree = field->info.degree,
                   .clmad = clmad};
    gfb_wire sum[2 * MOST_WORDS] = {0};
    *ptx = NULL;
    if (self.size > (size_t)4 * MOST_WORDS) return GFB_OK;
    GFB_TRY(make_maps(arena, &self, &field->spec.definition));
    write_addresses(&self);
    write_terms(&self, sum);
    write_result(&self, sum);
    if (self.circuit.last > MOST_WIRES) return GFB_OK;
    gfb_writer module = {.arena = arena};
    gfb_write(&module, clmad ? ".version 9.3\n.target sm_80\n.address_size 64\n" : GFB_PTX_HEADING);
    gfb_add_kernel(&module, &self.circuit, "products");
    GFB_NEED(*ptx = module.characters);
    return GFB_OK;
}
