/* What the C tests share. Each program tests the one back end that its argument names, and exits
 * with SKIPPED, saying why, if this machine cannot run that. */
#ifndef GFB_TESTS_HARNESS_H
#define GFB_TESTS_HARNESS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <cmocka.h>

#include "gfbatch.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { SKIPPED = 77 };

extern const char *backend;

/* The back end is emulated or instrumented, so long sweeps take a sample. */
extern bool sampling;

/* A signal handler carries out the instructions that this CPU lacks. */
extern bool emulating;

/* Read the arguments, and print the seed, which GFB_TEST_SEED replays. */
void start_tests(int argc, char **argv);

/* cmocka replaces the SIGILL handler before each test, so this must run inside one. */
void restore_emulation(void);

#define TEST(name)                                                                                 \
    static void name##_body(void);                                                                 \
    static void name(void **state) {                                                               \
        (void)state;                                                                               \
        restore_emulation();                                                                       \
        name##_body();                                                                             \
    }                                                                                              \
    static void name##_body(void)

#define RUN_TESTS(...)                                                                             \
    int main(int argc, char **argv) {                                                              \
        const struct CMUnitTest tests[] = {__VA_ARGS__};                                           \
        start_tests(argc, argv);                                                                   \
        return cmocka_run_group_tests(tests, NULL, NULL) != 0;                                     \
    }
#define CASE cmocka_unit_test

__attribute__((noreturn, format(printf, 3, 4))) void fail_at(const char *file, int line,
                                                             const char *format, ...);
#define FAIL(...) fail_at(__FILE__, __LINE__, __VA_ARGS__)

#define assert_ok(call)                                                                            \
    do {                                                                                           \
        if ((call) != GFB_OK) FAIL("%s: %s", #call, gfb_last_error());                             \
    } while (0)

void check_refusal(gfb_status got, gfb_status expected, const char *words, const char *file,
                   int line);
#define assert_refused(call, status, words) check_refusal(call, status, words, __FILE__, __LINE__)

/* On the back end under test. `method` may be NULL. */
gfb_field *open_field(const char *spec, const char *method);
gfb_field *open_threaded(const char *spec, const char *method, unsigned threads);

/* NULL where the method does not serve the field, which must then say so. */
gfb_field *open_if_served(const char *spec, const char *method);

/* By the direct method, on a back end that is not emulated. */
gfb_field *open_judge(const char *spec);

#define skip_because(reason)                                                                       \
    do {                                                                                           \
        printf("Skipped: %.*s on %s, as %s.\n", (int)strlen(__func__) - 5, __func__, backend,      \
               reason);                                                                            \
        skip();                                                                                    \
        return;                                                                                    \
    } while (0)

uint64_t random_word(void);
size_t random_below(size_t bound);

/* Zeroed memory for free(). */
uint8_t *new_bytes(size_t size);

/* Random elements mixed with 0, the identity, single bits, all ones and long runs of ones. Dirty
 * ones have bits set above the degree too. For free(). */
uint8_t *new_operands(const gfb_field *field, size_t count, bool dirty);

/* Random bytes, spare bits included, and copies of one element. Both are for free(). */
uint8_t *new_uniform(const gfb_field *field, size_t count);
uint8_t *new_copies(const gfb_field *field, const void *element, size_t count);

/* z += x, with the bits above the degree cleared. */
void add_reference(const gfb_field *field, uint8_t *z, const uint8_t *x, size_t count);

/* The reference's products, for free(). */
uint8_t *new_products(const gfb_field *field, const void *x, const void *y, size_t count);

/* Hex digits as bytes in memory order. Returns how many. */
size_t read_hex(uint8_t *bytes, const char *digits);

void check_elements(const gfb_field *field, const void *got, const void *expected, size_t count,
                    const char *file, int line);
#define assert_elements(...) check_elements(__VA_ARGS__, __FILE__, __LINE__)

/* An array at a chosen misalignment, between guard bytes. With no misalignment it ends at an
 * unreadable page instead, which catches stray reads too. */
typedef struct guarded {
    uint8_t *bytes, *mapping;
    size_t size, mapped;
} guarded;

/* A copy of `contents`, or more guard bytes if that is NULL. */
guarded guard(const void *contents, size_t size, size_t misalignment);

/* Check the guard bytes, and free the array. */
void release(guarded array);

#ifdef __cplusplus
}
#endif

#endif
