/* Traces x86-64 code on the CPU itself, with a signal for each instruction. */
#include <Zydis/Zydis.h>
#include <signal.h>
#include <ucontext.h>

#include "../../support/galois_trap.h"
#include "../../support/harness.h"
#include "tracer.h"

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
static volatile uint64_t digest, steps, gathers;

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
    digest = trace_mix(digest, (uint64_t)value);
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

const bool tracing_is_slow = true;

void trace_start(void) {
    sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = on_step, .sa_flags = SA_SIGINFO}, NULL);
    galois_trap_observer = observe;
    digest = steps = 0;
    flip_stepping();
}

trace trace_stop(void) {
    flip_stepping();
    assert_int_equal(gathers, 0); /* their addresses lie in vector registers */
    return (trace){digest, steps};
}
