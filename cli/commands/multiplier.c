/* The subcommand that writes a field's product as a circuit. */
#include <string.h>

#include "circuit/languages.h"
#include "circuit/lowering.h"
#include "commands/commands.h"

static const char *const names[] = {"bristol", "verilog", "qasm", NULL};

static const struct {
    bool (*make)(circuit *self, const bit_tensor *tensor);
    bool (*write)(FILE *out, const circuit *self, const char *name, const char *summary);
    const char *and_name, *xor_name;
} formats[] = {{netlist_of, write_bristol, "AND", "XOR"},
               {netlist_of, write_verilog, "AND", "XOR"},
               {reversible_of, write_qasm, "AND (Toffoli)", "XOR (CNOT)"}};

static bool make_tensor(bit_tensor *tensor, const job *work) {
    const plan_file *file = &work->plan;
    if (!work->given->value[PLAN]) return bit_tensor_of_field(tensor, work->field);
    return bit_tensor_of_plan(tensor, file->tensor.place_count ? &file->tensor : &file->plan);
}

bool run_circuit(job *work) {
    const char *asked = work->given->value[FORMAT];
    size_t choice = 0, depth = 0;
    TRY(choice_flag(FORMAT, asked, strlen(asked), names, &choice));
    bit_tensor tensor = {0};
    circuit gates = {0};
    char summary[128];
    sink out;
    bool made = sink_open(&out, work->given->value[OUTPUT]) && make_tensor(&tensor, work) &&
                formats[choice].make(&gates, &tensor) && circuit_prove(&gates, work->field) &&
                circuit_depth(&gates, &depth);
    (void)snprintf(summary, sizeof summary, "%zu %s, %zu %s, depth %zu.", tensor.ands,
                   formats[choice].and_name, gates.count - tensor.ands, formats[choice].xor_name,
                   depth);
    made = made &&
           formats[choice].write(out.file, &gates, gfb_field_describe(work->field)->name, summary);
    FILE *report = out.target ? stdout : stderr;
    made = sink_close(&out, made);
    if (made) (void)fprintf(report, "%s\n", summary);
    circuit_free(&gates);
    bit_tensor_free(&tensor);
    return made;
}
