/* Circuits as text. The name may hold any characters: only harmless ones are written. */
#ifndef GFB_CLI_LANGUAGES_H
#define GFB_CLI_LANGUAGES_H

#include <stdio.h>

#include "circuit/gates.h"

/* For a netlist. Bristol Fashion has no comments. */
bool write_bristol(FILE *out, const circuit *self, const char *name, const char *summary);
bool write_verilog(FILE *out, const circuit *self, const char *name, const char *summary);

/* For a reversible circuit. */
bool write_qasm(FILE *out, const circuit *self, const char *name, const char *summary);

#endif
