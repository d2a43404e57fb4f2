/* The table of kernels, and the data that they run. Kernels trust their arguments.
 *
 * Linear maps work on blocks of GFB_BLOCK elements held as aligned planes: plane b is byte b of
 * each element. A map reads its input as digits, which are nibbles for GFB_SHUFFLE and bytes
 * otherwise. */
#ifndef GFB_KERNELS_BACKEND_H
#define GFB_KERNELS_BACKEND_H

#include "plan/lanes.h"

#define GFB_BLOCK ((size_t)128)

enum {
    GFB_MAX_CHOICES = 16,
    GFB_MAX_SHIFTS = 5,
    GFB_DIRECT_GRAIN = 8,        /* carry-less kernels take multiples of this many elements */
    GFB_REGISTER_TRANSFORM = 8,  /* the largest element that transform_small() takes */
    GFB_ROW_PANEL = 4,           /* the most outputs that map_rows() takes */
    GFB_KERNEL_PLANES = 16,      /* scratch planes that any kernel may use beyond its data */
    GFB_MAX_SCRATCH = 240 * 1024 /* it lies on the stack */
};

/* A cell takes one input digit to one output byte. For GFB_SHUFFLE it is a table of 16 bytes.
 * Otherwise it is a little-endian word whose byte 7-r selects the input bits of output bit r.
 * Cells lie in panels of `panel` outputs (fewer in the last), and there input by input. */
typedef struct gfb_map {
    size_t inputs;  /* digits */
    size_t outputs; /* bytes */
    size_t panel;
    uint8_t *cells;
} gfb_map;

/* Where one output's cells lie, counted in cells: input i has `first + i·step`. */
typedef struct gfb_cell_run {
    size_t first, step;
} gfb_cell_run;

static inline gfb_cell_run gfb_cells_of(const gfb_map *map, size_t output) {
    const size_t start = output - output % map->panel;
    return (gfb_cell_run){start * map->inputs + output - start,
                          gfb_min(map->panel, map->outputs - start)};
}

/* Planes that lie `pitch` bytes apart, at any alignment. */
typedef struct gfb_planes {
    uint8_t *start;
    size_t pitch;
} gfb_planes;

static inline uint8_t *gfb_plane(gfb_planes planes, size_t index) {
    return planes.start + index * planes.pitch;
}

/* A map between arrays of elements. */
typedef struct gfb_transform {
    size_t size;
    gfb_map map;
} gfb_transform;

/* A gfb_lane_plan, compiled. For GFB_SHUFFLE, the decoder reads paired lanes as logarithms. */
typedef struct gfb_lanes {
    size_t size, degree; /* of an element */
    size_t full, paired;
    size_t lane_bits; /* in use: the last paired lane may be half empty */
    gfb_map encode[2], decode;
    uint64_t conjugate, cross; /* GFB_AFFINE cells: β becomes β+1; u0 + u1·β becomes u1·β */
} gfb_lanes;

/* A binary modulus f of degree m, scaled to F = f·t^shift = t^(64·words) + tail. */
typedef struct gfb_modulus {
    size_t size, words;
    unsigned shift, bit_order;
    uint64_t tail[GFB_MAX_WORDS];
    uint32_t nonzero;    /* bit j: tail[j] is not zero */
    uint64_t reciprocal; /* floor(t^128 / (t^64 + tail[words-1])) - t^64 */
    /* For two words, if scaling spreads f's lower terms over both, and they lie below t^(m/2):
     * those terms as they stand. Otherwise 0. */
    uint64_t short_tail;
    /* For one word, if f and its reciprocal are both sparse: how many shifts make a product by
     * each, which is odd, and how far up and down they go. Otherwise term_count is 0. */
    unsigned term_count, up[GFB_MAX_SHIFTS], down[GFB_MAX_SHIFTS];
} gfb_modulus;

/* z = left·right, as matrices whose rows lie a pitch of bytes apart. `left` comes from
 * prepare_words(), and `cols` is a multiple of GFB_DIRECT_GRAIN. */
typedef struct gfb_word_tile {
    uint8_t *z;
    const uint8_t *left, *right;
    size_t z_pitch, left_pitch, right_pitch;
    size_t rows, inner, cols;
} gfb_word_tile;

/* Rough cycles for one element, from which "auto" chooses. */
typedef struct gfb_costs {
    double cell, lane;
    double secret_cell; /* in map() */
    double byte;        /* one round of turning a byte to or from planes */
    double clmul;       /* of two words */
    double word;        /* the rest of a carry-less product, for each word */
} gfb_costs;

