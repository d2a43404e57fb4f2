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
    gfb_writer *text = &self->circuit.text;
    const bool pairs = self->size == 8;
    gfb_write(text, "%s.global.%su32 ", storing ? "st" : "ld", pairs ? "v2." : "");
    if (storing) gfb_write(text, "[%%%c+%zu], ", array, row * (pairs ? 256 : 128));
    if (pairs)
        gfb_write(text, "{%%r%u, %%r%u}", words[row], words[32 + row]);
    else
        gfb_write(text, "%%r%u", words[row]);
    if (!storing) gfb_write(text, ", [%%%c+%zu]", array, row * (pairs ? 256 : 128));
    gfb_write(text, ";\n");
}

static void transpose(kernel *self, gfb_wire *words) {
    for (size_t first = 0; first < 8 * self->size; first += 32)
        gfb_wire_transpose(&self->circuit, words + first, row_count(self));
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

static void write_start(gfb_writer *text, size_t size, gfb_wire wires) {
    gfb_write(
        text,
        ".version 6.3\n.target sm_75\n.address_size 64\n"
        ".visible .entry sliced_mul(.param .align 8 .b8 in[%zu]) .maxntid %d, 1, 1\n{\n"
        ".reg .b32 %%r<%u>;\n.reg .b32 %%thread, %%warp, %%flag;\n"
        ".reg .b64 %%x, %%y, %%z, %%first, %%lane, %%limit;\n.reg .pred %%idle, %%adding;\n"
        "mov.u32 %%thread, %%tid.x;\nmov.u32 %%warp, %%ctaid.x;\nshr.u32 %%flag, %%thread, 5;\n"
        "mad.lo.u32 %%warp, %%warp, %d, %%flag;\nmul.wide.u32 %%first, %%warp, %d;\n"
        "ld.param.u64 %%limit, [in+%zu];\nsetp.ge.u64 %%idle, %%first, %%limit;\n@%%idle ret;\n"
        "ld.param.u32 %%flag, [in+%zu];\nsetp.ne.u32 %%adding, %%flag, 0;\n"
        "and.b32 %%thread, %%thread, 31;\nmul.wide.u32 %%lane, %%thread, %zu;\nmov.b32 %%r0, 0;\n",
        sizeof(gfb_kernel_arguments), GFB_CUDA_THREADS, wires + 1, GFB_CUDA_THREADS / 32,
        GFB_CUDA_SLICED_TILE, offsetof(gfb_kernel_arguments, count),
        offsetof(gfb_kernel_arguments, adding), gfb_max(size, 4));
    const size_t arrays[] = {offsetof(gfb_kernel_arguments, z), offsetof(gfb_kernel_arguments, x),
                             offsetof(gfb_kernel_arguments, y)};
    for (size_t i = 0; i < 3; i++) {
        const char name = "zxy"[i];
        if (name == 'y')
            gfb_write(text, "ld.param.u64 %%limit, [in+%zu];\nand.b64 %%first, %%first, %%limit;\n",
                      offsetof(gfb_kernel_arguments, y_mask));
        gfb_write(text,
                  "ld.param.u64 %%%c, [in+%zu];\nmad.lo.u64 %%%c, %%first, %zu, %%%c;\nadd.u64 "
                  "%%%c, %%%c, %%lane;\n",
                  name, arrays[i], name, size, name, name, name);
    }
}

gfb_status gfb_sliced_ptx(gfb_arena *arena, const char **ptx, const gfb_field *field) {
    kernel self = {{{.arena = arena}, 0}, field->info.element_size, field->info.degree};
    gfb_bitplan plan;
    gfb_lane_plan lanes;
    *ptx = NULL;
    if (self.degree > 64) return GFB_OK;
    GFB_TRY(gfb_field_plan(arena, &plan, field));
    GFB_TRY(gfb_lower_to_lanes(arena, &lanes, &plan, GFB_SLICED, true));
    if (lanes.decode.inputs > MOST_LANE_BITS) return GFB_OK;
    write_body(&self, &lanes);
    GFB_NEED(self.circuit.text.characters);
    gfb_writer whole = {.arena = arena};
    write_start(&whole, self.size, self.circuit.last);
    gfb_write(&whole, "%sret;\n}\n", self.circuit.text.characters);
    GFB_NEED(*ptx = whole.characters);
    return GFB_OK;
}
