/* The command's verdict on made-up timings, since a test has no GPU to time. */
#include "support/harness.h"
#undef FAIL
#undef COUNT

#include "bench/results.h"

TEST(the_gpu_must_win_from_a_size_onward) {
    static const results found = {
        .size_count = 4,
        .contender_count = 4,
        .sizes = {10, 100, 1000, 10000},
        .contenders = {{.where = ON_CPU, .seconds = {9, 9, 9, 0}},
                       {.where = ON_CPU, .seconds = {4, 2, 2, 3}},
                       {.where = WITH_TRANSFERS, .seconds = {90, 9, 1, 5}},
                       {.where = ON_DEVICE, .seconds = {3, 3, 1, 1}}}};
    assert_int_equal(break_even(&found, WITH_TRANSFERS), 0);
    assert_int_equal(break_even(&found, ON_DEVICE), 1000);
}

RUN_TESTS(CASE(the_gpu_must_win_from_a_size_onward))
