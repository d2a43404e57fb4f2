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

/* A sample is a field of bytes, one with a plan, and a long one. */
static void check_short_workloads(void) {
    const bool few = getenv("GFB_SAMPLE_TRACES") || getenv("GFB_TEST_SAMPLE");
    static const char *const cases[][2] = {
        {"gf(2^4)", "auto"},        {"rs", "auto"},         {"gf(2^13)", "auto"},
        {"gf(2^32)", "chudnovsky"}, {"gf(2^61)", "direct"}, {"paper-16-13", "auto"},
        {"ghash", "direct"},        {"b163", "direct"},     {"gf(2^72)", "chudnovsky"},
        {"b283", "direct"},         {"gf(2^65)", "direct"}};
    for (size_t c = 0; c < COUNT(cases); c++) {
        if (few && c != 1 && c != 5 && c != 7) continue;
        const workload load = workload_open(cases[c][0], cases[c][1],
                                            c == 1 && !few ? 1300
                                            : c < 3        ? 150
                                                           : 30);
        for (size_t i = 0; load.steps[i]; i++) {
            if (!is_long_chain(load.steps[i]) || (c != 3 && c <= 6)) check_step(&load, i);
        }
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
