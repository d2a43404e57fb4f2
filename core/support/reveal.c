#include "support/reveal.h"

bool gfb_reveal(uint64_t bit) {
    return bit & 1;
}
