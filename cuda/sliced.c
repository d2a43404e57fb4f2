#include "sliced.h"

#include "circuit.h"
#include "kernels/parameters.h"

enum {
    MOST_LANE_BITS = 160,
    REGISTERS = 214 /* of 255, leaving room for shared sums and addresses */
};

typedef struct kernel {
    gfb_circuit circuit;
    size_t size, degree;
} kernel;

/* A thread moves 32 elements as `rows` words, or pairs of words, that lie a warp's width apart. */
static size_t row_count(const kernel *self) {
    return gfb_min(32, 8 * self->size);
}

static void write_move(kernel *self, bool storing, char array, const gfb_wire *words, size_t row) {
    const bool pairs = self->size == 8;
    gfb_wire_move(&self->circuit, "", storing, array, row * (pairs ? 256 : 128),
                  (gfb_wire[]){words[row], pairs ? words[32 + row] : 0}, pairs ? 2 : 1);
}

static void transpose(kernel *self, gfb_wire *words) {
    for (size_t first = 0; first < 8 * self->size; first += 32)
        gfb_wire_transpose(&self->circuit, words + first, row_count(self), false);
}

static void load_slices(kernel *self, gfb_wire *slices, char array) {
    for (size_t i = 0; i < 8 * self->size; i++) slices[i] = gfb_new_wire(&self->circuit);
    for (size_t row = 0; row < row_count(self); row++) write_move(self, false, array, slices, row);
    transpose(self, slices);
}

/* Store the products, or on the other branch add them to z without its spare bits. */
static void store_slices(kernel *self, gfb_wire *slices) {
    gfb_writer *text = &self->circuit.text;
    gfb_wire old[64] = {0};
    transpose(self, slices);
    for (size_t i = 0; i < 8 * self->size; i++) old[i] = gfb_new_wire(&self->circuit);
    for (size_t i = 0; i < 8 * self->size; i++) {
        const gfb_wire product = slices[i];
        slices[i] = gfb_new_wire(&self->circuit);
        gfb_write(text, "mov.b32 %%r%u, %%r%u;\n", slices[i], product);
    }
    gfb_write(text, "@!%%adding bra STORE;\n");
    for (size_t row = 0; row < row_count(self); row++) write_move(self, false, 'z', old, row);
    for (size_t i = 0; i < 8 * self->size; i++)
        gfb_write(text, "lop3.b32 %%r%u, %%r%u, %%r%u, %u, 0x78;\n", slices[i], slices[i], old[i],
                  (uint32_t)(gfb_element_mask(self->degree) >> i / 32 * 32));
    gfb_write(text, "STORE:\n");
    for (size_t row = 0; row < row_count(self); row++) write_move(self, true, 'z', slices, row);
}

/* All of x's values are held, and then y's are made for as many lanes as the registers allow. */
static void write_body(kernel *self, const gfb_lane_plan *lanes) {
    gfb_circuit *circuit = &self->circuit;
    const size_t bits = lanes->decode.inputs,
                 room = gfb_max(24, REGISTERS - gfb_min(REGISTERS, bits + self->degree));
    const size_t run =
        gfb_round_up(gfb_divide_up(bits, gfb_divide_up(bits, room)), lanes->full ? 8 : 4);
    gfb_wire slices[64] = {0}, u[MOST_LANE_BITS], v[MOST_LANE_BITS];
    load_slices(self, slices, 'x');
    gfb_wire_map(circuit, u, &lanes->encode[0], 0, bits, slices);
    load_slices(self, slices, 'y');
    for (size_t first = 0; first < bits; first += run) {
        const size_t end = gfb_min(bits, first + run);
        gfb_wire_map(circuit, v + first, &lanes->encode[1], first, end - first, slices);
        for (size_t at = first, width = 0; at < end; at += width) {
            width = at < 8 * lanes->full ? 8 : 4;
            gfb_wire_multiply(circuit, u + at, v + at, width,
                              width == 8 ? GFB_AES_MODULUS : GFB_GF16_MODULUS);
        }
    }
    memset(slices, 0, sizeof slices);
    gfb_wire_map(circuit, slices, &lanes->decode, 0, self->degree, u);
    store_slices(self, slices);
}

#define AT(member) offsetof(gfb_kernel_arguments, member)

/* %d1 is the first element of the warp's tile in this pass, %d4 that of y, and %d2 that of z. */
static void write_kernel(gfb_writer *module, kernel *self, const gfb_lane_plan *lanes,
                         bool summing) {
    gfb_writer *text = &self->circuit.text;
    gfb_write(text,
              "shr.u64 %%d2, %%d0, 5;\nmul.lo.u64 %%d2, %%d2, %d;\nld.param.u64 %%d3, [in+%zu];\n"
              "setp.ge.u64 %%p, %%d2, %%d3;\n@%%p ret;\nld.param.u32 %%s2, [in+%zu];\n"
              "setp.ne.u32 %%adding, %%s2, 0;\nand.b32 %%s0, %%s0, 31;\nmov.u32 %%s3, 0;\nPASS:\n"
              "cvt.u64.u32 %%d1, %%s3;\nmad.lo.u64 %%d1, %%d1, %%d3, %%d2;\n"
              "ld.param.u64 %%d4, [in+%zu];\nand.b64 %%d4, %%d4, %%d1;\n",
              GFB_CUDA_SLICED_TILE, AT(count), AT(adding), AT(y_mask));
    const size_t arrays[] = {AT(z), AT(x), AT(y)};
    for (size_t i = 0; i < 3; i++)
        gfb_write(text,
                  "ld.param.u64 %%d5, [in+%zu];\nmad.lo.u64 %%d5, %%d%c, %zu, %%d5;\n"
                  "mad.wide.u32 %%%c, %%s0, %zu, %%d5;\n",
                  arrays[i], "214"[i], self -> size, "zxy"[i], gfb_max(self->size, 4));
    write_body(self, lanes);
    if (summing)
        gfb_write(text,
                  "add.u32 %%s3, %%s3, 1;\nld.param.u32 %%s2, [in+%zu];\n"
                  "setp.lt.u32 %%adding, %%s3, %%s2;\n@%%adding bra PASS;\n",
                  AT(inner));
    gfb_add_kernel(module, &self->circuit, summing ? "sliced_sums" : "sliced_mul");
}

gfb_status gfb_sliced_ptx(gfb_arena *arena, const char **ptx, const gfb_field *field,
                          bool summing) {
    kernel self = {{{.arena = arena}, 0}, field->info.element_size, field->info.degree};
    gfb_bitplan plan;
    gfb_lane_plan lanes;
    *ptx = NULL;
    if (self.degree > 64) return GFB_OK;
    GFB_TRY(gfb_field_plan(arena, &plan, field));
    GFB_TRY(gfb_lower_to_lanes(arena, &lanes, &plan, GFB_SLICED, true));
    if (lanes.decode.inputs > MOST_LANE_BITS) return GFB_OK;
    gfb_writer whole = {.arena = arena};
    gfb_write(&whole, GFB_PTX_HEADING);
    write_kernel(&whole, &self, &lanes, summing);
    GFB_NEED(*ptx = whole.characters);
    return GFB_OK;
}
