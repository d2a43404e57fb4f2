/* What a call leaves on the stack and in freed memory does not depend on its operands. */
#include <signal.h>
#include <ucontext.h>

#include "../support/fields.h"
#include "pool.h"
#include "workload.h"

enum { STACK_BYTES = 1100 << 10, PAINT = 0x5a };

static uint8_t stack[STACK_BYTES];
static ucontext_t caller, callee;
static const workload *current_load;
static secret_step *current_step;

static void run_step(void) {
    pooling = true;
    current_step(current_load);
    pooling = false;
}

static uint64_t digest(uint64_t hash, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) hash = (hash ^ bytes[i]) * 0x100000001b3;
    return hash;
}

/* A digest of what fresh secrets leave behind. */
static uint64_t residue(size_t *stack_used) {
    fill_secrets(current_load, -1);
    static size_t unused; /* and so still painted */
    memset(stack + unused, PAINT, sizeof stack - unused);
    memset(pool, 0, pool_used);
    pool_used = 0;
    makecontext(&callee, run_step, 0);
    swapcontext(&caller, &callee);
    unused = 0;
    while (memcmp(stack + unused, stack + unused + 1, 256) == 0) unused += 256;
    *stack_used = STACK_BYTES - unused;
    return digest(digest(0, stack + unused, *stack_used), pool, pool_used);
}

static bool leaves_residue(const workload *load, secret_step *step, size_t *stack_used) {
    static uint8_t emulators_stack[1 << 16];
    sigaltstack(&(stack_t){.ss_sp = emulators_stack, .ss_size = sizeof emulators_stack}, NULL);
    current_load = load, current_step = step;
    getcontext(&callee);
    callee.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
    callee.uc_link = &caller;
    const uint64_t first = residue(stack_used);
    return residue(stack_used) != first;
}

static void check_workload(const workload *load) {
    const size_t size = gfb_element_size(load->field);
    for (size_t i = 0, used = 0; load->steps[i]; i++) {
        if (leaves_residue(load, load->steps[i], &used))
            FAIL("%s, %s: step %zu leaves something behind", load->spec, load->method, i);
        if (used > (size <= 16 ? 128 : 1024) * (size_t)1024)
            FAIL("%s, %s: step %zu takes %zu bytes of stack", load->spec, load->method, i, used);
    }
}

static void check_field(const char *spec, const char *method, size_t count) {
    const workload load = workload_open(spec, method, count);
    check_workload(&load);
    workload_close(load);
}

TEST(scratch_is_wiped_and_the_stack_is_bounded) {
    if (!sampling) for_each_workload(check_workload);
    for (size_t f = 0; sampling && f < COUNT(kernel_fields); f += emulating ? 2 : 1)
        if (!strstr(kernel_fields[f], "normal")) check_field(kernel_fields[f], "auto", 30);
    if (sampling || strcmp(backend, "scalar") == 0) return;
    check_field("ghash", "direct", 4500);
    check_field("tower128", "auto", 4500);
    check_field("b571", "auto", 600);
    if (strcmp(backend, "avx2") != 0) return;
    check_field("gf(2^1024)", "chudnovsky", 150);
    check_field("normal(gf(2^1100))", "auto", 150);
}

static void leave_on_stack(const workload *load) {
    volatile uint8_t copy[64];
    for (size_t i = 0; i < sizeof copy; i++) copy[i] = load->secrets[i];
}

static void leave_on_heap(const workload *load) {
    void *volatile copy = memcpy(new_bytes(load->bytes), load->secrets, load->bytes);
    free(copy);
}

TEST(planted_residue_is_caught) {
    const workload load = workload_open("aes", "auto", 30);
    size_t used = 0;
    assert_true(leaves_residue(&load, leave_on_stack, &used));
    assert_true(leaves_residue(&load, leave_on_heap, &used));
    workload_close(load);
}

RUN_TESTS(CASE(scratch_is_wiped_and_the_stack_is_bounded), CASE(planted_residue_is_caught))
