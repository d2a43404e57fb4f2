#include "tables.h"

#include "fixed_modulus.h"
#include "modules.h"
#include "sliced.h"
#include "sliced_stages.h"
#include "tensor_maps.h"

enum { MOST_PARTS = 16 };

/* Tables in host memory, and the arguments that will hold their addresses. */
typedef struct upload {
    gfb_arena *work;
    const gfb_linear *conversion;
    size_t count;
    struct {
        gfb_address *address;
        const void *bytes;
        size_t size;
    } parts[MOST_PARTS];
} upload;

static void add_part(upload *tables, gfb_address *address, const void *bytes, size_t size) {
    tables->parts[tables->count].address = address;
    tables->parts[tables->count].bytes = bytes;
    tables->parts[tables->count++].size = size;
}

/* Between items of so many bytes. The optional identity stays at address 0. */
static gfb_status add_map(upload *tables, gfb_address *address, const gfb_linear *map,
                          size_t input_size, size_t output_size) {
    const size_t inputs = gfb_divide_up(input_size, 4), outputs = gfb_divide_up(output_size, 4);
    uint32_t *images = NULL;
    if (!map->images) return GFB_OK;
    GFB_NEW(tables->work, images, 32 * inputs * outputs);
    for (size_t j = 0; 32 * j < map->outputs; j++)
        for (size_t bit = 0; bit < map->inputs; bit++)
            images[32 * j * inputs + bit] = gfb_get_bits(gfb_image(map, bit), 32 * j, 32);
    add_part(tables, address, images, 128 * inputs * outputs);
    return GFB_OK;
}

static gfb_status add_plan(upload *tables, gfb_kernel_arguments *in, const gfb_linear encode[2],
                           const gfb_linear *decode) {
    in->value_size = (uint32_t)(decode->inputs / 8);
    GFB_TRY(add_map(tables, &in->encode[0], &encode[0], in->size, in->value_size));
    GFB_TRY(add_map(tables, &in->encode[1], &encode[1], in->size, in->value_size));
    return add_map(tables, &in->decode, decode, in->value_size, in->size);
}

static gfb_status make_lanes(gfb_device *device, upload *tables, gfb_kernel_arguments *in) {
    gfb_bitplan plan;
    gfb_lane_plan lanes;
    GFB_TRY(gfb_field_plan(tables->work, &plan, &device->host));
    GFB_TRY(gfb_lower_to_lanes(tables->work, &lanes, &plan, GFB_AFFINE, false));
    return add_plan(tables, in, lanes.encode, &lanes.decode);
}

static gfb_status make_direct(gfb_device *device, upload *tables, gfb_kernel_arguments *in) {
    const gfb_definition *definition = &device->host.spec.definition;
    const gfb_modulus modulus =
        gfb_modulus_new(&definition->flat.modulus, in->degree == 128 ? definition->bit_order : 0);
    gfb_kernel_modulus *copy = NULL;
    GFB_NEW(tables->work, copy, 1);
    *copy = (gfb_kernel_modulus){
        .reciprocal = modulus.reciprocal, .shift = modulus.shift, .bit_order = modulus.bit_order};
    memcpy(copy->tail, modulus.tail, sizeof copy->tail);
    add_part(tables, &in->table, copy, sizeof *copy);
    if (modulus.bit_order) return GFB_OK;
    gfb_flat flat;
    GFB_TRY(gfb_definition_flat(tables->work, &flat, definition));
    GFB_TRY(add_map(tables, &copy->into, &flat.into, in->size, in->size));
    return add_map(tables, &copy->from, &flat.from, in->size, in->size);
}

static gfb_status make_stages(gfb_device *device, upload *tables, gfb_kernel_arguments *in) {
    gfb_bitplan plan;
    GFB_TRY(gfb_field_plan(tables->work, &plan, &device->host));
    size_t size = plan.place_count * sizeof(gfb_kernel_place);
    for (size_t p = 0; p < plan.place_count; p++)
        size += sizeof(uint32_t) * plan.places[p].residue.m * plan.places[p].residue.m;
    gfb_kernel_byte *bytes = NULL;
    gfb_kernel_place *places = NULL;
    GFB_NEW(tables->work, bytes, plan.value_size);
    GFB_NEED(places = gfb_arena_alloc(tables->work, size, 1));
    uint32_t *products = (uint32_t *)(places + plan.place_count);
    for (size_t p = 0; p < plan.place_count; p++) {
        const gfb_ring *residue = &plan.places[p].residue;
        places[p] =
            (gfb_kernel_place){(uint32_t)plan.places[p].offset, (uint32_t)gfb_size_for(residue->m),
                               residue->m, (uint32_t)((uint8_t *)products - (uint8_t *)&places[p])};
        for (uint32_t i = 0; i < places[p].size; i++)
            bytes[places[p].offset + i] = (gfb_kernel_byte){places[p].offset, places[p].size, i};
        for (unsigned pair = 0; pair < residue->m * residue->m; pair++) {
            const gfb_bits x = gfb_unit_bits(pair / residue->m),
                           y = gfb_unit_bits(pair % residue->m);
            *products++ = (uint32_t)gfb_ring_mul_var(residue, &x, &y).word[0];
        }
    }
    add_part(tables, &in->table, bytes, plan.value_size * sizeof *bytes);
    add_part(tables, &device->places, places, size);
    return add_plan(tables, in, plan.encode, &plan.decode);
}

