// Runs a kernel's threads one after another, each from one barrier to the next.
#ifndef GFB_TESTS_INTERPRETER_H
#define GFB_TESTS_INTERPRETER_H

#include "memory.h"

namespace fake {

struct Launch {
    const Kernel *kernel;
    std::array<unsigned, 3> blocks;
    unsigned threads;
    std::vector<uint8_t> parameters;
};

// `trace` is a hash of every branch and address.
void run(const Launch &launch, Memory &memory, uint64_t &instructions, uint64_t &trace);

} // namespace fake

#endif
