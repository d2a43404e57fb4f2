#include "interpreter.h"

#include <bitset>

namespace fake {

namespace {

uint64_t low_bits(uint64_t value, uint64_t bits) {
    return bits >= 64 ? value : value & ((uint64_t{1} << bits) - 1);
}

uint64_t extend(uint64_t value, unsigned bits, bool is_signed) {
    const uint64_t sign = is_signed ? uint64_t{1} << (bits - 1) : 0;
    return (low_bits(value, bits) ^ sign) - sign;
}

bool less(const Instruction &in, uint64_t a, uint64_t b) {
    const uint64_t flip = in.is_signed ? uint64_t{1} << 63 : 0;
    return (extend(a, in.bits, in.is_signed) ^ flip) < (extend(b, in.bits, in.is_signed) ^ flip);
}

bool compare(const Instruction &in, uint64_t a, uint64_t b) {
    switch (in.variant) {
    case Variant::eq: return low_bits(a ^ b, in.bits) == 0;
    case Variant::ne: return low_bits(a ^ b, in.bits) != 0;
    case Variant::lt: return less(in, a, b);
    case Variant::le: return !less(in, b, a);
    case Variant::gt: return less(in, b, a);
    default: return !less(in, a, b);
    }
}

uint64_t multiply(const Instruction &in, uint64_t a, uint64_t b) {
    const uint64_t product = extend(a, in.bits, in.is_signed) * extend(b, in.bits, in.is_signed);
    if (in.variant == Variant::hi && in.bits == 64) throw Failure(kLaunchFailed, "a 64-bit mul.hi");
    return in.variant == Variant::hi ? product >> in.bits : product;
}

uint64_t look_up_bits(uint64_t a, uint64_t b, uint64_t c, uint64_t table) {
    const auto entry = [table](unsigned index) { return 0 - (table >> index & 1); };
    const auto pair = [&](unsigned index) { return (c & entry(index + 1)) | (~c & entry(index)); };
    return (a & ((b & pair(6)) | (~b & pair(4)))) | (~a & ((b & pair(2)) | (~b & pair(0))));
}

uint64_t permute(uint64_t bytes, uint64_t selectors) {
    uint64_t result = 0;
    for (unsigned i = 0; i < 4; i++, selectors >>= 4) {
        const uint64_t byte = bytes >> 8 * (selectors & 7) & 0xff;
        result |= (selectors & 8 ? (byte >> 7) * 0xff : byte) << 8 * i;
    }
    return result;
}

uint64_t bit_by_bit(const Instruction &in, uint64_t a, uint64_t b) {
    uint64_t result = 0;
    for (unsigned i = 0; i < in.bits; i++)
        if (a >> i & 1)
            result ^= in.op == Op::brev           ? uint64_t{1} << (in.bits - 1 - i)
                      : in.variant == Variant::lo ? b << i
                                                  : b >> 1 >> (63 - i);
    return result;
}

uint64_t divide(const Instruction &in, uint64_t a, uint64_t b) {
    a = low_bits(a, in.bits), b = low_bits(b, in.bits);
    if (!b || in.is_signed) throw Failure(kLaunchFailed, "a division that is signed, or by zero");
    return in.op == Op::div ? a / b : a % b;
}

// Bits of a register above its type's width are left as they fall, and ignored when it is read.
uint64_t compute(const Instruction &in, const uint64_t *registers) {
    const uint64_t a = registers[in.operands[1]], b = registers[in.operands[2]],
                   c = registers[in.operands[3]];
    const uint64_t distance = low_bits(b, 32);
    switch (in.op) {
    case Op::mov: return a;
    case Op::pack: return low_bits(a, in.bits / 2U) | b << in.bits / 2;
    case Op::cvt: return extend(a, in.source_bits, in.source_signed);
    case Op::add: return a + b;
    case Op::sub: return a - b;
    case Op::mul: return multiply(in, a, b);
    case Op::mad: return multiply(in, a, b) + c;
    case Op::div:
    case Op::rem: return divide(in, a, b);
    case Op::neg: return 0 - a;
    case Op::min: return less(in, a, b) ? a : b;
    case Op::max: return less(in, a, b) ? b : a;
    case Op::bit_and: return a & b;
    case Op::bit_or: return a | b;
    case Op::bit_xor: return a ^ b;
    case Op::bit_not: return ~a;
    case Op::lop3: return look_up_bits(a, b, c, registers[in.operands[4]]);
    case Op::shl: return distance >= in.bits ? 0 : a << distance;
    case Op::shr:
        if (distance >= in.bits) return in.is_signed ? 0 - (a >> (in.bits - 1) & 1) : 0;
        return extend(low_bits(a, in.bits) >> distance, in.bits - static_cast<unsigned>(distance),
                      in.is_signed);
    case Op::shf:
        return (b << 32 | low_bits(a, 32)) >> (in.variant == Variant::left ? 32 - c % 32 : c % 32);
    case Op::prmt: return permute(b << 32 | low_bits(a, 32), c);
    case Op::brev: return bit_by_bit(in, a, 0);
    case Op::clmad: return bit_by_bit(in, a, b) ^ c;
    case Op::bfe:
        if (!(c & 0xff) || (b & 0xff) + (c & 0xff) > in.bits)
            throw Failure(kLaunchFailed, "a bit field that is empty or past the end");
        return extend(a >> (b & 0xff), c & 0xff, in.is_signed);
    case Op::bfi:
        return b ^ ((b ^ a << (c & 63)) & low_bits(~uint64_t{0}, registers[in.operands[4]] & 0xff)
                                              << (c & 63));
    case Op::setp: return compare(in, a, b);
    default: return c & 1 ? a : b;
    }
}

struct Thread {
    std::vector<uint64_t> registers;
    Block local;
    size_t next = 0;
    bool finished = false;
};

constexpr unsigned kWarp = 32;

// From "Matrix Fragments for mma.m16n8k256" and "mma.m16n8k32" in the PTX manual. With groupID =
// lane / 4 and threadID_in_group = lane % 4, register i of A holds row groupID + 8·(i % 2),
// register i of B column groupID, and each takes word threadID_in_group of one half of k. Register
// i of C is row groupID + 8·(i / 2) and column 2·threadID_in_group + i % 2.
void multiply_fragments(Thread *warp, const Fragments &at, unsigned item_bits) {
    std::array<std::array<uint32_t, 8>, 16> rows{};
    std::array<std::array<uint32_t, 8>, 8> cols{};
    for (unsigned lane = 0; lane < kWarp; lane++)
        for (unsigned i = 0; i < 4; i++) {
            const auto word = [&](uint32_t slot) {
                return static_cast<uint32_t>(warp[lane].registers[slot]);
            };
            rows[lane / 4 + 8 * (i % 2)][4 * (i / 2) + lane % 4] = word(at.a[i]);
            cols[lane / 4][4 * (i / 2) + lane % 4] = word(at.b[i / 2]);
        }
    for (unsigned lane = 0; lane < kWarp; lane++) {
        std::array<uint64_t, 4> sums{};
        for (unsigned i = 0; i < 4; i++) {
            const auto &row = rows[lane / 4 + 8 * (i / 2)], &col = cols[2 * (lane % 4) + i % 2];
            sums[i] = warp[lane].registers[at.c[i]];
            for (unsigned k = 0; item_bits == 1 && k < 8; k++)
                if (row[k] & col[k]) sums[i] += std::bitset<32>(row[k] & col[k]).count();
            for (unsigned k = 0; item_bits == 8 && k < 32; k++)
                sums[i] +=
                    uint64_t{row[k / 4] >> 8 * (k % 4) & 0xff} * (col[k / 4] >> 8 * (k % 4) & 0xff);
        }
        for (unsigned i = 0; i < 4; i++) warp[lane].registers[at.d[i]] = sums[i];
    }
}

class BlockRun {
  public:
    BlockRun(const Launch &launched, Memory &device_memory, uint64_t &instruction_count,
             uint64_t &trace_hash)
        : launch(launched), kernel(*launch.kernel), memory(device_memory),
          instructions(instruction_count), trace(trace_hash),
          parameters(window_of(Space::param), launch.parameters.size()),
          threads(kernel.has_barrier ? launch.threads : 1) {
        std::copy(launch.parameters.begin(), launch.parameters.end(),
                  parameters.access(parameters.start, launch.parameters.size(), true));
    }

