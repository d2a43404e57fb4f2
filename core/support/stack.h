/* Scratch on the stack, and wiping just what a call has used.
 *
 * A function that may leave a secret on the stack returns a floor: an address at or below all that
 * it and its callees wrote there. Whoever started the work then wipes from the floor up to its own
 * frame. That covers scratch and spilled registers alike, and costs nothing if there were none. */
#ifndef GFB_SUPPORT_STACK_H
#define GFB_SUPPORT_STACK_H

#include "support/compiler.h"

typedef uintptr_t gfb_floor;

/* With the method "auto", a call's scratch on the stack stays within this, which leaves room for
 * its frames on a thread of 64 KiB. Other methods take what makes them fastest. */
enum { GFB_SMALL_STACK = 42 << 10 };

#define GFB_NOTHING_TO_WIPE UINTPTR_MAX

/* The build defines GFB_NO_RED_ZONE where no function writes below the stack pointer. */
#if defined(GFB_NO_RED_ZONE) && defined(__x86_64__)
register uintptr_t gfb_stack_register __asm__("rsp");
#define GFB_READ_STACK_POINTER "mov %%rsp, %0"
enum { GFB_RETURN_ADDRESS = 8, GFB_BELOW_POINTER = 0 };
#elif defined(GFB_NO_RED_ZONE) && defined(__aarch64__)
register uintptr_t gfb_stack_register __asm__("sp");
#define GFB_READ_STACK_POINTER "mov %0, sp"
enum { GFB_RETURN_ADDRESS = 0, GFB_BELOW_POINTER = 0 };
#else
enum { GFB_RETURN_ADDRESS = 0, GFB_BELOW_POINTER = 512 };
#endif

/* Without inlining, a kernel's small helpers have frames of their own. */
#if defined(GFB_UNSPECIALISED) || !defined(__OPTIMIZE__)
enum { GFB_HELPER_FRAMES = 16384 };
#else
enum { GFB_HELPER_FRAMES = 0 };
#endif

/* An address just below the caller's frame. */
uintptr_t gfb_address_below(void);

GFB_INLINE uintptr_t gfb_stack_pointer(void) {
    uintptr_t pointer = 0;
#ifdef GFB_READ_STACK_POINTER
    /* The unused input keeps this between the making of the frame and its removal. */
    __asm__ volatile(GFB_READ_STACK_POINTER : "=r"(pointer) : "r"(gfb_stack_register));
#else
    pointer = gfb_address_below();
    __asm__ volatile("" : "+r"(pointer)); /* so that it is no tail call */
#endif
    return pointer;
}

/* The floor of the calling function, if its callees take at most `below` bytes. */
GFB_INLINE gfb_floor gfb_floor_here(size_t below) {
    return gfb_stack_pointer() - below - GFB_BELOW_POINTER - GFB_HELPER_FRAMES;
}

GFB_INLINE void gfb_lower(gfb_floor *floor, gfb_floor other) {
    if (other < *floor) *floor = other;
}

/* Hides a constant, so that an array of that size is not moved into a fixed frame. */
GFB_INLINE size_t gfb_unknown_size(size_t bytes) {
    __asm__("" : "+r"(bytes));
    return bytes;
}

/* Declare `name`, `bytes` of stack aligned to 64. It lies above the floor of any later callee. */
#define GFB_SCRATCH(name, bytes)                                                                   \
    uint8_t name##_storage[gfb_unknown_size((bytes) + 64)];                                        \
    uint8_t *const name = name##_storage + (0 - (uintptr_t)name##_storage) % 64

/* Wipe from `floor` up to the caller's own frame, by claiming that part of the stack again. */
GFB_INLINE void gfb_wipe_stack(gfb_floor floor) {
    const uintptr_t top = gfb_stack_pointer();
    if (floor >= top - GFB_RETURN_ADDRESS) return;
    /* A frame's own outgoing arguments may lie below such an array, so it takes a little more. */
    uint8_t used[(top - floor + 48 + GFB_BELOW_POINTER) & ~(size_t)15];
    gfb_wipe(used, sizeof used);
}

#endif
