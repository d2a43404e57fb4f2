/* The public calls for the three stages. */
#include "arrays/values.h"

#include "api/checks.h"
#include "support/parallel.h"

static gfb_status build_stages(gfb_arena *arena, const void **contents, const gfb_field *field) {
    gfb_stages *stages = NULL;
    GFB_NEW(arena, stages, 1);
    *contents = stages;
    gfb_arena work = {0};
    gfb_bitplan plan;
    gfb_status status = gfb_field_plan(&work, &plan, field);
    if (status == GFB_OK) status = gfb_stages_new(arena, stages, &field->settings.backend, &plan);
    gfb_arena_free(&work);
    return status;
}

static gfb_status find_stages(const gfb_stages **stages, const gfb_field *field) {
    GFB_REQUIRE(field);
    const void *contents = NULL;
    GFB_TRY(gfb_field_part(&contents, field, GFB_PART_STAGES, build_stages));
    *stages = contents;
    return GFB_OK;
}

gfb_status gfb_plan_describe(const gfb_field *field, const gfb_plan_info **info) {
    const gfb_stages *stages = NULL;
    GFB_REQUIRE(info);
    GFB_TRY(find_stages(&stages, field));
    *info = &stages->info;
    return GFB_OK;
}

static gfb_status check_range(const char *things, size_t first, size_t count, size_t limit) {
    if (first <= limit && count <= limit - first) return GFB_OK;
    return GFB_FAIL(GFB_ERR_ARGUMENT, "The call asks for %zu from index %zu, but %s is %zu.", count,
                    first, things, limit);
}

gfb_status gfb_place_describe(const gfb_field *field, const gfb_place_info **info, size_t place) {
    const gfb_stages *stages = NULL;
    GFB_REQUIRE(info);
    GFB_TRY(find_stages(&stages, field));
    GFB_TRY(check_range("the number of places", place, 1, stages->info.place_count));
    *info = &stages->places[place];
    return GFB_OK;
}

/* The arguments of any one stage. */
typedef struct job {
    const gfb_stages *stages;
    uint8_t *out;
    const uint8_t *in, *right;
    size_t stride, first, first_place, place_count;
    gfb_side side;
    gfb_mode mode;
} job;

#define VALUES(work, pointer)                                                                      \
    ((gfb_array){#pointer, pointer, (work).stride, (work).stages->info.value_size})

static gfb_operand values_at(const job *work, const void *values, size_t count) {
    return (gfb_operand){(uint8_t *)values, work->place_count, count, work->stride, true,
                         work->first_place, work->first};
}

static gfb_columns columns_of(const job *work, gfb_share share) {
    return (gfb_columns){work->stride, work->first + share.first, share.count};
}

static gfb_status run(const gfb_field *field, gfb_task *task, job *work, size_t count,
                      double cycles) {
    gfb_parallel(gfb_useful_threads(field->info.threads, cycles * (double)count), count, GFB_BLOCK,
                 task, work);
    return GFB_OK;
}

static double map_cycles(const gfb_stages *stages, const gfb_map *map) {
    return stages->backend->costs.cell * (double)(map->inputs * map->outputs);
}

static void evaluate(void *context, gfb_share share) {
    const job *work = context;
    gfb_stages_evaluate(work->stages, work->out, columns_of(work, share), work->in, work->side);
}

gfb_status gfb_evaluate(const gfb_field *field, void *values, size_t stride, const void *x,
                        size_t count, gfb_side side) {
    job work = {.out = values, .in = x, .stride = stride, .side = side};
    GFB_TRY(find_stages(&work.stages, field));
    if (side != GFB_LEFT && side != GFB_RIGHT)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "The side must be GFB_LEFT or GFB_RIGHT.");
    GFB_TRY(check_range("the stride", 0, count, stride));
    GFB_TRY(gfb_check_apart(VALUES(work, values), GFB_ELEMENTS(field, x, count)));
    work.place_count = work.stages->info.place_count;
    if (field->device)
        return gfb_device_run(field, (gfb_device_call){.operation = GFB_DEVICE_EVALUATE,
                                                       .z = values_at(&work, values, count),
                                                       .x = gfb_elements_at(x, count),
                                                       .side = side});
    return run(field, evaluate, &work, count, map_cycles(work.stages, &work.stages->encode[side]));
}

static void multiply(void *context, gfb_share share) {
    const job *work = context;
    gfb_stages_multiply(work->stages, work->out, work->in, work->right, columns_of(work, share),
                        work->first_place, work->place_count, work->mode);
}

gfb_status gfb_bilinear(const gfb_field *field, void *products, const void *left, const void *right,
                        size_t stride, size_t first_place, size_t place_count, size_t first,
                        size_t count, gfb_mode mode) {
    job work = {NULL,  products,    left,        right,    stride,
                first, first_place, place_count, GFB_LEFT, mode};
    GFB_TRY(find_stages(&work.stages, field));
    GFB_TRY(gfb_check_mode(mode));
    GFB_TRY(check_range("the number of places", first_place, place_count,
                        work.stages->info.place_count));
    GFB_TRY(check_range("the stride", first, count, stride));
    GFB_TRY(gfb_check_same_or_apart(VALUES(work, products), VALUES(work, left)));
    GFB_TRY(gfb_check_same_or_apart(VALUES(work, products), VALUES(work, right)));
    if (field->device)
        return gfb_device_run(field, (gfb_device_call){.operation = GFB_DEVICE_BILINEAR,
                                                       .z = values_at(&work, products, count),
                                                       .x = values_at(&work, left, count),
                                                       .y = values_at(&work, right, count),
                                                       .adding = mode == GFB_ACCUMULATE});
    const double cycles = work.stages->multipliers[0]->cycles * (double)place_count;
    return run(field, multiply, &work, count, cycles);
}

static void interpolate(void *context, gfb_share share) {
    const job *work = context;
    gfb_stages_interpolate(work->stages, work->out, work->in, columns_of(work, share));
}

gfb_status gfb_interpolate(const gfb_field *field, void *z, const void *products, size_t stride,
                           size_t count) {
    job work = {.out = z, .in = products, .stride = stride};
    GFB_TRY(find_stages(&work.stages, field));
    GFB_TRY(check_range("the stride", 0, count, stride));
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, count), VALUES(work, products)));
    work.place_count = work.stages->info.place_count;
    if (field->device)
        return gfb_device_run(field, (gfb_device_call){.operation = GFB_DEVICE_INTERPOLATE,
                                                       .z = gfb_elements_at(z, count),
                                                       .x = values_at(&work, products, count)});
    return run(field, interpolate, &work, count, map_cycles(work.stages, &work.stages->decode));
}
