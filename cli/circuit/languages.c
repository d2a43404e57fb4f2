#include "circuit/languages.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Its outputs must be the last wires, so the others close up. */
bool write_bristol(FILE *out, const circuit *self, const char *name, const char *summary) {
    (void)name, (void)summary;
    const size_t m = self->bits;
    size_t *number = allocate(self->wires, sizeof *number);
    TRY(number);
    for (size_t i = 0; i < m; i++) number[self->outputs[i]] = self->wires - m + i;
    for (size_t wire = 0, next = 0; wire < self->wires; wire++)
        if (!number[wire]) number[wire] = next++;
    (void)fprintf(out, "%zu %zu\n2 %zu %zu\n1 %zu\n\n", self->count, self->wires, m, m, m);
    for (const gate *each = self->gates; each < self->gates + self->count; each++)
        (void)fprintf(out, "2 1 %zu %zu %zu %s\n", number[each->a], number[each->b],
                      number[each->out], each->kind == XOR_GATE ? "XOR" : "AND");
    free(number);
    return true;
}

/* Each run of characters that are not letters, digits or `allowed` becomes one underscore. */
static void write_plainly(FILE *out, const char *text, const char *allowed, size_t most) {
    bool gap = false;
    for (size_t i = 0; text[i] && i < most; i++) {
        const bool plain = isalnum((unsigned char)text[i]) || strchr(allowed, text[i]);
        if (plain) (void)fprintf(out, "%s%c", gap ? "_" : "", text[i]);
        gap = !plain;
    }
}

static void write_heading(FILE *out, const char *name, const char *summary) {
    enum { LONGEST = 400 };
    (void)fputs("// The product in ", out);
    write_plainly(out, name, " ^+-*(),", LONGEST);
    (void)fprintf(out, "%s, from gfbatch.\n// %s\n", strlen(name) > LONGEST ? "..." : "", summary);
}

/* x[3], y[3], and then z[3] in a reversible circuit or w3 in a netlist. */
static void write_wire(FILE *out, const char *before, const circuit *self, size_t registers,
                       uint32_t wire) {
    if (wire < registers * self->bits)
        (void)fprintf(out, "%s%c[%zu]", before, "xyz"[wire / self->bits], wire % self->bits);
    else
        (void)fprintf(out, "%sw%" PRIu32, before, wire);
}

bool write_verilog(FILE *out, const circuit *self, const char *name, const char *summary) {
    const size_t top = self->bits - 1;
    write_heading(out, name, summary);
    (void)fputs("module mul_", out);
    write_plainly(out, name, "", 64);
    (void)fprintf(out, " (input [%zu:0] x, input [%zu:0] y, output [%zu:0] z);\n", top, top, top);
    for (const gate *each = self->gates; each < self->gates + self->count; each++) {
        write_wire(out, "  wire ", self, 2, each->out);
        write_wire(out, " = ", self, 2, each->a);
        write_wire(out, each->kind == XOR_GATE ? " ^ " : " & ", self, 2, each->b);
        (void)fputs(";\n", out);
    }
    for (size_t i = 0; i <= top; i++)
        (void)fprintf(out, "  assign z[%zu] = w%" PRIu32 ";\n", i, self->outputs[i]);
    (void)fputs("endmodule\n", out);
    return true;
}

/* x, y and z name gates there, so the registers are qx, qy and qz. */
bool write_qasm(FILE *out, const circuit *self, const char *name, const char *summary) {
    (void)fputs("OPENQASM 2.0;\ninclude \"qelib1.inc\";\n", out);
    write_heading(out, name, summary);
    for (size_t s = 0; s < 3; s++) (void)fprintf(out, "qreg q%c[%zu];\n", "xyz"[s], self -> bits);
    for (const gate *each = self->gates; each < self->gates + self->count; each++) {
        if (each->kind == TOFFOLI_GATE) write_wire(out, "ccx q", self, 3, each->a);
        write_wire(out, each->kind == TOFFOLI_GATE ? ",q" : "cx q", self, 3, each->b);
        write_wire(out, ",q", self, 3, each->out);
        (void)fputs(";\n", out);
    }
    return true;
}
