/* Constant time where valgrind cannot go: single-step the x86-64 kernels, and compare the sequence
 * of instructions and of the addresses that they touch from one set of secrets to another. */
#include <Zydis/Zydis.h>
#include <signal.h>
#include <ucontext.h>

#include "../support/galois_trap.h"
#include "pool.h"
#include "workload.h"

enum { TRAP_FLAG = 0x100, CACHED = 1 << 16 };

/* The registers that an instruction's addresses are made of, as a mask over `numbered`. */
typedef struct decoded {
    greg_t address;
    unsigned registers;
    bool gathers;
} decoded;

static const int numbered[16] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP,
                                 REG_RSI, REG_RDI, REG_R8,  REG_R9,  REG_R10, REG_R11,
                                 REG_R12, REG_R13, REG_R14, REG_R15};
static decoded cache[CACHED];
static volatile uint64_t trace, steps, gathers;

static decoded decode(greg_t address) {
    ZydisDecoder decoder;
    ZydisDecodedInstruction instruction;
    ZydisDecodedOperand operands[ZYDIS_MAX_OPERAND_COUNT];
    decoded found = {.address = address};
    ZydisDecoderInit(&decoder, ZYDIS_MACHINE_MODE_LONG_64, ZYDIS_STACK_WIDTH_64);
    if (!ZYAN_SUCCESS(
            ZydisDecoderDecodeFull(&decoder, (const void *)address, 15, &instruction, operands)))
        abort();
    for (size_t i = 0; i < instruction.operand_count && instruction.mnemonic != ZYDIS_MNEMONIC_NOP;
         i++) {
        if (operands[i].type != ZYDIS_OPERAND_TYPE_MEMORY ||
            operands[i].mem.type == ZYDIS_MEMOP_TYPE_AGEN)
            continue;
        const ZydisRegister parts[] = {operands[i].mem.base, operands[i].mem.index};
        for (size_t p = 0; p < COUNT(parts); p++)
            if (parts[p] >= ZYDIS_REGISTER_RAX && parts[p] <= ZYDIS_REGISTER_R15)
                found.registers |= 1U << (parts[p] - ZYDIS_REGISTER_RAX);
        found.gathers |= operands[i].mem.type == ZYDIS_MEMOP_TYPE_VSIB;
    }
    return found;
}

static void note(greg_t value) {
    trace = (trace ^ (uint64_t)value) * 0x9e3779b97f4a7c15 + (trace >> 29);
}

/* The instruction that is about to run. */
static void observe(const mcontext_t *cpu) {
    const greg_t address = cpu->gregs[REG_RIP];
    if (!(cpu->gregs[REG_EFL] & TRAP_FLAG)) return;
    decoded *known = &cache[address % CACHED];
    if (known->address != address) *known = decode(address);
    note(address);
    for (size_t i = 0; i < COUNT(numbered); i++)
        if (known->registers >> i & 1) note(cpu->gregs[numbered[i]]);
    steps++;
    gathers += known->gathers;
}

static void on_step(int number, siginfo_t *info, void *context) {
    (void)number, (void)info;
    observe(&((ucontext_t *)context)->uc_mcontext);
}

__attribute__((noinline)) static void flip_stepping(void) {
    __asm__ volatile("pushfq\n xorq %0, (%%rsp)\n popfq" : : "i"(TRAP_FLAG) : "memory", "cc");
}

__attribute__((noinline)) static uint64_t trace_of(const workload *load, secret_step *step,
                                                   int secrets) {
    sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = on_step, .sa_flags = SA_SIGINFO}, NULL);
    galois_trap_observer = observe;
    fill_secrets(load, secrets);
    trace = pool_used = 0;
    pooling = true;
    flip_stepping();
    step(load);
    flip_stepping();
    pooling = false;
    return trace;
}

static bool leaks(const workload *load, secret_step *step, int first, int second) {
    uint64_t traces[2];
    for (volatile size_t i = 0; i < 2; i++) traces[i] = trace_of(load, step, i ? second : first);
    return traces[0] != traces[1];
}

TEST(traces_do_not_depend_on_secrets) {
    static const char *const cases[][2] = {
        {"gf(2^4)", "auto"},        {"rs", "auto"},         {"gf(2^13)", "auto"},
        {"gf(2^32)", "chudnovsky"}, {"gf(2^61)", "direct"}, {"paper-16-13", "auto"},
        {"ghash", "direct"},        {"b163", "direct"},     {"gf(2^72)", "chudnovsky"},
        {"b283", "direct"},         {"gf(2^65)", "direct"}};
    for (size_t c = 0; c < COUNT(cases); c++) {
        const workload load = workload_open(cases[c][0], cases[c][1],
                                            c == 1  ? 1300
                                            : c < 3 ? 150
                                                    : 30);
        for (size_t i = 0; secret_steps[i]; i++) {
            /* Long chains of products repeat kernels that the other steps have traced. */
            const bool chain = i >= 4 && i <= 6;
            if (chain && (c == 3 || c > 6)) continue;
            if (leaks(&load, secret_steps[i], 0, -1))
                FAIL("%s, %s: step %zu leaks", cases[c][0], cases[c][1], i);
        }
        workload_close(load);
    }
    printf("Compared %llu steps\n", (unsigned long long)steps / 2);
    assert_int_equal(gathers, 0);
}

TEST(planted_leaks_are_caught) {
    const workload load = workload_open("aes", "auto", 30);
    assert_true(leaks(&load, leak_by_branch, 0, 1));
    assert_true(leaks(&load, leak_by_address, 0, 1));
    workload_close(load);
}

RUN_TESTS(CASE(traces_do_not_depend_on_secrets), CASE(planted_leaks_are_caught))