    void run(unsigned x, unsigned y, unsigned z) {
        shared = Block(0, kernel.shared_size);
        for (size_t waiting = 1, round = 0; waiting; round++) {
            touched.assign(kernel.shared_size, {});
            waiting = 0;
            for (running = 0; running < launch.threads; running++) {
                Thread &thread = threads[running % threads.size()];
                if (!round) start(thread, x, y, z);
                run_to_barrier(thread);
                if (running % kWarp == kWarp - 1 && !kernel.fragments.empty())
                    run_warp(running + 1 - kWarp);
                waiting += kernel.fragments.empty() && !thread.finished;
            }
            const auto elsewhere = [this](const Thread &thread) {
                return thread.next != threads[0].next || thread.finished;
            };
            if (waiting && std::any_of(threads.begin(), threads.end(), elsewhere))
                throw Failure(kLaunchFailed, "a barrier that not all threads reach");
        }
    }

  private:
    static constexpr int kNobody = -1, kSeveral = -2;
    struct Touch { // of a shared byte, since the last barrier
        int writer = kNobody, reader = kNobody;
    };

    const Launch &launch;
    const Kernel &kernel;
    Memory &memory;
    uint64_t &instructions, &trace;
    Block parameters, shared;
    std::vector<Thread> threads;
    std::vector<Touch> touched;
    unsigned running = 0;

