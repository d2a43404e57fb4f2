/* The operations that give one result for each element. */
#include "arrays/powers.h"
#include "choose/lazy_tables.h"
#include "cpu/cpu.h"

typedef struct job {
    const void *how; /* a routine, or the field's arithmetic */
    gfb_operands arrays;
} job;

static gfb_operands part_of(gfb_operands all, gfb_share share, size_t size) {
    const size_t at = share.first * size;
    return (gfb_operands){all.z + at, all.x + at, all.y ? all.y + at : NULL, share.count,
                          all.factor};
}

static gfb_floor routine_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_routine *routine = work->how;
    const gfb_operands part = part_of(work->arrays, share, routine->size);
    return gfb_run(routine, part.z, part.x, part.y, part.count, part.factor);
}

void gfb_run_shared(const gfb_routine *routine, unsigned threads, gfb_operands arrays) {
    gfb_parallel(threads, arrays.count, GFB_BLOCK, routine_share, &(job){routine, arrays});
}

gfb_status gfb_cpu_mul(const gfb_field *field, void *z, const void *x, const void *y,
                       size_t count) {
    return gfb_run_on_cpu(&field->arithmetic.mul, field->info.threads,
                          (gfb_operands){z, x, y, count, NULL});
}

gfb_status gfb_cpu_square(const gfb_field *field, void *z, const void *x, size_t count) {
    return gfb_run_on_cpu(&field->arithmetic.square, field->info.threads,
                          (gfb_operands){z, x, NULL, count, NULL});
}

gfb_status gfb_cpu_scale(const gfb_field *field, void *z, const void *x, const void *s,
                         size_t count) {
    return gfb_run_on_cpu(&field->arithmetic.scale, field->info.threads,
                          (gfb_operands){z, x, NULL, count, s});
}

gfb_status gfb_cpu_axpy(const gfb_field *field, void *z, const void *x, const void *s,
                        size_t count) {
    return gfb_run_on_cpu(&field->arithmetic.scale, field->info.threads,
                          (gfb_operands){z, x, z, count, s});
}

GFB_INLINE gfb_status run(const gfb_field *field, gfb_task *task, void *context, size_t count,
                          double cycles) {
    const unsigned threads = gfb_useful_threads(field->info.threads, count, cycles);
    if (threads > 1)
        gfb_parallel(threads, count, GFB_BLOCK, task, context);
    else
        gfb_wipe_stack(task(context, (gfb_share){0, count, 0}));
    return GFB_OK;
}

gfb_status gfb_cpu_add(const gfb_field *field, void *z, const void *x, const void *y,
                       size_t count) {
    return gfb_run_on_cpu(&field->arithmetic.add, field->info.threads,
                          (gfb_operands){z, x, y, count, NULL});
}

static gfb_floor invert_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_arithmetic *arithmetic = work->how;
    const gfb_operands part = part_of(work->arrays, share, arithmetic->size);
    return gfb_invert_run(arithmetic, part.z, part.x, part.count);
}

gfb_status gfb_cpu_inv(const gfb_field *field, void *z, const void *x, size_t count) {
    return run(field, invert_share, &(job){&field->arithmetic, {z, x, NULL, count, NULL}}, count,
               4 * field->arithmetic.chain.mul->cycles);
}

static gfb_floor divide_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_arithmetic *arithmetic = work->how;
    const gfb_operands part = part_of(work->arrays, share, arithmetic->size);
    return gfb_divide_run(arithmetic, part.z, part.x, part.y, part.count);
}

gfb_status gfb_cpu_div(const gfb_field *field, void *z, const void *x, const void *y,
                       size_t count) {
    return run(field, divide_share, &(job){&field->arithmetic, {z, x, y, count, NULL}}, count,
               5 * field->arithmetic.chain.mul->cycles);
}

gfb_status gfb_cpu_sqrt(const gfb_field *field, void *z, const void *x, size_t count) {
    const gfb_routine *map = NULL;
    GFB_TRY(gfb_field_square_root(&map, field));
    return gfb_run_on_cpu(map, field->info.threads, (gfb_operands){z, x, NULL, count, NULL});
}

gfb_status gfb_cpu_trace(const gfb_field *field, void *z, const void *x, size_t count) {
    const gfb_routine *map = NULL;
    GFB_TRY(gfb_field_trace(&map, field));
    return gfb_run_on_cpu(map, field->info.threads, (gfb_operands){z, x, NULL, count, NULL});
}

static gfb_floor power_share(void *context, gfb_share share) {
    const job *work = context;
    const gfb_arithmetic *arithmetic = work->how;
    const gfb_operands part = part_of(work->arrays, share, arithmetic->size);
    return gfb_power_run(arithmetic, part.z, part.x, (const gfb_exponent *)part.factor, part.count);
}

/* Out of line, so that its caller can wipe the exponent with its frame. */
__attribute__((noinline)) static gfb_floor raise_to(const gfb_field *field, gfb_operands arrays,
                                                    size_t exponent_size) {
    gfb_exponent reduced;
    const gfb_floor floor =
        gfb_exponent_read(&reduced, arrays.factor, exponent_size, field->info.degree);
    arrays.factor = (const uint8_t *)&reduced;
    run(field, power_share, &(job){&field->arithmetic, arrays}, arrays.count,
        (double)reduced.bits * field->arithmetic.chain.mul->cycles);
    return floor;
}

gfb_status gfb_cpu_pow(const gfb_field *field, void *z, const void *x, const void *exponent,
                       size_t exponent_size, size_t count) {
    gfb_wipe_stack(raise_to(field, (gfb_operands){z, x, NULL, count, exponent}, exponent_size));
    return GFB_OK;
}

typedef struct stage_job {
    gfb_floor (*stage)(const gfb_stage_call *call);
    const gfb_stage_call *call;
} stage_job;

static gfb_floor stage_share(void *context, gfb_share share) {
    const stage_job *work = context;
    gfb_stage_call part = *work->call;
    part.first += share.first;
    part.count = share.count;
    return work->stage(&part);
}

gfb_status gfb_cpu_evaluate(const gfb_field *field, const gfb_stage_call *call) {
    return run(field, stage_share, &(stage_job){gfb_stages_evaluate, call}, call->count,
               call->stages->cycles);
}

gfb_status gfb_cpu_bilinear(const gfb_field *field, const gfb_stage_call *call) {
    return run(field, stage_share, &(stage_job){gfb_stages_multiply, call}, call->count,
               call->stages->multipliers[0]->cycles * (double)call->place_count);
}

gfb_status gfb_cpu_interpolate(const gfb_field *field, const gfb_stage_call *call) {
    return run(field, stage_share, &(stage_job){gfb_stages_interpolate, call}, call->count,
               call->stages->cycles);
}
