/* What a call leaves on the stack and in freed memory does not depend on its operands. */
#include <signal.h>
#include <ucontext.h>

#include "../support/fields.h"
#include "pool.h"
#include "workload.h"

enum { STACK_BYTES = 2 << 20, PAINT = 0x5a };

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
    memset(stack, PAINT, sizeof stack);
    memset(pool, 0, pool_used);
    pool_used = 0;
    makecontext(&callee, run_step, 0);
    swapcontext(&caller, &callee);
    size_t unused = 0;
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

static void check_field(const char *spec, const char *method) {
    gfb_field *served = open_if_served(spec, method);
    const size_t size = gfb_element_size(served);
    gfb_field_close(served);
    if (!size) return;
    const workload load = workload_open(spec, method,
                                        sampling     ? 30
                                        : size <= 16 ? 70000 / size + 1
                                                     : 600);
    for (size_t i = 0, used = 0; secret_steps[i]; i++) {
        if (leaves_residue(&load, secret_steps[i], &used))
            FAIL("%s, %s: step %zu leaves something behind", spec, method, i);
        if (used > (size <= 16 ? 128 : 1024) * (size_t)1024)
            FAIL("%s, %s: step %zu takes %zu bytes of stack", spec, method, i, used);
    }
    workload_close(load);
}

TEST(scratch_is_wiped_and_the_stack_is_bounded) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        if (sampling && strstr(kernel_fields[f], "normal")) continue;
        check_field(kernel_fields[f], "auto");
        if (!sampling) check_field(kernel_fields[f], f % 2 ? "chudnovsky" : "direct");
    }
    if (sampling || strcmp(backend, "avx2") != 0) return;
    check_field("gf(2^1024)", "chudnovsky");
    check_field("normal(gf(2^2048))", "auto");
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
