/* While `pooling` is set, malloc() hands out the same memory in the same order, and free() does
 * nothing. So two runs differ only by their operands, and what they leave behind can be read. */
#ifndef GFB_TESTS_POOL_H
#define GFB_TESTS_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { POOL_BYTES = 48 << 20 };

extern uint8_t pool[POOL_BYTES];
extern size_t pool_used;
extern volatile bool pooling;

#endif
