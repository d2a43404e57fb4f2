/* Constant time where valgrind cannot go: compare the sequence of instructions, and of the
 * addresses that they touch, from one set of secrets to another. */
#include "pool.h"
#include "tracer/tracer.h"
#include "workload.h"

enum { RANDOM = -1 };

static uint64_t compared;

__attribute__((noinline)) static trace trace_of(const workload *load, secret_step *step,
                                                int secrets) {
    fill_secrets(load, secrets);
    pool_used = 0;
    pooling = true;
    trace_start();
    step(load);
    const trace found = trace_stop();
    pooling = false;
    return found;
}

/* One call site serves both, so that their stacks lie alike. */
static bool leaks(const workload *load, secret_step *step, int first, int second) {
    trace traces[2];
    for (volatile size_t i = 0; i < 2; i++) traces[i] = trace_of(load, step, i ? second : first);
    compared += traces[0].steps;
    return traces[0].digest != traces[1].digest;
}

static void check_step(const workload *load, size_t index) {
    if (leaks(load, load->steps[index], 0, RANDOM))
        FAIL("%s, %s: step %zu leaks", load->spec, load->method, index);
}

static void check_all_steps(const workload *load) {
    for (size_t i = 0; load->steps[i]; i++) check_step(load, i);
}

/* Without GFB_TEST_SWEEP, only the cases with a sample count run: a field of bytes, one with a
 * plan, and a long one. Long chains of products take too many steps in the slower fields. */
static const struct {
    const char *spec, *method;
    size_t count, sample_count;
    bool with_long_chains;
} short_cases[] = {
    {"gf(2^4)", "auto", 150, 0, true},        {"rs", "auto", 1300, 150, true},
    {"gf(2^13)", "auto", 150, 0, true},       {"gf(2^32)", "chudnovsky", 30, 0, false},
    {"gf(2^61)", "direct", 30, 0, true},      {"paper-16-13", "auto", 30, 30, true},
    {"ghash", "direct", 30, 0, true},         {"b163", "direct", 30, 30, false},
    {"gf(2^72)", "chudnovsky", 30, 0, false}, {"b283", "direct", 30, 0, false},
    {"gf(2^65)", "direct", 30, 0, false}};

static void check_short_workloads(void) {
    const bool sweeping = getenv("GFB_TEST_SWEEP");
    for (size_t c = 0; c < COUNT(short_cases); c++) {
        const size_t count = sweeping ? short_cases[c].count : short_cases[c].sample_count;
        if (!count) continue;
        const workload load = workload_open(short_cases[c].spec, short_cases[c].method, count);
        for (size_t i = 0; load.steps[i]; i++)
            if (short_cases[c].with_long_chains || !is_long_chain(load.steps[i]))
                check_step(&load, i);
        workload_close(load);
    }
    for_each_shape_of_kernel(check_all_steps);
}

TEST(traces_do_not_depend_on_secrets) {
    if (tracing_is_slow)
        check_short_workloads();
    else
        for_each_workload(check_all_steps);
    printf("Compared %llu steps\n", (unsigned long long)compared);
}

TEST(planted_leaks_are_caught) {
    const workload load = workload_open("aes", "auto", 30);
    assert_true(leaks(&load, leak_by_branch, 0, 1));
    assert_true(leaks(&load, leak_by_address, 0, 1));
    workload_close(load);
}

RUN_TESTS(CASE(traces_do_not_depend_on_secrets), CASE(planted_leaks_are_caught))
