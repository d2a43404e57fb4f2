/* A thread takes eight runs of four items, which lie a warp's width apart. Item b of run r is bit
 * 8b + r of each slice, whatever the items' size, so elements and values line up. */
#include "sliced_stages.h"

#include "circuit.h"
#include "kernels/parameters.h"

enum { RUNS = 8, MOST_VALUE_BYTES = 64, MOST_PLACE_BITS = 16, MOST_VALUE_BITS = 176 };

#define AT(member) offsetof(gfb_kernel_arguments, member)

typedef struct kernel {
    gfb_circuit circuit;
    gfb_writer module;
    gfb_bitplan plan;
    size_t size;
} kernel;

/* The row of the transpose that holds word `word` of a run. Items of two bytes are paired first. */
static size_t row_of(size_t size, size_t run, size_t word) {
    return size == 8 ? 32 * (word % 2) + RUNS * (word / 2) + run : RUNS * word + run;
}

/* Items 0 1 and 2 3 become 0 2 and 1 3, or the other way. */
static void pair_items(gfb_circuit *circuit, gfb_wire words[2]) {
    const gfb_wire even = gfb_wire_bytes(circuit, words[0], words[1], 0x5410);
    words[1] = gfb_wire_bytes(circuit, words[0], words[1], 0x7632);
    words[0] = even;
}

static void move_run(gfb_circuit *circuit, const char *guard, bool storing, char base, size_t size,
                     size_t run, gfb_wire *words) {
    for (size_t i = 0; !storing && i < size; i++) words[i] = gfb_new_wire(circuit);
    for (size_t i = 0; i < size; i += 4)
        gfb_wire_move(circuit, guard, storing, base, 128 * size * run + 4 * i, words + i,
                      gfb_min(size, 4));
}

static void transpose(gfb_circuit *circuit, gfb_wire *rows, size_t size, bool spreading) {
    for (size_t first = 0; first < 8 * size; first += 32)
        gfb_wire_transpose(circuit, rows + first, gfb_min(32, 8 * size), spreading);
}

static void load_slices(gfb_circuit *circuit, gfb_wire *slices, char base, size_t size) {
    for (size_t run = 0; run < RUNS; run++) {
        gfb_wire words[8];
        move_run(circuit, "", false, base, size, run, words);
        if (size == 2) pair_items(circuit, words);
        for (size_t i = 0; i < size; i++) slices[row_of(size, run, i)] = words[i];
    }
    transpose(circuit, slices, size, false);
}

/* With `kept` bits in each word, the old ones are added if the call says so. */
static void store_slices(gfb_circuit *circuit, gfb_wire *slices, size_t size, uint32_t kept) {
    transpose(circuit, slices, size, true);
    for (size_t run = 0; run < RUNS; run++) {
        gfb_wire words[8], old[8];
        for (size_t i = 0; i < size; i++) words[i] = slices[row_of(size, run, i)];
        if (size == 2) pair_items(circuit, words);
        for (size_t i = 0; kept && i < size; i++)
            gfb_write(&circuit->text, "mov.b32 %%r%u, 0;\n", circuit->last + 1 + (unsigned)i);
        if (kept) move_run(circuit, "@%adding ", false, 'z', size, run, old);
        for (size_t i = 0; kept && i < size; i++)
            words[i] = gfb_wire_masked(circuit, words[i], old[i], kept, GFB_XOR_AND);
        move_run(circuit, "", true, 'z', size, run, words);
    }
}

/* %d1 becomes the thread's first element, and %d2 its first column of values. */
static void start(kernel *self, size_t stride) {
    gfb_write(&self->circuit.text,
              "shr.u64 %%d1, %%d0, 5;\nmul.lo.u64 %%d1, %%d1, %d;\nld.param.u64 %%d2, [in+%zu];\n"
              "setp.ge.u64 %%p, %%d1, %%d2;\n@%%p ret;\nand.b32 %%s0, %%s0, 31;\n"
              "mad.wide.u32 %%d1, %%s0, 4, %%d1;\nld.param.u64 %%d2, [in+%zu];\n"
              "add.u64 %%d2, %%d2, %%d1;\nld.param.u64 %%d3, [in+%zu];\n"
              "ld.param.u32 %%s1, [in+%zu];\nsetp.ne.u32 %%adding, %%s1, 0;\n",
              GFB_CUDA_SLICED_TILE, AT(count), AT(first), stride, AT(adding));
}

/* At the thread's values for a place, or with none at its elements. Returns the items' size. */
static size_t point(kernel *self, char base, const gfb_bitplace *place) {
    const size_t size = place ? gfb_size_for(place->residue.m) : self->size;
    gfb_write(&self->circuit.text,
              "ld.param.u64 %%d4, [in+%zu];\nmad.lo.u64 %%d4, %%d%d, %zu, %%d4;\n"
              "mad.lo.u64 %%%c, %%d3, %zu, %%d4;\n",
              base == 'z'   ? AT(z)
              : base == 'x' ? AT(x)
                            : AT(y),
              place ? 2 : 1, size, base, place ? place->offset : 0);
    return size;
}

