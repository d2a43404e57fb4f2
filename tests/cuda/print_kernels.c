/* Prints a module that is written for one field, as the library hands it to the driver. */
#include <stdio.h>

#include "fixed_modulus.h"
#include "sliced.h"
#include "sliced_stages.h"

static gfb_status write_module(gfb_arena *arena, const char **ptx, const gfb_field *field,
                               const char *kind) {
    if (strcmp(kind, "stages") == 0) return gfb_sliced_stages_ptx(arena, ptx, field);
    if (strstr(kind, "sliced"))
        return gfb_sliced_ptx(arena, ptx, field, strcmp(kind, "sliced") != 0);
    return gfb_carryless_ptx(arena, ptx, field, strcmp(kind, "clmad") == 0);
}

int main(int argc, char **argv) {
    gfb_field *field = NULL;
    gfb_arena arena = {0};
    const char *ptx = NULL;
    const bool made = argc == 3 && gfb_field_open(&field, argv[2], NULL) == GFB_OK &&
                      write_module(&arena, &ptx, field, argv[1]) == GFB_OK && ptx;
    (void)fputs(made ? ptx
                     : "Usage: print_kernels sliced|sliced_sums|stages|carryless|clmad SPEC\n",
                made ? stdout : stderr);
    gfb_arena_free(&arena);
    gfb_field_close(field);
    return !made;
}
