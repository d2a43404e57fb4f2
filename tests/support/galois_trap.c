#include "galois_trap.h"

bool usual_costs;

void (*galois_trap_observer)(const mcontext_t *cpu);

#ifdef GFB_X86_KERNELS

#include <cpuid.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <ucontext.h>

#include "x86/cpuid.h"

/* Parts of the XSAVE area, and offsets in it. */
enum { XMM = 1, YMM_HIGH = 2, MASKS = 5, ZMM_HIGH = 6, ZMM_16_UP = 7, PARTS };
enum { XMM_OFFSET = 160, XMM_SIZE = 256, IN_USE_OFFSET = 512 };

/* The opcode map, then the opcode. */
enum {
    MULB = 0x2cf,
    PERMB = 0x28d,
    PERMI2B = 0x275,
    PERMT2B = 0x27d,
    AFFINE = 0x3ce,
    CLMUL = 0x344
};

typedef struct instruction {
    unsigned opcode, target, first, mask, immediate;
    size_t width;
    bool zeroing;
    uint8_t second[64];
} instruction;

static unsigned part_offset[PARTS], part_size[PARTS], emulated;

/* The linker's --wrap gives these two their names. */
unsigned real_features(void) __asm__("__real_gfb_x86_features");
unsigned wrapped_features(void) __asm__("__wrap_gfb_x86_features");

unsigned wrapped_features(void) {
#ifdef GFB_PORTABLE_KERNELS
    return real_features() | GFB_X86_AVX512 | GFB_X86_GFNI | GFB_X86_VPCLMUL | GFB_X86_VBMI;
#else
    const unsigned features = real_features() | emulated;
    return usual_costs ? (features | GFB_X86_SLOW_CLMUL) & ~(unsigned)GFB_X86_SPLIT_VECTORS
                       : features;
#endif
}

/* A part that is marked unused is all zeros, whatever the area holds. */
static uint8_t *saved(const mcontext_t *cpu, unsigned part) {
    uint8_t *area = (uint8_t *)cpu->fpregs;
    if (!(area[IN_USE_OFFSET] >> part & 1)) memset(area + part_offset[part], 0, part_size[part]);
    area[IN_USE_OFFSET] |= (uint8_t)(1 << part);
    return area + part_offset[part];
}

static void move_register(const mcontext_t *cpu, size_t index, uint8_t *value, bool store) {
    for (size_t at = 0; at < (part_size[ZMM_HIGH] ? 64U : 32U); at += 16) {
        uint8_t *chunk = index >= 16 ? saved(cpu, ZMM_16_UP) + 64 * (index - 16) + at
                         : at >= 32  ? saved(cpu, ZMM_HIGH) + 32 * index + at - 32
                                     : saved(cpu, at ? YMM_HIGH : XMM) + 16 * index;
        memcpy(store ? chunk : value + at, store ? value + at : chunk, 16);
    }
}

static intptr_t general_register(const mcontext_t *cpu, unsigned index) {
    static const int names[] = {REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP,
                                REG_RSI, REG_RDI, REG_R8,  REG_R9,  REG_R10, REG_R11,
                                REG_R12, REG_R13, REG_R14, REG_R15};
    return (intptr_t)cpu->gregs[names[index]];
}

/* The address that ModRM names. `extension` holds the X and B bits; `scale` multiplies a disp8. */
static const uint8_t *read_address(const mcontext_t *cpu, const uint8_t **code, unsigned modrm,
                                   unsigned extension, size_t scale, size_t immediate_bytes) {
    const unsigned mod = modrm >> 6;
    unsigned base = modrm & 7;
    uintptr_t address = 0;
    const bool relative = mod == 0 && base == 5;
    if (base == 4) {
        const unsigned sib = *(*code)++, index = (sib >> 3 & 7) | (extension & 2) << 2;
        if (index != 4) address = (uintptr_t)general_register(cpu, index) << (sib >> 6);
        base = sib & 7;
    }
    const bool baseless = mod == 0 && base == 5;
    if (!baseless) address += (uintptr_t)general_register(cpu, base | (extension & 1) << 3);
    if (mod == 1) address += (uintptr_t)(int8_t) * (*code)++ * scale;
    if (mod == 2 || baseless) {
        int32_t displacement = 0;
        memcpy(&displacement, *code, 4);
        *code += 4;
        address += (uintptr_t)displacement;
    }
    return (const uint8_t *)(relative ? address + (uintptr_t)*code + immediate_bytes : address);
}

