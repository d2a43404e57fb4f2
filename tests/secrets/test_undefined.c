/* Constant time under valgrind, which reports any branch or address that depends on undefined data.
 */
#include <valgrind/memcheck.h>

#include "workload.h"

/* What the library declares public may steer it. */
bool __wrap_gfb_reveal(uint64_t bit) {
    VALGRIND_MAKE_MEM_DEFINED(&bit, sizeof bit);
    return bit & 1;
}

static unsigned complaints(const workload *load, secret_step *step) {
    const unsigned before = VALGRIND_COUNT_ERRORS;
    VALGRIND_MAKE_MEM_UNDEFINED(load->secrets, load->bytes);
    VALGRIND_MAKE_MEM_UNDEFINED(load->results, load->bytes);
    step(load);
    return VALGRIND_COUNT_ERRORS - before;
}

static void check_workload(const workload *load) {
    if (complaints(load, run_all_steps))
        FAIL("%s, %s: valgrind's report is above", load->spec, load->method);
}

TEST(no_branch_or_address_depends_on_a_secret) {
    for_each_workload(check_workload);
    assert_int_equal(VALGRIND_COUNT_ERRORS, 0);
}

TEST(planted_leaks_are_caught) {
    if (!RUNNING_ON_VALGRIND) skip_because("it needs valgrind");
    const workload load = workload_open("aes", "auto", 30);
    printf("The next two reports are the planted leaks.\n");
    assert_true(complaints(&load, leak_by_branch) > 0);
    assert_true(complaints(&load, leak_by_address) > 0);
    workload_close(load);
}

RUN_TESTS(CASE(no_branch_or_address_depends_on_a_secret), CASE(planted_leaks_are_caught))