typedef struct gfb_backend {
    const char *name;
    gfb_family family;
    gfb_costs costs;
    size_t panel; /* of the maps that apply() takes */
    /* mul_lanes() keeps elements of up to this many bytes in registers. Their encoders have panels
     * of one, their decoders a single panel, and their inputs are padded to whole bytes. */
    size_t register_bytes;

    /* z = (x ^ y) & mask, on any number of bytes. The mask repeats. */
    void (*add)(uint8_t *z, const uint8_t *x, const uint8_t *y, size_t bytes, uint64_t mask);

    /* Copy one of up to GFB_MAX_CHOICES arrays, of a multiple of 64 bytes, by a secret index. */
    void (*choose)(uint8_t *z, const uint8_t *table, size_t bytes, size_t entries, uint64_t index);

    /* z[i] = x[i] ? y[i] : *fallback, on a multiple of GFB_DIRECT_GRAIN elements and of 64 bytes.
     */
    void (*select_nonzero)(uint8_t *z, const uint8_t *x, const uint8_t *y, const uint8_t *fallback,
                           size_t degree, size_t count);

    /* One block, to and from `size` planes. join() adds `addend`, unless that is NULL. */
    void (*split)(uint8_t *planes, const uint8_t *elements, size_t size);
    void (*join)(uint8_t *elements, const uint8_t *planes, size_t size, const uint8_t *addend);

    /* One block, from planes to planes, which may be the same. Scratch: gfb_apply_scratch(). */
    void (*apply)(const gfb_map *map, uint8_t *out, const uint8_t *in, uint8_t *scratch);

    /* One block, from digits to planes elsewhere. Here alone on every back end, the cells may be
     * secret. */
    void (*map)(const gfb_map *map, gfb_planes out, gfb_planes digits, bool adding);

    /* The same for a map of one panel, on whole blocks of rows whose bytes are yet to be split into
     * digits. Optional. */
    void (*map_rows)(const gfb_map *map, gfb_planes out, gfb_planes in, size_t count, bool adding);

    /* One block of cells, each a linear function of one or two planes of values. The map has one
     * panel, and gives a cell's bytes, or for GFB_SHUFFLE its entries 1, 2, 4 and 8. */
    void (*expand)(const gfb_map *map, uint8_t *cells, const uint8_t *values);

    /* out[0] gets the low nibbles of in[0] and in[1], in that order, and out[1] the high ones. If
     * in[1] has no start it is zero, and then this splits bytes into digits. */
    void (*swap_nibbles)(const gfb_planes out[2], const gfb_planes in[2], size_t count);

    /* z = map(x) + addend on whole blocks, for a map of one panel. Optional. */
    void (*transform_small)(const gfb_transform *transform, uint8_t *z, const uint8_t *x,
                            const uint8_t *addend, size_t count);

    /* z = x·y on whole blocks. Scratch: gfb_lanes_scratch(). */
    void (*mul_lanes)(const gfb_lanes *lanes, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch);

    /* The sum of x·y over whole blocks, before decoding: a byte to each lane. Optional. */
    void (*sum_lanes)(const gfb_lanes *lanes, uint8_t *sums, const uint8_t *x, const uint8_t *y,
                      size_t count, uint8_t *scratch);

    /* z = x·y by carry-less multiplication, for moduli of one word and of more. */
    void (*mul_word)(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x, const uint8_t *y,
                     size_t count);
    void (*mul_long)(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x, const uint8_t *y,
                     size_t count);

    /* *z += the sum of x·y. */
    void (*dot_words)(const gfb_modulus *modulus, uint8_t *z, const uint8_t *x, const uint8_t *y,
                      size_t count);

    /* Matrix products. A prepared element takes 8 bytes for each word of the modulus. */
    void (*prepare_words)(const gfb_modulus *modulus, uint8_t *prepared, const uint8_t *x,
                          size_t count);
    void (*combine_words)(const gfb_modulus *modulus, gfb_word_tile tile);

    /* One block of products of 8-byte polynomials over gf(2^4), of `bits` > 32 bits. The lowest
     * `bits` of each go to `low`, which may be x or y, and the rest to `high`. */
    void (*mul_nibbles)(uint8_t *low, uint8_t *high, const uint8_t *x, const uint8_t *y,
                        unsigned bits);
} gfb_backend;

static inline size_t gfb_digit_bits(gfb_family family) {
    return family == GFB_SHUFFLE ? 4 : 8;
}

static inline size_t gfb_cell_size(gfb_family family) {
    return family == GFB_SHUFFLE ? 16 : 8;
}

/* Room for the input's digits. */
static inline size_t gfb_apply_scratch(const gfb_map *map) {
    return (map->inputs + 1 + GFB_KERNEL_PLANES) * GFB_BLOCK;
}

/* Room for an element's planes, and the digits of both operands and of the lanes' products. */
static inline size_t gfb_lanes_scratch(const gfb_lanes *lanes) {
    return (lanes->size + 2 * (lanes->encode[0].inputs + 1) + 2 * (lanes->full + lanes->paired) +
            GFB_KERNEL_PLANES) *
           GFB_BLOCK;
}

void gfb_backend_scalar(gfb_backend *table);

/* Fill in back end `index` of those that this machine can run, slowest first, or return false.
 * Defined in simd/, which alone knows the instruction sets. */
bool gfb_backend_find(gfb_backend *table, size_t index);

/* What the back end of this name needs of a machine; NULL if there is no such back end. */
const char *gfb_backend_requirements(const char *name);

#endif
