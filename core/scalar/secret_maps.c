/* Linear maps whose cells may be secret, so that they select by mask and never by address. */
#include "scalar/slices.h"

enum { SLICES = GFB_BLOCK / sizeof(slice) };

static const uint64_t low_bits = 0x0101010101010101;

static slice load(const uint8_t *plane, size_t index) {
    slice value;
    memcpy(&value, plane + index * sizeof value, sizeof value);
    return value;
}

static void store(uint8_t *plane, size_t index, slice value) {
    memcpy(plane + index * sizeof value, &value, sizeof value);
}

/* Each byte of the output takes the image of input bit b wherever that bit is set. */
static void map_planes(const gfb_map *map, gfb_planes out, gfb_planes digits, bool adding) {
    const uint8_t *cell = map->cells;
    slice masks[SLICES][8];
    for (size_t o = 0; o < map->outputs && !adding; o++) memset(gfb_plane(out, o), 0, GFB_BLOCK);
    for (size_t input = 0; input < map->inputs; input++) {
        for (size_t s = 0; s < SLICES; s++)
            for (unsigned b = 0; b < 8; b++) {
                const slice bits = load(gfb_plane(digits, input), s) >> b & low_bits;
                masks[s][b] = (bits << 8) - bits;
            }
        for (size_t o = 0; o < map->outputs; o++, cell += 8) {
            const uint64_t images = gfb_transpose_bytes(__builtin_bswap64(gfb_load_word(cell, 8)));
            slice spread[8];
            for (unsigned b = 0; b < 8; b++)
                spread[b] = (slice){0} + (images >> 8 * b & 0xff) * low_bits;
            for (size_t s = 0; s < SLICES; s++) {
                slice sum = load(gfb_plane(out, o), s);
                for (unsigned b = 0; b < 8; b++) sum ^= masks[s][b] & spread[b];
                store(gfb_plane(out, o), s, sum);
            }
        }
    }
}

static void swap_nibbles(const gfb_planes out[2], const gfb_planes in[2], size_t count) {
    for (size_t i = 0; i < count; i++)
        for (size_t s = 0; s < SLICES; s++) {
            const slice u = load(gfb_plane(in[0], i), s);
            const slice v = in[1].start ? load(gfb_plane(in[1], i), s) : (slice){0};
            const slice moved = (u >> 4 ^ v) & 15 * low_bits;
            store(gfb_plane(out[0], i), s, u ^ moved << 4);
            store(gfb_plane(out[1], i), s, v ^ moved);
        }
}

void gfb_install_secret_maps_scalar(gfb_backend *table) {
    table->map = map_planes;
    table->swap_nibbles = swap_nibbles;
}
