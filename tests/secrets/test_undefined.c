/* Constant time under valgrind, which reports any branch or address that depends on undefined data.
 */
#include <valgrind/memcheck.h>

#include "../support/fields.h"
#include "workload.h"

static unsigned complaints(const workload *load, secret_step *step) {
    const unsigned before = VALGRIND_COUNT_ERRORS;
    VALGRIND_MAKE_MEM_UNDEFINED(load->secrets, load->bytes);
    VALGRIND_MAKE_MEM_UNDEFINED(load->results, load->bytes);
    step(load);
    return VALGRIND_COUNT_ERRORS - before;
}

TEST(no_branch_or_address_depends_on_a_secret) {
    static const char *const methods[] = {"auto", "direct", "chudnovsky"};
    for (size_t f = 0; f < COUNT(kernel_fields); f++)
        for (size_t m = 0; m < COUNT(methods); m++) {
            gfb_field *served = open_if_served(kernel_fields[f], methods[m]);
            const size_t size = gfb_element_size(served);
            gfb_field_close(served);
            if (!size || (m && f % 2 != m % 2)) continue;
            /* Long arrays reach the vector back ends' other kernels, which the scalar one lacks. */
            const size_t count = strcmp(backend, "scalar") == 0 || m ? 200
                                 : size <= 2                         ? 4500
                                 : size <= 8                         ? 1400
                                                                     : 200;
            const workload load =
                workload_open(kernel_fields[f], methods[m], size > 32 ? 30 : count);
            if (complaints(&load, run_all_steps))
                FAIL("%s, %s: valgrind's report is above", kernel_fields[f], methods[m]);
            workload_close(load);
        }
    assert_int_equal(VALGRIND_COUNT_ERRORS, 0);
}

TEST(planted_leaks_are_caught) {
    const workload load = workload_open("aes", "auto", 30);
    printf("The next two reports are the planted leaks.\n");
    assert_true(complaints(&load, leak_by_branch) > 0);
    assert_true(complaints(&load, leak_by_address) > 0);
    workload_close(load);
}

RUN_TESTS(CASE(no_branch_or_address_depends_on_a_secret), CASE(planted_leaks_are_caught))
