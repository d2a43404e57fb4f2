/* Runs the shipped GFNI, VBMI and VPCLMULQDQ kernels on a CPU that has the vector registers but
 * not those instructions: each one raises SIGILL, and the handler carries it out. Slow. */
#ifndef GFB_TESTS_GALOIS_TRAP_H
#define GFB_TESTS_GALOIS_TRAP_H

#include <stdbool.h>
#include <ucontext.h>

/* If set, this is shown the registers after each emulated instruction. */
extern void (*galois_trap_observer)(const mcontext_t *cpu);

/* Whether this CPU needs the handler, and can use it. */
bool galois_trap_needed(void);

/* Install the handler, and let the library see the missing features. */
void galois_trap_enable(void);

/* Fields then make the choices that they would on a Zen 3, whatever this CPU is. */
extern bool usual_costs;

#endif
