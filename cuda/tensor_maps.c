#include "tensor_maps.h"

#include "curve/fewest.h"
#include "curve/setup.h"
#include "kernels/parameters.h"

enum { TILE_WORDS = 128 };

/* With `padding` zero planes first. A plane's sums include those of the earlier ones in its word,
 * so its weight in the product gains that of the next. */
static gfb_status read_matrix(gfb_arena *arena, gfb_linear *map, gfb_matrix matrix, size_t padding,
                              bool decoding) {
    GFB_TRY(gfb_linear_new(arena, map, matrix.cols + (decoding ? padding : 0),
                           matrix.rows + (decoding ? 0 : padding)));
    for (size_t row = 0; row < matrix.rows; row++)
        for (size_t col = 0; col < matrix.cols; col++) {
            if (!matrix.entries[row * matrix.cols + col]) continue;
            const size_t input = col + (decoding ? padding : 0);
            gfb_flip_bit(gfb_image(map, input), row + (decoding ? 0 : padding));
            if (decoding && input % 32) gfb_flip_bit(gfb_image(map, input - 1), row);
        }
    return GFB_OK;
}

/* Tiles come by group of outputs, by 256 inputs, and by 16 outputs. To interpolate, a group is 128
 * outputs, in the order that gives each thread one word of them. */
static gfb_status lay_out(gfb_arena *arena, gfb_tensor_maps *maps, size_t which,
                          const gfb_linear *map) {
    const bool decoding = which == 2;
    const size_t group = decoding ? 128 : GFB_CUDA_PANEL,
                 steps = gfb_divide_up(map->inputs, GFB_CUDA_DEPTH),
                 count = gfb_divide_up(map->outputs, group) * steps * group / 16 * TILE_WORDS;
    GFB_NEW(arena, maps->words[which], count);
    maps->bytes[which] = 4 * count;
    for (size_t out = 0; out < map->outputs; out++) {
        const size_t own = out % group,
                     line = decoding ? own % 32 / 2 * 8 + own / 32 * 2 + own % 2 : own;
        for (size_t in = 0; in < map->inputs; in++) {
            const size_t tile =
                             (out / group * steps + in / GFB_CUDA_DEPTH) * (group / 16) + line / 16,
                         thread = line % 8 * 4 + in / 32 % 4,
                         word = in / 128 % 2 * 2 + line / 8 % 2;
            maps->words[which][tile * TILE_WORDS + 4 * thread + word] |=
                (uint32_t)gfb_bit(gfb_image(map, in), out) << in % 32;
        }
    }
    return GFB_OK;
}

static gfb_status lay_out_all(gfb_arena *arena, gfb_tensor_maps *maps, const gfb_plan *tensor,
                              const gfb_flat *flat) {
    const gfb_matrix matrices[] = {tensor->encode_x, tensor->encode_y, tensor->decode};
    maps->products = tensor->place_count;
    const size_t padding = gfb_round_up(maps->products, GFB_CUDA_PANEL) - maps->products;
    for (size_t i = 0; i < 3; i++) {
        gfb_linear plain, whole;
        GFB_TRY(read_matrix(arena, &plain, matrices[i], padding, i == 2));
        GFB_TRY(i == 2 ? gfb_linear_compose(arena, &whole, &plain, &flat->from)
                       : gfb_linear_compose(arena, &whole, &flat->into, &plain));
        GFB_TRY(lay_out(arena, maps, i, &whole));
    }
    return GFB_OK;
}

gfb_status gfb_make_tensor_maps(gfb_arena *arena, gfb_tensor_maps *maps, const gfb_field *field) {
    gfb_flat flat;
    gfb_gfq gf2;
    const gfb_construction *built = NULL;
    GFB_TRY(gfb_definition_flat(arena, &flat, &field->spec.definition));
    GFB_TRY(gfb_gfq_new(arena, &gf2, GFB_BASE_GF2));
    const gfb_ring ring = gfb_binary_ring(&flat.modulus);
    GFB_TRY(gfb_fewest(&built, &ring, &gf2, NULL, 0));
    const gfb_status status = lay_out_all(arena, maps, &built->tensor, &flat);
    gfb_arena_free(&((gfb_owned_construction *)built)->arena);
    return status;
}
