/* The table of kernels that a CPU back end fills. Kernels trust their arguments.
 *
 * A `bind` entry runs when a field opens. It sets the kernel and the grain of a routine to those
 * that suit the shape of its context, so that a call has nothing left to choose. */
#ifndef GFB_KERNELS_BACKEND_H
#define GFB_KERNELS_BACKEND_H

#include "kernels/cells.h"
#include "kernels/layers.h"
#include "kernels/moduli.h"
#include "kernels/routine.h"

/* Two rows, which change places if the secret mask is all ones. Otherwise it is zero. */
typedef struct gfb_exchange {
    uint8_t *first, *second;
    uint64_t mask;
} gfb_exchange;

typedef struct gfb_backend {
    const char *name;
    gfb_family family;
    bool slow_clmul;    /* a carry-less multiply costs about three look-ups, not one */
    bool split_vectors; /* the CPU works on half a vector at a time */
    size_t vector;      /* elements that a kernel on planes takes at a time */
    size_t panel;       /* of the maps that apply() and map() take */
    /* Plans keep elements of up to this many bytes in registers. Their encoders have panels of one,
     * their decoders a single panel, and their inputs are padded to whole bytes. */
    size_t register_bytes;

    /* ---- Words: kernels/words/ ---- */

    /* z = (x ^ y) & mask, on any number of bytes. The mask repeats. */
    gfb_floor (*add)(uint8_t *z, const uint8_t *x, const uint8_t *y, size_t bytes, uint64_t mask);

    /* The `bytes` at z gain those at z + (bytes << j), for each set bit j of the public
     * `distances`. They are a multiple of 256. */
    gfb_floor (*add_distant)(uint8_t *z, size_t bytes, size_t distances);

    /* z = the sum of those of `rows` arrays whose bits are set in the secret `selection`. The
     * arrays have `bytes` each, a multiple of 64. */
    gfb_floor (*sum_selected)(uint8_t *z, const uint8_t *table, size_t bytes, size_t rows,
                              uint64_t selection);

    /* z[i] = x[i] ? y[i] : *fallback, on a multiple of GFB_WORD_GRAIN elements and of 64 bytes. */
    gfb_floor (*select_nonzero)(uint8_t *z, const uint8_t *x, const uint8_t *y,
                                const uint8_t *fallback, size_t degree, size_t count);

    /* Make `count` exchanges in turn, of any number of bytes each. */
    gfb_floor (*exchange)(const gfb_exchange *list, size_t count, size_t bytes);

    gfb_kernel *map_each; /* a gfb_bit_map, on any count */

    /* Products and their sums by carry-less multiplication, for a gfb_modulus. */
    void (*bind_one_word)(gfb_routine *product, const gfb_modulus *modulus);
    void (*bind_many_words)(gfb_routine *product, const gfb_modulus *modulus);
    void (*bind_word_sum)(gfb_routine *sum, const gfb_modulus *modulus);

    /* Butterflies for elements of 8 bytes, and where gfb_is_pair_modulus(). The context is the
     * modulus, a twiddle is an element, and the data has no spare bits set. */
    gfb_butterflies (*word_butterflies)(const gfb_modulus *modulus);
    gfb_butterflies (*pair_butterflies)(const gfb_modulus *modulus);

    /* Horner's rule, where gfb_is_pair_modulus(). prepare_powers() takes the powers as elements.
     * The kernel's context is the gfb_key_powers, its z the state, and its grain 1. */
    gfb_floor (*prepare_powers)(const gfb_key_powers *key);
    gfb_kernel *(*hash_kernel)(const gfb_modulus *modulus);

    /* Matrix products. A prepared element takes 8 bytes for each word of the modulus. */
    gfb_floor (*prepare_words)(const gfb_modulus *modulus, uint8_t *prepared, const uint8_t *x,
                               size_t count);
    gfb_floor (*combine_words)(const gfb_modulus *modulus, const gfb_word_tile *tile);

    /* Products in a tower over gf(2^4), for a gfb_nibble_modulus. convolve_nibbles() takes one
     * block, and leaves the reduction to its caller: the lowest bits go to `low`, which may be x or
     * y, and the rest to `high`. */
    void (*bind_nibbles)(gfb_routine *product);
    gfb_floor (*convolve_nibbles)(uint8_t *low, uint8_t *high, const uint8_t *x, const uint8_t *y,
                                  unsigned bits);

    /* ---- Planes: kernels/planes/. Those that return no floor stay within GFB_BLOCK_FRAMES ---- */

    gfb_kernel *padded; /* see gfb_routine */

    /* One block, to and from `size` planes. join() adds `addend`, unless that is NULL. */
    void (*split)(uint8_t *planes, const uint8_t *elements, size_t size);
    void (*join)(uint8_t *elements, const uint8_t *planes, size_t size, const uint8_t *addend);

    /* One block, from planes to planes, which may be the same. Scratch: gfb_apply_scratch(). */
    void (*apply)(const gfb_map *map, uint8_t *out, const uint8_t *in, uint8_t *scratch);

    /* One block, from digits to planes elsewhere. Here, on every back end, cells may be secret. */
    void (*map)(const gfb_map *map, gfb_planes out, gfb_planes digits, bool adding);

    /* One block of cells, each a linear function of one or two planes of values. The map has one
     * panel, and gives a cell's bytes, or for GFB_SHUFFLE its entries 1, 2, 4 and 8. */
    void (*expand)(const gfb_map *map, uint8_t *cells, const uint8_t *values);

    /* out[0] gets the low nibbles of in[0] and in[1], in that order, and out[1] the high ones. If
     * in[1] has no start it is zero, and then this splits bytes into digits. */
    void (*swap_nibbles)(const gfb_planes out[2], const gfb_planes in[2], size_t count);

    /* z = x·y or x·x by a plan, with no factor. */
    void (*bind_plan)(gfb_routine *product, const gfb_lanes *lanes);

    /* The rest are optional. */

    /* The sum of x·y over whole blocks, before decoding: a byte to each lane. */
    gfb_floor (*sum_lanes)(const gfb_lanes *lanes, uint8_t *sums, const uint8_t *x,
                           const uint8_t *y, size_t count);

    /* A gfb_transform of one panel, for elements of up to GFB_REGISTER_TRANSFORM bytes. */
    void (*bind_transform)(gfb_routine *map, const gfb_transform *transform);

    /* Products by a factor in a gfb_byte_field, on any count. */
    gfb_kernel *scale_bytes;

    /* The cells of a matrix's entries, in the order of a gfb_row_map. */
    gfb_floor (*make_row_cells)(const gfb_byte_field *field, uint8_t *cells, const uint8_t *entries,
                                size_t pitch, size_t rows, size_t cols);

    /* Columns `first` to `end` of out = map·in, or out += map·in. */
    gfb_floor (*map_rows)(const gfb_row_map *map, void *const *out, const void *const *in,
                          size_t first, size_t end, bool adding);

    /* The kernel for a layer whose twiddles span `planes`, and for the next one too unless its
     * count is 0. NULL if two such layers do not fit in registers. It needs no context. */
    gfb_layer_kernel *(*plane_layers)(size_t planes, size_t next_planes);

    /* Integers of 2 or 4 bytes, to as many vectors of one byte each or back. With two, `shear` may
     * be cells that add a map of the high byte to the low one. z may be x. */
    gfb_floor (*regroup)(uint8_t *z, const uint8_t *x, size_t bytes, size_t planes,
                         const uint8_t *shear, bool back);
} gfb_backend;

/* A routine that has yet to be bound. */
static inline gfb_routine gfb_routine_of(const gfb_backend *backend, gfb_kernel *kernel,
                                         const void *context, size_t size, size_t grain) {
    return (gfb_routine){.kernel = kernel,
                         .context = context,
                         .size = size,
                         .grain = grain,
                         .padded = backend->padded};
}

/* Products modulo `modulus`, to which the routine refers. */
static inline gfb_routine gfb_modulus_product(const gfb_backend *backend,
                                              const gfb_modulus *modulus) {
    gfb_routine product = gfb_routine_of(backend, NULL, modulus, modulus->size, 0);
    (modulus->words == 1 ? backend->bind_one_word : backend->bind_many_words)(&product, modulus);
    return product;
}

void gfb_backend_scalar(gfb_backend *table);

/* Fill in back end `index` of those that this machine can run, slowest first, or return false.
 * Defined in simd/, which alone knows the instruction sets. */
bool gfb_backend_find(gfb_backend *table, size_t index);

/* What the back end of this name needs of a machine; NULL if there is no such back end. */
const char *gfb_backend_requirements(const char *name);

#endif