/* For each bit of a coefficient, the five words that kernels/bytes.cu looks up in. */
static gfb_status make_bytes(gfb_device *device, upload *tables, gfb_kernel_arguments *in) {
    static const uint8_t indexed[20] = {0,    1,    2,    3,    4,    5,    6, 7, 0,    0x10,
                                        0x20, 0x30, 0x40, 0x50, 0x60, 0x70, 0, 8, 0x80, 0x88};
    uint8_t *images = NULL;
    GFB_NEW(tables->work, images, 8 * sizeof indexed);
    for (unsigned bit = 0; bit < in->degree; bit++)
        GFB_TRY(device->host.operations->scale(&device->host, images + bit * sizeof indexed,
                                               indexed, &(uint8_t){(uint8_t)(1 << bit)},
                                               sizeof indexed));
    add_part(tables, &in->table, images, 8 * sizeof indexed);
    return GFB_OK;
}

static gfb_status make_tensor(gfb_device *device, upload *tables, gfb_kernel_arguments *in) {
    gfb_tensor_maps maps;
    GFB_TRY(gfb_make_tensor_maps(tables->work, &maps, &device->host));
    in->value_size = (uint32_t)maps.products;
    for (size_t i = 0; i < 3; i++)
        add_part(tables, i < 2 ? &in->encode[i] : &in->decode, maps.words[i], maps.bytes[i]);
    return GFB_OK;
}

static gfb_status map_of(gfb_arena *arena, gfb_linear *map, const gfb_field *host,
                         gfb_unary_operation *operation) {
    const size_t m = host->info.degree, size = host->info.element_size;
    uint8_t *basis = NULL;
    GFB_NEW(arena, basis, m * size);
    GFB_TRY(gfb_linear_new(arena, map, m, m));
    for (size_t i = 0; i < m; i++) basis[i * size + i / 8] = (uint8_t)(1 << i % 8);
    GFB_TRY(operation(host, basis, basis, m));
    for (size_t i = 0; i < m; i++)
        memcpy(gfb_image(map, i), gfb_load_element(basis + i * size, m).word, 8 * map->words);
    return GFB_OK;
}

/* The maps lie end to end, so only the first one's address is kept. */
static gfb_status make_powers(gfb_device *device, upload *tables, gfb_kernel_arguments *in) {
    const gfb_field *host = &device->host;
    gfb_unary_operation *const operations[] = {host->operations->sqrt, host->operations->trace,
                                               host->operations->square};
    gfb_linear square, power, doubled;
    for (size_t i = 0; i < GFB_COUNT(operations); i++) {
        GFB_TRY(map_of(tables->work, &square, host, operations[i]));
        GFB_TRY(add_map(tables, i ? NULL : &in->decode, &square, in->size, in->size));
    }
    power = square;
    for (int bit = gfb_degree_var(gfb_last_power(device)) - 1; bit > 0; bit--) {
        GFB_TRY(gfb_linear_compose(tables->work, &doubled, &power, &power));
        power = doubled;
        if (gfb_last_power(device) >> bit & 1)
            GFB_TRY(gfb_linear_compose(tables->work, &power, &doubled, &square));
        GFB_TRY(add_map(tables, NULL, &power, in->size, in->size));
    }
    add_part(tables, &in->table, host->info.one, in->size);
    return GFB_OK;
}

static gfb_status make_conversion(gfb_device *device, upload *tables, gfb_kernel_arguments *in) {
    gfb_linear map = *tables->conversion;
    if (!map.images) GFB_TRY(gfb_linear_identity(tables->work, &map, device->host.info.degree));
    return add_map(tables, &in->decode, &map, in->size, in->size);
}

