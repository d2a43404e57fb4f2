#include "cpu/cpu.h"

#include "fft/recover.h"
#include "jobs/jobs.h"

const gfb_operations gfb_cpu_operations = {
    .mul = gfb_cpu_mul,
    .add = gfb_cpu_add,
    .scale = gfb_cpu_scale,
    .axpy = gfb_cpu_axpy,
    .dot = gfb_cpu_dot,
    .horner = gfb_cpu_horner,
    .square = gfb_cpu_square,
    .inv = gfb_cpu_inv,
    .div = gfb_cpu_div,
    .sqrt = gfb_cpu_sqrt,
    .trace = gfb_cpu_trace,
    .sum = gfb_cpu_sum,
    .pow = gfb_cpu_pow,
    .find_outside = gfb_cpu_find_outside,
    .start_hasher = gfb_cpu_start_hasher,
    .hash = gfb_cpu_hash,
    .matmul = gfb_cpu_matmul,
    .matmul_batch = gfb_cpu_matmul_batch,
    .matmul_rows = gfb_cpu_matmul_rows,
    .matmul_method = gfb_cpu_matmul_method,
    .prepare = gfb_cpu_prepare,
    .row_reduce = gfb_reduce_rows,
    .solve = gfb_solve_system,
    .fft = gfb_fft_run,
    .recover = gfb_recover_run,
    .poly_mul = gfb_multiply_polynomials,
    .poly_eval = gfb_evaluate_polynomial,
    .lagrange = gfb_lagrange_matrix,
    .evaluate = gfb_cpu_evaluate,
    .bilinear = gfb_cpu_bilinear,
    .interpolate = gfb_cpu_interpolate,
};
