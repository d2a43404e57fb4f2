/* The subcommands that main.c lists. Where one takes --field, its job's field is open. */
#ifndef GFB_CLI_COMMANDS_H
#define GFB_CLI_COMMANDS_H

#include "job.h"

bool run_mul(job *work);
bool run_add(job *work);
bool run_square(job *work);
bool run_inv(job *work);
bool run_pow(job *work);
bool run_scale(job *work); /* with a second input, axpy */
bool run_convert(job *work);
bool run_random(job *work);
bool run_sum(job *work); /* of one input, horner; of two, dot */
bool run_matmul(job *work);
bool run_apply(job *work);
bool run_info(job *work);
bool run_fields(job *work);
bool run_construct(job *work);
bool run_verify(job *work);
bool run_selftest(job *work);
bool run_bench(job *work);

#endif
