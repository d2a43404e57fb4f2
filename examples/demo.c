/* Multiplies a few million pairs in the paper's GF(16^13) on every back end of this machine, checks
 * all the products against the schoolbook reference, and prints each rate. */
#include <gfbatch.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "check.h"

enum { PAIRS = 1 << 21, REPEATS = 5 };

static uint64_t x[PAIRS], y[PAIRS], z[PAIRS], expected[PAIRS];

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void run(const char *backend, const char *method) {
    const gfb_options options = {sizeof options, backend, method, 1};
    gfb_field *field = NULL;
    check(gfb_field_open(&field, "paper-16-13", &options));
    double best = 1e9;
    memset(z, 0, sizeof z);
    for (int i = 0; i < REPEATS; i++) {
        const double start = seconds();
        check(gfb_mul(field, z, x, y, PAIRS));
        const double taken = seconds() - start;
        if (taken < best) best = taken;
    }
    require(memcmp(z, expected, sizeof z) == 0, "A product differs from the reference.");
    printf("%-12s %-12s %8.2f %12.1f\n", backend, method, 1e9 * best / (double)PAIRS,
           1e-6 * (double)PAIRS / best);
    gfb_field_close(field);
}

int main(void) {
    gfb_field *field = NULL;
    check(gfb_field_open(&field, "paper-16-13", NULL));
    check(gfb_random(field, x, 1, 0, PAIRS));
    check(gfb_random(field, y, 2, 0, PAIRS));
    check(gfb_mul_reference(field, expected, x, y, PAIRS));
    printf("%d products in GF(16^13), on one thread\n\n", PAIRS);
    printf("%-12s %-12s %8s %12s\n", "back end", "method", "ns each", "million/s");
    for (size_t i = 0; gfb_available_backend(i); i++) {

        run(gfb_available_backend(i), "chudnovsky");
        run(gfb_available_backend(i), "auto");
    }
    printf("\nAll products equal the reference's. By default this machine uses %s.\n",
           gfb_field_describe(field)->backend);
    gfb_field_close(field);
    return 0;
}
