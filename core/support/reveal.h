/* The one door through which something computed from secrets becomes public. */
#ifndef GFB_SUPPORT_REVEAL_H
#define GFB_SUPPORT_REVEAL_H

#include "support/compiler.h"

/* Returns bit 0. The header must name it as public. The constant-time test stands in for this
 * function, and so allows a branch on its result and on nothing else. */
bool gfb_reveal(uint64_t bit);

#endif
