#include "tables.h"

#include "modules.h"
#include "sliced.h"

enum { MOST_PARTS = 5 };

/* Tables in host memory, and the arguments that will hold their addresses. */
typedef struct upload {
    gfb_arena *work;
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
    GFB_TRY(add_map(tables, &in->encode[0], &flat.into, in->size, in->size));
    return add_map(tables, &in->decode, &flat.from, in->size, in->size);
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

static gfb_status send(gfb_device *device, const upload *tables, gfb_address *memory) {
    gfb_slot *slot = device->slots;
    size_t total = 0;
    gfb_address start = 0;
    for (size_t i = 0; i < tables->count; i++) total += gfb_round_up(tables->parts[i].size, 16);
    GFB_TRY(gfb_start_slot(device, slot));
    GFB_DRIVE(device, allocate(&start, total), "allocating tables");
    gfb_status status = GFB_OK;
    for (size_t i = 0, at = 0; i < tables->count && status == GFB_OK;
         at += gfb_round_up(tables->parts[i++].size, 16)) {
        *tables->parts[i].address = start + at;
        status = gfb_copy_and_wait(device, slot->queue.stream, (void *)tables->parts[i].bytes,
                                   start + at, tables->parts[i].size, true);
    }
    if (status == GFB_OK)
        *memory = start;
    else
        (void)device->driver->free(start);
    return status;
}

static gfb_status load_tables(gfb_device *device, gfb_tables which) {
    if (device->table_memory[which]) return GFB_OK;
    gfb_arena work = {0};
    upload tables = {.work = &work};
    gfb_kernel_arguments *in = &device->tables[which];
    *in = (gfb_kernel_arguments){.size = (uint32_t)device->host.info.element_size,
                                 .degree = device->host.info.degree};
    gfb_status status = (which == GFB_TABLES_LANES    ? make_lanes
                         : which == GFB_TABLES_DIRECT ? make_direct
                                                      : make_stages)(device, &tables, in);
    if (status == GFB_OK) status = send(device, &tables, &device->table_memory[which]);
    gfb_arena_free(&work);
    return status;
}

static gfb_status load_sliced(gfb_device *device) {
    if (device->sliced) return GFB_OK;
    gfb_arena work = {0};
    const char *ptx = NULL;
    gfb_status status = gfb_sliced_ptx(&work, &ptx, &device->host);
    if (status == GFB_OK && ptx) status = gfb_load_module(device, GFB_MODULE_SLICED, ptx);
    gfb_arena_free(&work);
    device->sliced = status == GFB_OK;
    return status;
}

static gfb_status load_direct(gfb_device *device) {
    if (device->clmad && gfb_load_module(device, GFB_MODULE_DIRECT, gfb_ptx_clmad) != GFB_OK)
        device->clmad = false;
    GFB_TRY(gfb_load_module(device, GFB_MODULE_DIRECT, gfb_ptx_direct));
    return load_tables(device, GFB_TABLES_DIRECT);
}

gfb_status gfb_load_for(gfb_device *device, gfb_device_operation operation) {
    GFB_TRY(gfb_load_module(device, GFB_MODULE_PLANS, gfb_ptx_plans));
    switch (operation) {
    case GFB_DEVICE_ADD:
    case GFB_DEVICE_CHECK: return GFB_OK;
    case GFB_DEVICE_EVALUATE:
    case GFB_DEVICE_BILINEAR:
    case GFB_DEVICE_INTERPOLATE: return load_tables(device, GFB_TABLES_STAGES);
    case GFB_DEVICE_MATMUL:
        return device->has_plan ? load_tables(device, GFB_TABLES_LANES) : load_direct(device);
    default:
        if (!device->mul_by_plan) return load_direct(device);
        GFB_TRY(load_sliced(device));
        return load_tables(device, GFB_TABLES_LANES);
    }
}
