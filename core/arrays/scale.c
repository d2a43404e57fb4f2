#include "arrays/scale.h"

#include "arrays/copy.h"

enum { RUN_BYTES = 4096 }; /* of products that wait to be added */

void gfb_scale_few(const gfb_routine *mul, uint8_t *z, const uint8_t *x, const uint8_t *factor,
                   size_t count, uint8_t *copies, uint8_t *scratch) {
    gfb_replicate(copies, factor, mul->size, count);
    gfb_routine_run_in(mul, z, x, copies, count, scratch);
}

/* A transform adds y as it stands, so that is left to it only where y has no spare bits. */
static void scale_in_runs(const void *context, uint8_t *z, const uint8_t *x, const uint8_t *y,
                          size_t count, uint8_t *scratch) {
    const gfb_scaler *self = context;
    const gfb_arithmetic *arithmetic = self->arithmetic;
    const gfb_routine *mul = &arithmetic->multiplier.mul;
    const gfb_transform *transform = &self->program.transform;
    const size_t size = arithmetic->size;
    uint8_t *rest = scratch + gfb_round_up(self->copies * size, 64);
    if (self->program.backend && (!y || arithmetic->degree == 8 * size)) {
        gfb_transform_run(arithmetic->backend, transform, z, x, y, count, rest);
        return;
    }
    for (size_t done = 0; done < count; done += self->copies) {
        const size_t at = done * size, run = gfb_min(self->copies, count - done);
        uint8_t *products = y ? scratch : z + at;
        if (self->program.backend)
            gfb_transform_run(arithmetic->backend, transform, products, x + at, NULL, run, rest);
        else
            mul->kernel(mul->context, products, x + at, self->memory, run, rest);
        if (y)
            gfb_add_elements(arithmetic->backend, z + at, y + at, products, arithmetic->degree,
                             run);
    }
}

void gfb_scaler_plan(gfb_scaler *scaler, const gfb_arithmetic *arithmetic, size_t count) {
    const gfb_backend *backend = arithmetic->backend;
    const size_t degree = arithmetic->degree, size = arithmetic->size;
    *scaler = (gfb_scaler){.routine = arithmetic->multiplier.mul, .arithmetic = arithmetic};
    if (arithmetic->units) {
        const gfb_linear_program program = {backend, gfb_transform_shape(backend, degree, degree)};
        const gfb_routine mapping = gfb_linear_routine(&program);
        const double cells = (double)(program.transform.map.inputs * program.transform.map.outputs);
        if ((scaler->routine.cycles - mapping.cycles) * (double)count > 150 + 25 * cells) {
            scaler->routine = mapping;
            scaler->program = program;
        }
    }
    scaler->copies =
        gfb_round_up(gfb_max(1, gfb_min(count, RUN_BYTES / size)), scaler->routine.grain);
    scaler->memory_size = scaler->program.backend
                              ? gfb_map_bytes(backend->family, &scaler->program.transform.map)
                              : scaler->copies * size;
    scaler->routine.kernel = scale_in_runs;
    scaler->routine.context = scaler;
    scaler->routine.scratch_size += gfb_round_up(scaler->copies * size, 64);
}

void gfb_scaler_set(gfb_scaler *scaler, const uint8_t *factor, uint8_t *memory) {
    const gfb_arithmetic *arithmetic = scaler->arithmetic;
    const size_t degree = arithmetic->degree, size = arithmetic->size;
    scaler->memory = memory;
    if (!scaler->program.backend) {
        gfb_replicate(memory, factor, size, scaler->copies);
        return;
    }
    uint8_t products[degree * size];
    uint64_t words[degree * gfb_words_for(degree)];
    gfb_replicate(products, factor, size, degree);
    gfb_routine_run(&arithmetic->multiplier.mul, 1, products, products, arithmetic->units, degree);
    const gfb_linear linear = gfb_linear_of_products(arithmetic, words, products);
    scaler->program.transform.map.cells = memory;
    gfb_map_fill(arithmetic->backend->family, &scaler->program.transform.map, &linear);
    gfb_wipe(products, sizeof products);
    gfb_wipe(words, sizeof words);
}
