#include "arrays/maps.h"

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
    return backend->transform_small && size <= GFB_REGISTER_TRANSFORM;
}

gfb_transform gfb_transform_shape(const gfb_backend *backend, size_t input_bits, size_t degree) {
    const size_t size = gfb_size_for(degree);
    if (!in_registers(backend, size))
        return (gfb_transform){size,
                               gfb_map_shape(backend->family, input_bits, degree, backend->panel)};
    return (gfb_transform){
        size, gfb_map_shape(backend->family, gfb_round_up(input_bits, 8), degree, size)};
}

gfb_status gfb_transform_compile(gfb_arena *arena, const gfb_backend *backend,
                                 gfb_transform *transform, const gfb_linear *linear) {
    *transform = gfb_transform_shape(backend, linear->inputs, linear->outputs);
    return gfb_map_compile(arena, backend->family, &transform->map, transform->map, linear);
}

size_t gfb_transform_scratch(const gfb_backend *backend, const gfb_transform *transform) {
    if (in_registers(backend, transform->size)) return 0;
    return transform->size * GFB_BLOCK + gfb_apply_scratch(&transform->map);
}

double gfb_transpose_cycles(const gfb_backend *backend, size_t size) {
    return backend->costs.byte * (double)size * gfb_degree_var(gfb_min(size, 16));
}

double gfb_transform_cycles(const gfb_backend *backend, const gfb_transform *transform) {
    return backend->costs.cell * (double)(transform->map.inputs * transform->map.outputs) +
           2 * gfb_transpose_cycles(backend, transform->size);
}

void gfb_transform_run(const gfb_backend *backend, const gfb_transform *transform, uint8_t *z,
                       const uint8_t *x, const uint8_t *addend, size_t count, uint8_t *scratch) {
    const size_t size = transform->size, used = transform->map.outputs;
    if (in_registers(backend, size)) {
        backend->transform_small(transform, z, x, addend, count);
        return;
    }
    for (size_t at = 0; at < count * size; at += GFB_BLOCK * size) {
        backend->split(scratch, x + at, size);
        backend->apply(&transform->map, scratch, scratch, scratch + size * GFB_BLOCK);
        memset(scratch + used * GFB_BLOCK, 0, (size - used) * GFB_BLOCK);
        backend->join(z + at, scratch, size, addend ? addend + at : NULL);
    }
}

static void run_program(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                        size_t count, uint8_t *scratch) {
    const gfb_linear_program *program = context;
    gfb_transform_run(program->backend, &program->transform, z, x, y, count, scratch);
}

gfb_routine gfb_linear_routine(const gfb_linear_program *program) {
    return (gfb_routine){.kernel = run_program,
                         .context = program,
                         .size = program->transform.size,
                         .grain = GFB_BLOCK,
                         .scratch_size =
                             gfb_transform_scratch(program->backend, &program->transform),
                         .cycles = gfb_transform_cycles(program->backend, &program->transform)};
}

gfb_status gfb_linear_routine_new(gfb_arena *arena, gfb_routine *routine,
                                  const gfb_backend *backend, const gfb_linear *linear) {
    gfb_linear_program *program = NULL;
    GFB_NEW(arena, program, 1);
    program->backend = backend;
    GFB_TRY(gfb_transform_compile(arena, backend, &program->transform, linear));
    *routine = gfb_linear_routine(program);
    return GFB_OK;
}
