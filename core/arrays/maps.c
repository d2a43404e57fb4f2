#include "arrays/maps.h"

#include "arrays/copy.h"

gfb_map gfb_map_shape(gfb_family family, size_t input_bits, size_t output_bits, size_t panel) {
    return (gfb_map){gfb_divide_up(input_bits, gfb_digit_bits(family)),
                     gfb_divide_up(output_bits, 8), panel, NULL};
}

size_t gfb_map_bytes(gfb_family family, const gfb_map *map) {
    return map->inputs * map->outputs * gfb_cell_size(family);
}

uint64_t gfb_byte_cell(uint64_t images) {
    return __builtin_bswap64(gfb_transpose_bytes(images));
}

/* Entry i of the table is the sum of the images that the bits of i select. */
static void write_table(uint8_t *cell, uint64_t images) {
    uint64_t low = (images & 0xff) * 0x0100010001000100 ^
                   (images >> 8 & 0xff) * 0x0101000001010000 ^
                   (images >> 16 & 0xff) * 0x0101010100000000;
    gfb_store_word(cell, low, 8);
    gfb_store_word(cell + 8, low ^ (images >> 24 & 0xff) * 0x0101010101010101, 8);
}

void gfb_map_fill(gfb_family family, const gfb_map *map, const gfb_linear *linear) {
    const size_t digit = gfb_digit_bits(family), cell_size = gfb_cell_size(family);
    for (size_t input = 0; input < map->inputs; input++) {
        const size_t first = input * digit;
        const size_t bits = first < linear->inputs ? gfb_min(digit, linear->inputs - first) : 0;
        for (size_t start = 0; start < map->outputs; start += map->panel) {
            const size_t width = gfb_min(map->panel, map->outputs - start);
            uint8_t *cell = map->cells + (start * map->inputs + input * width) * cell_size;
            for (size_t output = start; output < start + width; output++, cell += cell_size) {
                uint64_t images = 0;
                for (size_t i = 0; i < bits; i++)
                    images |= (uint64_t)gfb_get_bits(gfb_image(linear, first + i), 8 * output, 8)
                              << 8 * i;
                if (family == GFB_SHUFFLE)
                    write_table(cell, images);
                else
                    gfb_store_word(cell, gfb_byte_cell(images), 8);
            }
        }
    }
}

gfb_status gfb_map_compile(gfb_arena *arena, gfb_family family, gfb_map *map, gfb_map shape,
                           const gfb_linear *linear) {
    *map = shape;
    GFB_NEW(arena, map->cells, gfb_map_bytes(family, map));
    gfb_map_fill(family, map, linear);
    return GFB_OK;
}

static bool in_registers(const gfb_backend *backend, size_t size) {
    return backend->bind_transform && size <= GFB_REGISTER_TRANSFORM;
}

gfb_transform gfb_transform_shape(const gfb_backend *backend, size_t input_bits, size_t degree) {
    const size_t size = gfb_size_for(degree);
    const gfb_map map =
        in_registers(backend, size)
            ? gfb_map_shape(backend->family, gfb_round_up(input_bits, 8), degree, size)
            : gfb_map_shape(backend->family, input_bits, degree, backend->panel);
    return (gfb_transform){backend, size, degree, gfb_element_mask(degree), map};
}

/* join() adds y as it stands, so that is left to it only where y has no spare bits. */
static gfb_floor transform_blocks(const void *context, uint8_t *z, const uint8_t *x,
                                  const uint8_t *y, size_t count, const uint8_t *cells) {
    const gfb_transform *self = context;
    const gfb_backend *backend = self->backend;
    const size_t size = self->size, block = GFB_BLOCK * size, used = GFB_BLOCK * self->map.outputs;
    const bool masking = y && self->mask != UINT64_MAX;
    gfb_map map = self->map;
    if (cells) map.cells = (uint8_t *)cells;
    GFB_SCRATCH(planes, block + gfb_max(gfb_apply_scratch(&map), block));
    uint8_t *rest = planes + block;
    for (size_t at = 0; at < count * size; at += block) {
        backend->split(planes, x + at, size);
        backend->apply(&map, planes, planes, rest);
        memset(planes + used, 0, block - used);
        backend->join(masking ? rest : z + at, planes, size, y && !masking ? y + at : NULL);
        if (masking) gfb_add_elements(backend, z + at, y + at, rest, self->degree, GFB_BLOCK);
    }
    return gfb_floor_here(GFB_BLOCK_FRAMES);
}

gfb_routine gfb_transform_routine(const gfb_transform *transform) {
    const gfb_backend *backend = transform->backend;
    gfb_routine routine =
        gfb_routine_of(backend, transform_blocks, transform, transform->size, GFB_BLOCK);
    if (in_registers(backend, transform->size)) backend->bind_transform(&routine, transform);
    return routine;
}

gfb_status gfb_transform_new(gfb_arena *arena, const gfb_transform **made,
                             const gfb_backend *backend, const gfb_linear *linear) {
    gfb_transform *transform = NULL;
    GFB_NEW(arena, transform, 1);
    *transform = gfb_transform_shape(backend, linear->inputs, linear->outputs);
    *made = transform;
    return gfb_map_compile(arena, backend->family, &transform->map, transform->map, linear);
}

gfb_status gfb_bit_map_new(gfb_arena *arena, gfb_routine *routine, const gfb_backend *backend,
                           const gfb_linear *linear) {
    gfb_bit_map *map = NULL;
    GFB_NEW(arena, map, 1);
    *map =
        (gfb_bit_map){gfb_size_for(linear->inputs), gfb_size_for(linear->outputs),
                      gfb_round_up(linear->inputs, 8), gfb_last_word_mask(linear->outputs), NULL};
    const size_t words = gfb_words_for(linear->outputs);
    GFB_NEW(arena, map->images, 8 * words * map->inputs);
    for (size_t w = 0; w < words; w++)
        for (size_t i = 0; i < linear->inputs; i++)
            gfb_store_word(map->images + 8 * (w * map->inputs + i), gfb_image(linear, i)[w], 8);
    *routine = gfb_routine_of(backend, backend->map_each, map, map->output_size, 1);
    return GFB_OK;
}
