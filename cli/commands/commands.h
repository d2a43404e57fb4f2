/* The subcommands that main.c lists. Where one takes --field, its job's field is open. */
#ifndef GFB_CLI_COMMANDS_H
#define GFB_CLI_COMMANDS_H

#include "job.h"

bool run_mul(job *work);
bool run_add(job *work);
bool run_square(job *work);
bool run_inv(job *work);
bool run_div(job *work);
bool run_sqrt(job *work);
bool run_trace(job *work);
bool run_pow(job *work);
bool run_scale(job *work); /* with a second input, axpy */
bool run_convert(job *work);
bool run_random(job *work);
bool run_sum(job *work); /* with a key, horner; with a second input, dot */
bool run_matmul(job *work);
bool run_apply(job *work);
bool run_row_reduce(job *work);
bool run_rank(job *work);
bool run_solve(job *work);     /* with one input, its inverse */
bool run_transform(job *work); /* fft or ifft */
bool run_recover(job *work);
bool run_poly_mul(job *work);
bool run_poly_eval(job *work);
bool run_lagrange(job *work);
bool run_info(job *work);
bool run_fields(job *work);
bool run_construct(job *work);
bool run_verify(job *work);
bool run_circuit(job *work);
bool run_selftest(job *work);
bool run_bench(job *work);

#endif
