/* The few names of cmocka that the kernel tests use, for cross builds, which have no cmocka. The
 * first failure ends the program. */
#ifndef GFB_TESTS_BARE_CMOCKA_H
#define GFB_TESTS_BARE_CMOCKA_H

struct CMUnitTest {
    const char *name;
    void (*run)(void **state);
};

#define cmocka_unit_test(function)                                                                 \
    { #function, function }
#define print_error(...) fprintf(stderr, __VA_ARGS__)
#define vprint_error(format, arguments) vfprintf(stderr, format, arguments)
#define _fail(file, line) (print_error("%s:%d: failed\n", file, line), exit(1))
#define skip() (void)0

#define assert_true(condition) ((condition) ? (void)0 : _fail(__FILE__, __LINE__))
#define assert_false(condition) assert_true(!(condition))
#define assert_int_equal(a, b) assert_true((uintmax_t)(a) == (uintmax_t)(b))
#define assert_in_range(value, least, most)                                                        \
    assert_true((uintmax_t)(value) - (least) <= (uintmax_t)(most) - (least))
#define assert_null(pointer) assert_true(!(pointer))
#define assert_string_equal(a, b) assert_true(strcmp(a, b) == 0)
#define assert_memory_equal(a, b, size) assert_true(memcmp(a, b, size) == 0)

static inline int run_each(const struct CMUnitTest *tests, size_t count) {
    for (size_t i = 0; i < count; i++) {
        printf("%s\n", tests[i].name);
        tests[i].run(NULL);
    }
    return 0;
}

#define cmocka_run_group_tests(tests, set_up, tear_down)                                           \
    run_each(tests, sizeof(tests) / sizeof((tests)[0]))

#endif