/* One part may hold another's address, so all addresses are set first. */
static gfb_status send(gfb_device *device, const upload *tables, gfb_address *memory) {
    gfb_slot *slot = device->slots;
    size_t offsets[MOST_PARTS + 1] = {0};
    gfb_address start = 0;
    for (size_t i = 0; i < tables->count; i++)
        offsets[i + 1] = offsets[i] + gfb_round_up(tables->parts[i].size, 16);
    GFB_TRY(gfb_start_slot(device, slot));
    GFB_DRIVE(device, allocate(&start, offsets[tables->count]), "allocating tables");
    for (size_t i = 0; i < tables->count; i++)
        if (tables->parts[i].address) *tables->parts[i].address = start + offsets[i];
    gfb_status status = GFB_OK;
    for (size_t i = 0; i < tables->count && status == GFB_OK; i++)
        status = gfb_copy_and_wait(device, slot->queue.stream, (void *)tables->parts[i].bytes,
                                   start + offsets[i], tables->parts[i].size, true);
    if (status == GFB_OK)
        *memory = start;
    else
        gfb_discard(device, &(gfb_buffer){start, offsets[tables->count]}, slot->queue.stream);
    return status;
}

static gfb_status load_tables(gfb_device *device, gfb_tables which, const gfb_linear *conversion) {
    static gfb_status (*const makers[GFB_TABLE_SETS])(
        gfb_device *, upload *, gfb_kernel_arguments *) = {make_lanes,     make_direct, make_stages,
                                                           make_bytes,     make_tensor, make_powers,
                                                           make_conversion};
    if (device->table_memory[which]) return GFB_OK;
    gfb_arena work = {0};
    upload tables = {.work = &work, .conversion = conversion};
    device->tables[which] = gfb_no_tables(device);
    gfb_status status = makers[which](device, &tables, &device->tables[which]);
    if (status == GFB_OK) status = send(device, &tables, &device->table_memory[which]);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_load_conversion(gfb_device *device, const gfb_linear *map) {
    return load_tables(device, GFB_TABLES_CONVERSION, map);
}

static gfb_status load(gfb_device *device, gfb_module module, const char *ptx, gfb_tables tables) {
    GFB_TRY(gfb_load_module(device, module, ptx));
    return load_tables(device, tables, NULL);
}

gfb_status gfb_load_general(gfb_device *device, gfb_device_operation operation) {
    GFB_TRY(gfb_load_module(device, GFB_MODULE_BASICS, gfb_ptx_basics));
    if (gfb_is_stage(operation))
        return load(device, GFB_MODULE_PLANS, gfb_ptx_plans, GFB_TABLES_STAGES);
    if (operation == GFB_DEVICE_MAP || operation == GFB_DEVICE_DIV || operation == GFB_DEVICE_POW)
        GFB_TRY(load_tables(device, GFB_TABLES_POWERS, NULL));
    if (operation < GFB_DEVICE_MUL) return GFB_OK;
    return device->mul_by_plan && gfb_is_chain(operation)
               ? load(device, GFB_MODULE_PLANS, gfb_ptx_plans, GFB_TABLES_LANES)
               : load(device, GFB_MODULE_DIRECT, gfb_ptx_direct, GFB_TABLES_DIRECT);
}

static gfb_status write_and_load(gfb_device *device, gfb_module tuned) {
    const gfb_field *host = &device->host;
    gfb_arena work = {0};
    const char *ptx = NULL;
    gfb_status status = tuned == GFB_MODULE_STAGES ? gfb_sliced_stages_ptx(&work, &ptx, host)
                        : tuned >= GFB_MODULE_CLMAD
                            ? gfb_carryless_ptx(&work, &ptx, host, tuned == GFB_MODULE_CLMAD)
                            : gfb_sliced_ptx(&work, &ptx, host, tuned == GFB_MODULE_SLICED_SUMS);
    if (status == GFB_OK && ptx) status = gfb_load_module(device, tuned, ptx);
    gfb_arena_free(&work);
    return status;
}

gfb_status gfb_load_tuned(gfb_device *device, gfb_module tuned) {
    switch (tuned) {
    case GFB_MODULE_BYTES: return load(device, tuned, gfb_ptx_bytes, GFB_TABLES_BYTES);
    case GFB_MODULE_TENSOR_B1: return load(device, tuned, gfb_ptx_tensor_b1, GFB_TABLES_TENSOR);
    case GFB_MODULE_TENSOR_U8: return load(device, tuned, gfb_ptx_tensor_u8, GFB_TABLES_TENSOR);
    case GFB_MODULE_LANES: return load(device, tuned, gfb_ptx_lanes, GFB_TABLES_LANES);
    default: return write_and_load(device, tuned);
    }
}
