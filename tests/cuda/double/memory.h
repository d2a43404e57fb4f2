// Device memory. Its addresses mean nothing to the host, and it knows which bytes have been
// written.
#ifndef GFB_TESTS_MEMORY_H
#define GFB_TESTS_MEMORY_H

#include <algorithm>
#include <cstring>

#include "ptx.h"

namespace fake {

constexpr int kIllegalAddress = 700, kMisalignedAddress = 716, kLaunchFailed = 719;

struct Block {
    uint64_t start = 0;
    std::vector<uint8_t> bytes, written;
    int device = 0;

    Block() = default;
    Block(uint64_t address, size_t size) : start(address), bytes(size, 0xcd), written(size) {}

    bool holds(uint64_t address, size_t size) const {
        return address >= start && address - start <= bytes.size() &&
               size <= bytes.size() - (address - start);
    }

    uint8_t *access(uint64_t address, size_t size, bool writing) {
        if (!holds(address, size)) throw Failure(kIllegalAddress, "an access out of bounds");
        uint8_t *flags = written.data() + (address - start);
        if (writing) std::memset(flags, 1, size);
        if (!writing && std::find(flags, flags + size, 0) != flags + size)
            throw Failure(kLaunchFailed, "a read of memory that nothing has written yet");
        return bytes.data() + (address - start);
    }
};

class Memory {
  public:
    uint64_t allocate(size_t size, int device) {
        const uint64_t start = next;
        next += (size + 8191) / 4096 * 4096;
        blocks.try_emplace(start, start, size).first->second.device = device;
        return start;
    }

    bool release(uint64_t start) {
        recent = {};
        return blocks.erase(start) != 0;
    }

    Block *find(uint64_t address) {
        for (Block *block : recent)
            if (block && block->holds(address, 1)) return block;
        auto after = blocks.upper_bound(address);
        if (after == blocks.begin() || !(--after)->second.holds(address, 1)) return nullptr;
        return recent[turn++ % recent.size()] = &after->second;
    }

    uint8_t *access(uint64_t address, size_t size, bool writing) {
        Block *block = find(address);
        if (!block) throw Failure(kIllegalAddress, "an access outside device memory");
        return block->access(address, size, writing);
    }

    size_t count() const {
        return blocks.size();
    }

  private:
    std::map<uint64_t, Block> blocks;
    std::array<Block *, 4> recent{};
    size_t turn = 0;
    uint64_t next = sizeof(void *) == 8 ? uint64_t{0x0123} << 48 : 1 << 30;
};

} // namespace fake

#endif