static void write_evaluate(kernel *self, gfb_side side) {
    gfb_wire slices[64], values[8 * MOST_VALUE_BYTES];
    start(self, AT(z_stride));
    load_slices(&self->circuit, slices, 'x', point(self, 'x', NULL));
    gfb_wire_map(&self->circuit, values, &self->plan.encode[side], 0, 8 * self->plan.value_size,
                 slices);
    for (size_t p = 0; p < self->plan.place_count; p++) {
        const gfb_bitplace *place = &self->plan.places[p];
        store_slices(&self->circuit, values + 8 * place->offset, point(self, 'z', place), 0);
    }
    gfb_add_kernel(&self->module, &self->circuit,
                   side == GFB_LEFT ? "evaluate_left" : "evaluate_right");
}

/* The spare bits of the values are left out, so that the map's groups are full. */
static gfb_status write_interpolate(gfb_arena *arena, kernel *self) {
    const gfb_linear *decode = &self->plan.decode;
    gfb_wire slices[64] = {0}, values[MOST_VALUE_BITS + MOST_PLACE_BITS];
    gfb_linear packed;
    GFB_TRY(gfb_linear_new(arena, &packed, decode->inputs, decode->outputs));
    packed.inputs = 0;
    start(self, AT(x_stride));
    for (size_t p = 0; p < self->plan.place_count; p++) {
        const gfb_bitplace *place = &self->plan.places[p];
        load_slices(&self->circuit, values + packed.inputs, 'x', point(self, 'x', place));
        memcpy(gfb_image(&packed, packed.inputs), gfb_image(decode, 8 * place->offset),
               place->residue.m * decode->words * sizeof(uint64_t));
        packed.inputs += place->residue.m;
    }
    gfb_wire_map(&self->circuit, slices, &packed, 0, gfb_min(decode->outputs, 8 * self->size),
                 values);
    store_slices(&self->circuit, slices, point(self, 'z', NULL), 0);
    gfb_add_kernel(&self->module, &self->circuit, "interpolate");
    return GFB_OK;
}

/* The sum of x_i times the multiple of y by basis element i, which is a linear map of y. */
static void multiply(gfb_circuit *circuit, gfb_wire *z, const gfb_wire *x, const gfb_wire *y,
                     const gfb_ring *ring) {
    uint64_t images[MOST_PLACE_BITS];
    for (unsigned i = 0; i < ring->m; i++) {
        const gfb_bits factor = gfb_unit_bits(i);
        gfb_wire multiple[MOST_PLACE_BITS];
        for (unsigned j = 0; j < ring->m; j++) {
            const gfb_bits unit = gfb_unit_bits(j);
            images[j] = gfb_ring_mul_var(ring, &factor, &unit).word[0];
        }
        gfb_wire_map(circuit, multiple, &(gfb_linear){ring->m, ring->m, 1, images}, 0, ring->m, y);
        for (unsigned j = 0; j < ring->m; j++)
            z[j] = gfb_wire_add_product(circuit, z[j], x[i], multiple[j]);
    }
}

static void write_bilinear(kernel *self) {
    gfb_writer *text = &self->circuit.text;
    start(self, AT(z_stride));
    gfb_write(text, "ld.param.u32 %%s2, [in+%zu];\nld.param.u32 %%s3, [in+%zu];\n", AT(rows),
              AT(inner));
    for (size_t p = 0; p < self->plan.place_count; p++) {
        const gfb_bitplace *place = &self->plan.places[p];
        gfb_wire x[MOST_PLACE_BITS], y[MOST_PLACE_BITS], z[MOST_PLACE_BITS] = {0};
        gfb_write(text,
                  "setp.le.u32 %%p, %%s3, %zu;\n@%%p ret;\nsetp.gt.u32 %%p, %%s2, %zu;\n@%%p bra "
                  "AFTER%zu;\n",
                  p, p, p);
        load_slices(&self->circuit, x, 'x', point(self, 'x', place));
        load_slices(&self->circuit, y, 'y', point(self, 'y', place));
        multiply(&self->circuit, z, x, y, &place->residue);
        store_slices(&self->circuit, z, point(self, 'z', place),
                     (uint32_t)gfb_element_mask(place->residue.m));
        gfb_write(text, "AFTER%zu:\n", p);
    }
    gfb_add_kernel(&self->module, &self->circuit, "bilinear");
}

gfb_status gfb_sliced_stages_ptx(gfb_arena *arena, const char **ptx, const gfb_field *field) {
    kernel self = {{{.arena = arena}, 0}, {.arena = arena}, .size = field->info.element_size};
    *ptx = NULL;
    if (self.size > 8) return GFB_OK;
    GFB_TRY(gfb_field_plan(arena, &self.plan, field));
    size_t bits = 0, widest = 0;
    for (size_t p = 0; p < self.plan.place_count; p++)
        bits += self.plan.places[p].residue.m,
            widest = gfb_max(widest, self.plan.places[p].residue.m);
    if (bits > MOST_VALUE_BITS || widest > MOST_PLACE_BITS ||
        self.plan.value_size > MOST_VALUE_BYTES)
        return GFB_OK;
    gfb_write(&self.module, GFB_PTX_HEADING);
    write_evaluate(&self, GFB_LEFT), write_evaluate(&self, GFB_RIGHT), write_bilinear(&self);
    GFB_TRY(write_interpolate(arena, &self));
    GFB_NEED(*ptx = self.module.characters);
    return GFB_OK;
}
