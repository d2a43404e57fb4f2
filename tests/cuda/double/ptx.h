// The PTX that gfbatch ships, parsed. Anything outside that subset is refused.
#ifndef GFB_TESTS_PTX_H
#define GFB_TESTS_PTX_H

#include <array>
#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace fake {

// What a real driver would return. `strict` marks what it might let pass, or punish only at random.
struct Failure : std::runtime_error {
    int code;
    bool strict;
    Failure(int result, const std::string &why, bool is_strict = true)
        : std::runtime_error(why), code(result), strict(is_strict) {}
};

enum class Op : uint8_t {
    mov,
    pack,
    unpack,
    cvt,
    add,
    sub,
    mul,
    mad,
    div,
    rem,
    neg,
    min,
    max,
    bit_and,
    bit_or,
    bit_xor,
    bit_not,
    lop3,
    shl,
    shr,
    shf,
    prmt,
    brev,
    bfe,
    bfi,
    clmad,
    setp,
    selp,
    ld,
    st,
    atom_min,
    bra,
    bar,
    mma,
    ret
};

enum class Space : uint8_t { generic, global, shared, local, param };

enum class Variant : uint8_t { none, lo, hi, wide, eq, ne, lt, le, gt, ge, left, right };

// Each space but global has a window of its own in the one address space.
constexpr uint64_t window_of(Space space) {
    return uint64_t{0xf0U + static_cast<unsigned>(space)} << 56;
}

// Operands index a thread's registers, where constants and special registers also live.
struct Instruction {
    Op op = Op::ret;
    Space space = Space::generic;
    Variant variant = Variant::none;
    bool is_signed = false, source_signed = false, negated = false;
    uint8_t bits = 0, source_bits = 0, vector = 1;
    uint32_t guard = 1; // the register that holds 1
    std::array<uint32_t, 5> operands{};
    int64_t offset = 0; // from an address; for a branch, its target; for mma, its fragments
};

enum Special : uint32_t {
    kZero,
    kOne,
    kThread,
    kThreads,
    kBlockX,
    kBlockY,
    kBlockZ,
    kBlocks,
    kSpecials
};

// The registers of one thread's share of D = A·B + C.
struct Fragments {
    std::array<uint32_t, 4> d, a;
    std::array<uint32_t, 2> b;
    std::array<uint32_t, 4> c;
};

struct Kernel {
    std::string name;
    std::vector<Instruction> code;
    std::vector<Fragments> fragments;
    std::vector<uint64_t> registers; // as a thread starts
    size_t parameter_size = 0, local_size = 0, shared_size = 0;
    unsigned most_threads = 1024;
    bool has_barrier = false; // or an mma, at which a warp meets
};

struct Module {
    unsigned version = 0, target = 0; // 63 for .version 6.3; 75 for sm_75
    std::map<std::string, Kernel> kernels;
};

Module parse(const std::string &text);

} // namespace fake

#endif
