/* Prints the bit-sliced kernel of a field, as the library hands it to the driver. */
#include <stdio.h>

#include "sliced.h"

int main(int argc, char **argv) {
    gfb_field *field = NULL;
    gfb_arena arena = {0};
    const char *ptx = NULL;
    const bool made = argc == 2 && gfb_field_open(&field, argv[1], NULL) == GFB_OK &&
                      gfb_sliced_ptx(&arena, &ptx, field) == GFB_OK && ptx;
    (void)fputs(made ? ptx : "Usage: print_sliced SPEC, for m up to 64\n", made ? stdout : stderr);
    gfb_arena_free(&arena);
    gfb_field_close(field);
    return !made;
}