    void start(Thread &thread, unsigned x, unsigned y, unsigned z) const {
        // Poisoning all the registers is slow, so only a block's first thread has that done.
        if (thread.registers.empty() || running == 0) thread.registers = kernel.registers;
        thread.local = Block(window_of(Space::local), kernel.local_size);
        thread.next = 0;
        thread.finished = false;
        const uint64_t specials[] = {running, launch.threads, x, y, z, launch.blocks[0]};
        std::copy(std::begin(specials), std::end(specials), thread.registers.begin() + kThread);
    }

    // Its threads have reached their first mma. Such kernels have no other barrier.
    void run_warp(unsigned first) {
        Thread *warp = &threads[first];
        const auto elsewhere = [warp](const Thread &thread) {
            return warp->finished ? !thread.finished : thread.next != warp->next;
        };
        while (!std::any_of(warp, warp + kWarp, elsewhere)) {
            if (warp->finished) return;
            const Instruction &in = kernel.code[warp->next - 1];
            if (in.op != Op::mma) break;
            multiply_fragments(warp, kernel.fragments[static_cast<size_t>(in.offset)],
                               in.source_bits);
            for (unsigned lane = 0; lane < kWarp; lane++) run_to_barrier(warp[lane]);
        }
        throw Failure(kLaunchFailed, "an mma that not all of a warp reaches");
    }

    void note(uint64_t event) {
        trace = (trace ^ event) * 0x9e3779b97f4a7c15 + (trace >> 29);
    }

    uint8_t *access_shared(uint64_t address, size_t size, bool writing) {
        const int self = static_cast<int>(running);
        if (!shared.holds(address, size))
            throw Failure(kIllegalAddress, "a shared access out of bounds");
        for (size_t at = address; at < address + size; at++) {
            Touch &touch = touched[at];
            if ((touch.writer != kNobody && touch.writer != self) ||
                (writing && touch.reader != kNobody && touch.reader != self))
                throw Failure(kLaunchFailed, "a race on shared memory");
            (writing ? touch.writer : touch.reader) =
                writing || touch.reader == kNobody || touch.reader == self ? self : kSeveral;
        }
        return shared.access(address, size, writing);
    }

    uint8_t *access(Thread &thread, const Instruction &in, bool writing) {
        const size_t size = in.bits / 8U * in.vector;
        uint64_t address = thread.registers[in.operands[4]] + static_cast<uint64_t>(in.offset);
        if (in.space == Space::shared) address = low_bits(address, 32);
        note(address);
        if (address % size) throw Failure(kMisalignedAddress, "a misaligned access");
        if (in.space == Space::shared) return access_shared(address, size, writing);
        if (in.space == Space::param) return parameters.access(address, size, false);
        if (in.space == Space::local ||
            (in.space == Space::generic && address >= thread.local.start))
            return thread.local.access(
                address, size, true); // compilers do read such words early, and discard them
        return memory.access(address, size, writing);
    }

    void move(Thread &thread, const Instruction &in) {
        const size_t size = in.bits / 8U;
        uint8_t *bytes = access(thread, in, in.op == Op::st);
        for (size_t i = 0; i < in.vector; i++, bytes += size) {
            uint64_t &value = thread.registers[in.operands[i]], loaded = 0;
            if (in.op == Op::st) {
                std::memcpy(bytes, &value, size);
                continue;
            }
            std::memcpy(&loaded, bytes, size);
            if (in.op == Op::atom_min && thread.registers[in.operands[1]] < loaded)
                std::memcpy(bytes, &thread.registers[in.operands[1]], size);
            value = extend(loaded, in.bits, in.is_signed);
        }
    }

    void run_to_barrier(Thread &thread) {
        uint64_t *registers = thread.registers.data(), count = 0;
        for (const Instruction *in = &kernel.code[thread.next];; in++) {
            count++;
            if ((registers[in->guard] & 1) == in->negated) {
                note(count);
            } else if (in->op >= Op::ld && in->op <= Op::atom_min) {
                move(thread, *in);
            } else if (in->op == Op::bra) {
                in = kernel.code.data() + in->offset - 1;
            } else if (in->op == Op::unpack) {
                const uint64_t whole = registers[in->operands[2]];
                registers[in->operands[0]] = whole,
                registers[in->operands[1]] = whole >> in->bits / 2;
            } else if (in->op < Op::ld) {
                registers[in->operands[0]] = compute(*in, registers);
            } else {
                thread.next = static_cast<size_t>(in + 1 - kernel.code.data());
                thread.finished = in->op == Op::ret;
                instructions += count;
                return note(count);
            }
        }
    }
};

} // namespace

void run(const Launch &launch, Memory &memory, uint64_t &instructions, uint64_t &trace) {
    BlockRun block(launch, memory, instructions, trace);
    for (unsigned z = 0; z < launch.blocks[2]; z++)
        for (unsigned y = 0; y < launch.blocks[1]; y++)
            for (unsigned x = launch.blocks[0]; x--;) block.run(x, y, z); // no order is promised
}

} // namespace fake
