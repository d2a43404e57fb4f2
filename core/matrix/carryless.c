/* The direct method: tiles of carry-less products, each entry reduced once for a whole tile. */
#include "arrays/maps.h"
#include "matrix/product.h"

enum { MOST_DEPTH = 256, LEFT_BYTES = 256 * 1024, RIGHT_BYTES = 128 * 1024, ROW_BYTES = 4096 };

typedef struct layout {
    size_t height, depth, width; /* of a tile */
    size_t left_pitch, pitch;    /* of A's rows; of B's and C's */
    uint8_t *left, *right, *sums, *spare, *rest;
    size_t bytes;
} layout;

static layout lay_out(const gfb_product *product, uint8_t *scratch) {
    const gfb_direct *direct = product->arithmetic->direct;
    const size_t size = direct->modulus.size, prepared = 8 * direct->modulus.words;
    const size_t block = direct->mapped ? GFB_BLOCK : 0; /* a transform runs on to the end of one */
    layout parts = {.depth = gfb_even_piece(product->inner, MOST_DEPTH, 1)};
    const size_t padded_depth = gfb_round_up(parts.depth, GFB_DIRECT_GRAIN);
    const size_t widest = gfb_min(ROW_BYTES, RIGHT_BYTES / parts.depth) / size;
    parts.width =
        gfb_even_piece(product->cols, gfb_round_up(widest, GFB_DIRECT_GRAIN), GFB_DIRECT_GRAIN);
    parts.left_pitch = padded_depth * prepared;
    /* An odd number of cache lines keeps a column from crowding into a few sets. */
    parts.pitch = (gfb_divide_up(parts.width, gfb_max(64 / size, GFB_DIRECT_GRAIN)) | 1) *
                  gfb_max(64, GFB_DIRECT_GRAIN * size);
    const size_t tallest =
        gfb_max(direct->mapped ? 64 : 16, LEFT_BYTES / gfb_max(parts.left_pitch, parts.pitch));
    parts.height =
        gfb_min(product->rows, gfb_even_piece(product->rows, gfb_round_up(tallest, 4), 4));
    gfb_carver carver = {scratch, 0};
    parts.left = gfb_carve(&carver, parts.height * parts.left_pitch);
    parts.right =
        gfb_carve(&carver, gfb_max(parts.depth * parts.pitch, parts.height * padded_depth * size) +
                               block * size);
    parts.sums = gfb_carve(&carver, parts.height * parts.pitch + block * size);
    parts.spare = gfb_carve(&carver, parts.pitch);
    parts.rest =
        gfb_carve(&carver, block ? gfb_transform_scratch(direct->backend, &direct->into) : 0);
    parts.bytes = carver.used;
    return parts;
}

static double cycles(const gfb_product *product) {
    const gfb_direct *direct = product->arithmetic->direct;
    const layout parts = lay_out(product, NULL);
    const size_t size = direct->modulus.size;
    const double mapping =
        direct->mapped ? gfb_transform_cycles(direct->backend, &direct->into) : 0;
    const double rows = (double)product->rows, inner = (double)product->inner;
    const double cols = (double)gfb_round_up(product->cols, GFB_DIRECT_GRAIN);
    const double tall = (double)gfb_divide_up(product->rows, parts.height),
                 deep = (double)gfb_divide_up(product->inner, parts.depth);
    const double row_calls = 30 * (double)gfb_divide_up(product->cols, parts.width);
    return rows * inner * cols * gfb_term_cycles(direct->backend, &direct->modulus) *
               (1.1 + 0.3 / rows) +
           rows * (30 * deep + inner * (mapping + 0.5 + gfb_copy_cycles(product->a, size))) +
           tall * inner * (row_calls + cols * (mapping + gfb_copy_cycles(product->b, size))) +
           deep * rows *
               (row_calls + cols * (mapping + 2 * direct->flat.cycles + 2 +
                                    gfb_copy_cycles(product->c, size))) +
           3 * GFB_BLOCK * mapping + 600;
}

static size_t scratch_size(const gfb_product *product) {
    return lay_out(product, NULL).bytes;
}

/* Take `bytes` of elements to or from the flat form, in place. */
static void convert(const gfb_direct *direct, const gfb_transform *transform, uint8_t *elements,
                    size_t bytes, uint8_t *scratch) {
    if (direct->mapped)
        gfb_transform_run(direct->backend, transform, elements, elements, NULL,
                          gfb_round_up(bytes / transform->size, GFB_BLOCK), scratch);
}

/* Copy a tile to `parts->right`, in the flat form, in rows of `width` that lie `pitch` apart. */
static void read_tile(const gfb_direct *direct, const layout *parts, gfb_view from, size_t rows,
                      size_t cols, size_t pitch) {
    const size_t size = direct->modulus.size;
    for (size_t r = 0; r < rows; r++)
        gfb_read_row(parts->right + r * pitch, gfb_view_from(from, r, 0), size, cols,
                     gfb_round_up(cols, GFB_DIRECT_GRAIN));
    convert(direct, &direct->into, parts->right, rows * pitch, parts->rest);
}

static void run(const gfb_product *product, uint8_t *scratch) {
    const gfb_direct *direct = product->arithmetic->direct;
    const layout parts = lay_out(product, scratch);
    const size_t size = direct->modulus.size,
                 padded_depth = gfb_round_up(parts.depth, GFB_DIRECT_GRAIN);
    for (size_t row = 0; row < product->rows; row += parts.height)
        for (size_t k = 0; k < product->inner; k += parts.depth) {
            const size_t height = gfb_min(parts.height, product->rows - row),
                         depth = gfb_min(parts.depth, product->inner - k);
            read_tile(direct, &parts, gfb_view_from(product->a, row, k), height, depth,
                      padded_depth * size);
            direct->backend->prepare_words(&direct->modulus, parts.left, parts.right,
                                           height * padded_depth);
            for (size_t col = 0; col < product->cols; col += parts.width) {
                const size_t width = gfb_min(parts.width, product->cols - col);
                read_tile(direct, &parts, gfb_view_from(product->b, k, col), depth, width,
                          parts.pitch);
                direct->backend->combine_words(
                    &direct->modulus,
                    (gfb_word_tile){parts.sums, parts.left, parts.right, parts.pitch,
                                    parts.left_pitch, parts.pitch, height, depth,
                                    gfb_round_up(width, GFB_DIRECT_GRAIN)});
                convert(direct, &direct->from, parts.sums, height * parts.pitch, parts.rest);
                for (size_t r = 0; r < height; r++)
                    gfb_write_row(product->arithmetic, gfb_view_from(product->c, row + r, col),
                                  parts.sums + r * parts.pitch, width, product->adding || k,
                                  parts.spare);
            }
        }
}

const gfb_matrix_algorithm gfb_by_clmul = {cycles, scratch_size, run};
