/* Every operation, by every route, on operands that are all secret. */
#ifndef GFB_TESTS_WORKLOAD_H
#define GFB_TESTS_WORKLOAD_H

#include "../support/harness.h"

typedef struct workload workload;
typedef void secret_step(const workload *load);

struct workload {
    secret_step *const *steps; /* until NULL */
    const char *spec, *method;
    gfb_field *field;
    gfb_converter *converter; /* only for small fields, where it opens quickly */
    gfb_domain *domain;
    size_t count; /* elements for each call */
    size_t bytes;
    uint8_t *secrets, *results, *values;
};

/* Whether it only repeats, many times over, kernels that other steps run. */
bool is_long_chain(secret_step *step);

/* Its tables are built, so that later runs all do the same. `count` is at least 30. The method
 * "threads" is "auto", with all work cut into three shares. */
workload workload_open(const char *spec, const char *method, size_t count);
void workload_close(workload load);

/* Fields, methods and lengths that between them reach every line that handles a secret.
 * unreached.py checks that they do. */
void for_each_workload(secret_step *check);

/* The part of that which only multiplies, once for each kernel that is compiled for one shape. */
void for_each_shape_of_kernel(secret_step *check);

/* Random bytes if `byte` is negative. */
void fill_secrets(const workload *load, int byte);

void run_all_steps(const workload *load);

/* Leaks that a checker must catch. */
void leak_by_branch(const workload *load);
void leak_by_address(const workload *load);

#endif
