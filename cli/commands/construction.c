/* The subcommands that build and prove plans. */
#include <limits.h>

#include "commands/commands.h"

static void report(const gfb_construction *built) {
    printf("GF(%u^%u) on %s", built->q, built->n,
           built->equation ? built->equation : "the projective line");
    if (built->recipe)
        printf(" over GF(%u), at places %s: ", 1U << built->subfield, built->recipe);
    else
        printf(": %zu places, ", built->plan.place_count);
    printf("%zu products in GF(%u).\n", built->tensor.place_count, built->q);
}

bool run_construct(job *work) {
    const arguments *given = work->given;
    uint64_t q = 0, n = 0, seed = 0;
    TRY(number_flag(given, Q, UINT_MAX, &q) && number_flag(given, N, UINT_MAX, &n) &&
        number_flag(given, SEED, UINT64_MAX, &seed));
    const gfb_request request = {sizeof request,
                                 (unsigned)q,
                                 (unsigned)n,
                                 given->value[CURVE],
                                 given->value[MODULUS],
                                 seed,
                                 given->value[FEWEST] != NULL};
    const gfb_construction *built = NULL;
    sink out;
    const bool made = sink_open(&out, given->value[OUTPUT]) &&
                      ok(gfb_construct(&built, &request)) && plan_file_write(&out, built);
    const bool to_file = out.target, written = sink_close(&out, made);
    if (written && to_file && built) report(built);
    gfb_construction_free(built);
    return written;
}

bool run_verify(job *work) {
    TRY(plan_file_read(&work->plan, work->given->files[0]));
    const plan_file *file = &work->plan;
    const size_t n = file->plan.decode.rows;
    printf("Proved on all %zu basis pairs: ", n * n);
    if (file->place_moduli) printf("a plan with %zu places", file->plan.place_count);
    if (file->tensor.place_count)
        printf("%s tensor of %zu products", file->place_moduli ? ", and its" : "a",
               file->tensor.place_count);
    printf(".\n");
    return true;
}
