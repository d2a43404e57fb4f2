/* Computes the sum of (x·y + s·x)·y in GF(16^13). The arrays cross to the GPU once, three calls run
 * there, and eight bytes come back. The same function then runs on the CPU, as a check. */
#include <inttypes.h>

#include "check.h"

enum { COUNT = 1 << 14 };

/* One allocation holds them all. */
typedef struct arrays {
    uint64_t x[COUNT], y[COUNT], z[COUNT], s, sum;
} arrays;

/* `at` is only an address here, so it may be one in device memory. */
static void compute(const gfb_field *field, arrays *at) {
    check(gfb_mul(field, at->z, at->x, at->y, COUNT));
    check(gfb_axpy(field, at->z, at->x, &at->s, COUNT));
    check(gfb_dot(field, &at->sum, at->z, at->y, COUNT));
}

int main(void) {
    static arrays host = {.s = 0x123456789abcd};
    gfb_field *cpu = NULL, *gpu = NULL, *view = NULL;
    void *memory = NULL;
    uint64_t sum = 0;
    check(gfb_field_open(&cpu, "paper-16-13", &(gfb_options){.backend = "auto"}));
    check(gfb_field_open(&gpu, "paper-16-13", &(gfb_options){.backend = "cuda"}));
    check(gfb_random(cpu, host.x, 1, 0, COUNT));
    check(gfb_random(cpu, host.y, 2, 0, COUNT));

    check(gfb_device_view(&view, gpu, NULL)); /* or a stream of your own */
    check(gfb_device_alloc(view, &memory, sizeof host));
    check(gfb_device_upload(view, memory, &host, sizeof host));
    compute(view, memory);
    check(gfb_device_download(view, &sum, &((arrays *)memory)->sum, sizeof sum));
    check(gfb_device_free(view, memory));

    compute(cpu, &host);
    require(sum == host.sum, "The GPU and the CPU disagree.");
    printf("0x%013" PRIx64 " on %s, and on the CPU\n", sum, gfb_device_describe(gpu)->name);
    gfb_field_close(view), gfb_field_close(gpu), gfb_field_close(cpu);
    return 0;
}
