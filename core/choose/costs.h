/* The cost model: rough cycles, from which "auto" and the threads choose. Only ratios matter, and
 * a poor figure costs speed, never a wrong result. matrix_costs.h adds matrix products. */
#ifndef GFB_CHOOSE_COSTS_H
#define GFB_CHOOSE_COSTS_H

#include "kernels/backend.h"

/* A back end's cycles for one element. */
typedef struct gfb_costs {
    const gfb_backend *backend;
    double cell;        /* to pass through one cell of a public map */
    double secret_cell; /* likewise, in a matrix product */
    double lane;        /* a product in one lane */
    double round;       /* one round of turning one byte to or from planes */
    double clmul;       /* a carry-less product of two words */
    double word;        /* all else that such a product does to one word */
    double bit;         /* one bit of a gfb_bit_map, into one word */
    bool small_stack;   /* no choice may take more than GFB_SMALL_STACK */
} gfb_costs;

gfb_costs gfb_costs_of(const gfb_backend *backend, bool small_stack);

/* Cycles that hardly depend on the back end. */
#define GFB_CALL_CYCLES 12.0      /* to enter a kernel, load its constants and leave */
#define GFB_PADDING_CYCLES 30.0   /* to copy less than a grain in and out, and wipe it */
#define GFB_WIPED_PER_CYCLE 16.0  /* bytes */
#define GFB_STREAMING_CYCLES 0.15 /* to read and write a byte in the second cache */

/* One call of a routine, or of whichever shorter one takes this count. */
double gfb_call_cycles(const gfb_routine *routine, size_t count);

/* ---- For one element ---- */

/* Carry-less: a term of an unreduced sum; a whole product; a square. */
double gfb_term_cycles(const gfb_costs *costs, const gfb_modulus *modulus);
double gfb_product_cycles(const gfb_costs *costs, const gfb_modulus *modulus);
double gfb_square_cycles(const gfb_costs *costs, const gfb_modulus *modulus);

/* An unreduced product in a tower over gf(2^4). */
double gfb_convolution_cycles(const gfb_costs *costs);

/* To or from planes; through a map between planes; both ways and the map. */
double gfb_transpose_cycles(const gfb_costs *costs, size_t size);
double gfb_map_cycles(const gfb_costs *costs, const gfb_map *map);
double gfb_transform_cycles(const gfb_costs *costs, const gfb_transform *transform);

double gfb_bit_map_cycles(const gfb_costs *costs, size_t input_bits, size_t output_bits);

/* A product or a term by a plan of this many lanes, and the lanes of a field's line plan. */
double gfb_plan_cycles(const gfb_costs *costs, size_t degree, size_t lanes, bool summing);
size_t gfb_line_lanes(size_t degree);

/* ---- For one call ---- */

/* A kernel that works through this much scratch, a block at a time. */
double gfb_block_overhead(size_t scratch);

#endif
