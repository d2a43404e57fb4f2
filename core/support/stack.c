#include "support/stack.h"

__attribute__((noinline)) uintptr_t gfb_address_below(void) {
    uintptr_t address = (uintptr_t)__builtin_frame_address(0);
    __asm__ volatile("" : "+r"(address)); /* so that no two calls are merged */
    return address;
}