/* Decode an EVEX or three-byte VEX instruction. Returns its end, or NULL if it is not ours. */
static const uint8_t *decode(instruction *op, const mcontext_t *cpu, const uint8_t *code) {
    const bool evex = code[0] == 0x62;
    if (!evex && code[0] != 0xc4) return NULL;
    const unsigned p0 = code[1], p1 = code[2], p2 = evex ? code[3] : 8;
    code += evex ? 4 : 3;
    *op = (instruction){.opcode = (p0 & 7) << 8 | *code++,
                        .first = (~p1 >> 3 & 15) | (~p2 & 8) << 1,
                        .mask = p2 & 7,
                        .width = (size_t)16 << (evex ? p2 >> 5 & 3 : p1 >> 2 & 1),
                        .zeroing = p2 >> 7};
    const bool wide = p1 >> 7, has_immediate = op->opcode >> 8 == 3, broadcast = p2 >> 4 & 1;
    const bool permute = op->opcode == PERMB || op->opcode == PERMI2B || op->opcode == PERMT2B;
    const bool known = wide ? op->opcode == AFFINE : op->opcode == MULB || (permute && evex);
    if ((p1 & 3) != 1 || !(known || op->opcode == CLMUL)) return NULL;
    const unsigned modrm = *code++, extension = ~p0 >> 5 & 3;
    op->target = (modrm >> 3 & 7) | (~p0 >> 4 & 8) | (evex ? ~p0 & 16 : 0);
    if (modrm >> 6 == 3) {
        move_register(cpu, (modrm & 7) | (extension & (evex ? 3 : 1)) << 3, op->second, false);
    } else {
        const size_t bytes = broadcast ? 8 : op->width;
        const uint8_t *source =
            read_address(cpu, &code, modrm, extension, evex ? bytes : 1, has_immediate);
        for (size_t at = 0; at < op->width; at += bytes) memcpy(op->second + at, source, bytes);
    }
    if (has_immediate) op->immediate = *code++;
    return code;
}

static uint8_t aes_product(unsigned x, unsigned y) {
    unsigned product = 0;
    for (int bit = 0; bit < 8; bit++, x = x << 1 ^ (x >> 7) * 0x11b) product ^= (y >> bit & 1) * x;
    return (uint8_t)product;
}

static uint8_t result_byte(const instruction *op, const uint8_t *target, const uint8_t *first,
                           size_t i) {
    const size_t last = op->width - 1;
    unsigned byte = op->immediate;
    switch (op->opcode) {
    case MULB: return aes_product(first[i], op->second[i]);
    case PERMB: return op->second[first[i] & last];
    case PERMI2B: return (target[i] & op->width ? op->second : first)[target[i] & last];
    case PERMT2B: return (first[i] & op->width ? op->second : target)[first[i] & last];
    default:
        for (size_t bit = 0; bit < 8; bit++)
            byte ^= (unsigned)__builtin_parity(op->second[(i | 7) - bit] & first[i]) << bit;
        return (uint8_t)byte;
    }
}

static void carryless_product(uint8_t *product, const uint8_t *x, const uint8_t *y) {
    uint64_t left = 0, right = 0, halves[2] = {0};
    memcpy(&left, x, 8);
    memcpy(&right, y, 8);
    for (unsigned bit = 0; bit < 64; bit++) {
        halves[0] ^= (right >> bit & 1) * (left << bit);
        halves[1] ^= (right >> bit & 1) * (left >> 1 >> (63 - bit));
    }
    memcpy(product, halves, 16);
}

static void execute(const instruction *op, const mcontext_t *cpu) {
    uint8_t target[64], first[64], result[64] = {0};
    uint64_t mask = UINT64_MAX;
    move_register(cpu, op->target, target, false);
    move_register(cpu, op->first, first, false);
    if (op->mask) memcpy(&mask, saved(cpu, MASKS) + (size_t)8 * op->mask, 8);
    if (op->opcode == CLMUL)
        for (size_t at = 0; at < op->width; at += 16)
            carryless_product(result + at, first + at + (op->immediate & 1 ? 8 : 0),
                              op->second + at + (op->immediate & 16 ? 8 : 0));
    else
        for (size_t i = 0; i < op->width; i++)
            result[i] = mask >> i & 1 ? result_byte(op, target, first, i)
                        : op->zeroing ? 0
                                      : target[i];
    move_register(cpu, op->target, result, true);
}

static void on_illegal_instruction(int number, siginfo_t *info, void *context) {
    (void)info;
    mcontext_t *cpu = &((ucontext_t *)context)->uc_mcontext;
    const greg_t start = cpu->gregs[REG_RIP];
    instruction op;
    for (const uint8_t *end; (end = decode(&op, cpu, (const uint8_t *)cpu->gregs[REG_RIP]));) {
        execute(&op, cpu);
        cpu->gregs[REG_RIP] = (greg_t)end;
        if (galois_trap_observer) galois_trap_observer(cpu);
    }
    if (cpu->gregs[REG_RIP] == start) (void)signal(number, SIG_DFL);
}

bool galois_trap_needed(void) {
    return real_features() & GFB_X86_AVX2 && ~real_features() & (GFB_X86_GFNI | GFB_X86_VPCLMUL);
}

void galois_trap_enable(void) {
    if (!galois_trap_needed()) return;
    part_offset[XMM] = XMM_OFFSET;
    part_size[XMM] = XMM_SIZE;
    for (unsigned part = YMM_HIGH; part < (real_features() & GFB_X86_AVX512 ? PARTS : MASKS);
         part++) {
        unsigned ecx = 0, edx = 0;
        __cpuid_count(0xd, part, part_size[part], part_offset[part], ecx, edx);
    }
    struct sigaction action = {.sa_sigaction = on_illegal_instruction,
                               .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGILL, &action, NULL);
    emulated = GFB_X86_GFNI | GFB_X86_VPCLMUL | GFB_X86_VBMI;
}

#else

bool galois_trap_needed(void) {
    return false;
}

void galois_trap_enable(void) {}

#endif
