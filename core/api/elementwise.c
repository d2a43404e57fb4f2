/* The public calls that give one result for each element. */
#include "api/checks.h"
#include "arrays/copy.h"
#include "arrays/powers.h"
#include "arrays/scale.h"
#include "support/parallel.h"

gfb_status gfb_mul(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    GFB_TRY(gfb_check_binary(field, z, x, y, count));
    if (field->device) return gfb_run_on_device(field, GFB_DEVICE_MUL, z, x, y, count, false);
    gfb_routine_run(&field->arithmetic.multiplier.mul, field->info.threads, z, x, y, count);
    return GFB_OK;
}

/* Out of line, so that its caller can wipe its frame. */
__attribute__((noinline)) static void schoolbook(const gfb_field *field, uint8_t *z,
                                                 const uint8_t *x, const uint8_t *y, size_t count) {
    const size_t size = field->info.element_size, degree = field->info.degree;
    for (size_t at = 0; at < count * size; at += size) {
        const gfb_bits left = gfb_load_element(x + at, degree),
                       right = gfb_load_element(y + at, degree);
        const gfb_bits product = gfb_definition_mul(&field->spec.definition, &left, &right);
        gfb_store_element(z + at, product.word, degree);
    }
}

gfb_status gfb_mul_reference(const gfb_field *field, void *z, const void *x, const void *y,
                             size_t count) {
    GFB_TRY(gfb_check_binary(field, z, x, y, count));
    GFB_TRY(gfb_check_on_host(field, __func__));
    schoolbook(field, z, x, y, count);
    gfb_wipe_frames(GFB_MAX_ELEMENT_SIZE);
    return GFB_OK;
}

gfb_status gfb_square(const gfb_field *field, void *z, const void *x, size_t count) {
    GFB_TRY(gfb_check_unary(field, z, x, count));
    if (field->device) return gfb_mul(field, z, x, x, count);
    const gfb_routine *square = field->arithmetic.square;
    gfb_routine_run(square, field->info.threads, z, x,
                    square == &field->arithmetic.multiplier.mul ? x : NULL, count);
    return GFB_OK;
}

static gfb_status scale(const gfb_field *field, void *z, const void *x, const void *s, size_t count,
                        gfb_mode mode) {
    GFB_TRY(gfb_check_unary(field, z, x, count));
    GFB_REQUIRE(s);
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, count), GFB_ELEMENTS(field, s, 1)));
    if (!count) return GFB_OK;
    if (field->device)
        return gfb_run_on_device(field, GFB_DEVICE_SCALE, z, x, s, count, mode == GFB_ACCUMULATE);
    gfb_scaler scaler;
    gfb_scaler_plan(&scaler, &field->arithmetic, count);
    GFB_SCRATCH(memory, scaler.memory_size);
    gfb_scaler_set(&scaler, s, memory);
    gfb_routine_run(&scaler.routine, field->info.threads, z, x, mode == GFB_ACCUMULATE ? z : NULL,
                    count);
    gfb_release_scratch(memory, scaler.memory_size, 1);
    return GFB_OK;
}

gfb_status gfb_scale(const gfb_field *field, void *z, const void *x, const void *s, size_t count) {
    return scale(field, z, x, s, count, GFB_OVERWRITE);
}

gfb_status gfb_axpy(const gfb_field *field, void *z, const void *x, const void *s, size_t count) {
    return scale(field, z, x, s, count, GFB_ACCUMULATE);
}

typedef struct job {
    const gfb_arithmetic *arithmetic;
    uint8_t *z;
    const uint8_t *x;
    const void *other; /* the second operand, if there is one */
} job;

static gfb_status run(const gfb_field *field, gfb_task *task, job work, size_t count,
                      double cycles) {
    gfb_parallel(gfb_useful_threads(field->info.threads, cycles * (double)count), count, GFB_BLOCK,
                 task, &work);
    return GFB_OK;
}

static void add_share(void *context, gfb_share share) {
    const job *work = context;
    const size_t at = share.first * work->arithmetic->size;
    gfb_add_elements(work->arithmetic->backend, work->z + at, work->x + at,
                     (const uint8_t *)work->other + at, work->arithmetic->degree, share.count);
}

gfb_status gfb_add(const gfb_field *field, void *z, const void *x, const void *y, size_t count) {
    GFB_TRY(gfb_check_binary(field, z, x, y, count));
    if (field->device) return gfb_run_on_device(field, GFB_DEVICE_ADD, z, x, y, count, false);
    return run(field, add_share, (job){&field->arithmetic, z, x, y}, count,
               0.15 * (double)field->arithmetic.size);
}

static void invert_share(void *context, gfb_share share) {
    const job *work = context;
    const size_t at = share.first * work->arithmetic->size;
    gfb_invert_run(work->arithmetic, work->z + at, work->x + at, share.count);
}

gfb_status gfb_inv(const gfb_field *field, void *z, const void *x, size_t count) {
    GFB_TRY(gfb_check_unary(field, z, x, count));
    GFB_TRY(gfb_check_on_cpu(field, __func__));
    return run(field, invert_share, (job){&field->arithmetic, z, x, NULL}, count,
               4 * field->arithmetic.chain.mul->cycles);
}

static void power_share(void *context, gfb_share share) {
    const job *work = context;
    const size_t at = share.first * work->arithmetic->size;
    gfb_power_run(work->arithmetic, work->z + at, work->x + at, work->other, share.count);
}

gfb_status gfb_pow(const gfb_field *field, void *z, const void *x, const void *exponent,
                   size_t exponent_size, size_t count) {
    GFB_TRY(gfb_check_unary(field, z, x, count));
    GFB_TRY(gfb_check_apart(GFB_ELEMENTS(field, z, count),
                            (gfb_array){"exponent", exponent, exponent_size, 1}));
    GFB_TRY(gfb_check_on_cpu(field, __func__));
    gfb_exponent reduced;
    gfb_exponent_read(&reduced, exponent, exponent_size, field->info.degree);
    const gfb_status status =
        run(field, power_share, (job){&field->arithmetic, z, x, &reduced}, count,
            (double)reduced.bits * field->arithmetic.chain.mul->cycles);
    gfb_release_scratch(&reduced, sizeof reduced, 1);
    return status;
}
