/* "CPU or GPU, for my field and size?" */
#include <stdlib.h>
#include <string.h>

#include "bench/results.h"
#include "bench/timed_calls.h"
#include "commands/commands.h"

enum { MOST_BYTES = 1 << 30, MOST_SIDE = 4096 };

static const double longest_call = 0.5; /* in seconds; slower contenders drop out */

typedef struct race {
    const job *work;
    gfb_options options;
    operation kind;
    results found;
    gfb_field *fields[MOST_CONTENDERS];
    gfb_field *judge; /* on the CPU, whatever the flags say */
} race;

static gfb_status open_with(const race *self, gfb_field **field, const char *backend,
                            const char *method) {
    const gfb_options options = {sizeof options, backend, method, self->options.threads};
    const char *spec = self->work->given->value[FIELD];
    return spec ? gfb_field_open(field, spec, &options)
                : gfb_field_open_plan(field, &self->work->plan.plan, &options);
}

/* A back end or method that cannot serve the field is passed over, and the GPU's reason is kept. */
static bool enter(race *self, const char *backend, placement where) {
    static const char *const methods[] = {"chudnovsky", "direct", "auto"};
    static const char *const endings[] = {"", ", with transfers", ", on the device"};
    results *found = &self->found;
    for (size_t m = 0; m < (self->options.method ? 1 : COUNT(methods)); m++) {
        contender *one = &found->contenders[found->contender_count];
        gfb_field **field = &self->fields[found->contender_count];
        *one = (contender){.backend = backend,
                           .method = self->options.method ? self->options.method : methods[m],
                           .where = where};
        const gfb_status status = open_with(self, field, backend, one->method);
        const gfb_device_info *gpu = gfb_device_describe(*field);
        if (where != ON_CPU && !found->has_gpu)
            (void)snprintf(found->gpu, sizeof found->gpu, "%s", gpu ? gpu->name : gfb_last_error());
        if (gpu) found->has_gpu = true, found->gpu_timed = !gpu->emulated;
        if (status == GFB_ERR_UNSUPPORTED || status == GFB_ERR_LIMIT) continue;
        TRY(ok(status));
        (void)snprintf(one->label, sizeof one->label, "%.12s %.12s%s", backend, one->method,
                       endings[where]);
        found->contender_count++;
    }
    return true;
}

/* --backend leaves out the other CPU back ends, or chooses the GPU. */
static bool enter_all(race *self) {
    const gfb_field *asked = self->work->field;
    const bool names_gpu = self->options.backend && gfb_device_describe(asked);
    const char *only =
        self->options.backend && !names_gpu ? gfb_field_describe(asked)->backend : NULL;
    for (size_t i = 0; gfb_available_backend(i); i++)
        if (!only || strcmp(only, gfb_available_backend(i)) == 0)
            TRY(enter(self, gfb_available_backend(i), ON_CPU));
    const char *gpu = names_gpu ? self->options.backend : "cuda";
    return enter(self, gpu, WITH_TRANSFERS) && enter(self, gpu, ON_DEVICE);
}

static bool choose_sizes(race *self) {
    results *found = &self->found;
    const bool square = self->kind == BENCH_MATMUL;
    const bool encoding = self->kind == BENCH_ENCODE;
    const size_t column = self->work->size * (encoding ? DATA_SHARDS : 1);
    uint64_t largest = square ? (found->gpu_timed ? 1024 : 256)
                              : ((uint64_t)(found->gpu_timed ? 128 : 8) << 20) / column;
    TRY(number_flag(self->work->given, COUNT_FLAG, square ? MOST_SIDE : MOST_BYTES / column,
                    &largest));
    if (!largest) return FAIL("--count must be at least 1.");
    for (size_t size = square ? 8 : 64; size < largest; size *= square ? 2 : 8)
        found->sizes[found->size_count++] = size;
    found->sizes[found->size_count++] = (size_t)largest;
    found->size_name = square     ? "rows, inner and columns"
                       : encoding ? "elements a shard"
                                  : "elements";
    found->item_name = square || encoding ? "term" : "element";
    return true;
}

static bool run_size(race *self, const workload *load, size_t index) {
    results *found = &self->found;
    for (size_t i = 0; i < found->contender_count; i++) {
        contender *one = &found->contenders[i];
        const bool timed = one->where == ON_CPU || found->gpu_timed;
        if (index &&
            (one->seconds[index - 1] == 0 || one->seconds[index - 1] * load->items > longest_call))
            continue;
        TRY(workload_run(load, self->fields[i], one->where == ON_DEVICE,
                         timed ? &one->seconds[index] : NULL));
        one->seconds[index] /= load->items;
    }
    return true;
}

static bool write_file(const char *path, bool (*write)(sink *, const results *),
                       const results *found) {
    sink out;
    return !path || sink_close(&out, sink_open(&out, path) && write(&out, found));
}

static bool run_race(race *self) {
    static const char *const operations[] = {"mul", "axpy", "dot", "matmul", "encode", NULL};
    const arguments *given = self->work->given;
    const char *name = given->value[OPERATION] ? given->value[OPERATION] : "mul",
               *json = given->value[JSON], *svg = given->value[SVG];
    size_t choice = 0;
    TRY(choice_flag(OPERATION, name, strlen(name), operations, &choice) &&
        options_of(given, &self->options));
    self->kind = (operation)choice;
    TRY(ok(open_with(self, &self->judge, "auto", "auto")) && enter_all(self) && choose_sizes(self));
    self->found.field = gfb_field_describe(self->judge);
    self->found.operation = operations[choice];
    for (size_t i = 0; i < self->found.size_count; i++) {
        workload load;
        const bool ran = workload_new(&load, self->judge, self->kind, self->found.sizes[i]) &&
                         run_size(self, &load, i);
        workload_free(&load);
        TRY(ran);
    }
    if ((!json || strcmp(json, "-") != 0) && (!svg || strcmp(svg, "-") != 0))
        print_table(&self->found);
    return write_file(json, write_json, &self->found) && write_file(svg, write_svg, &self->found);
}

bool run_bench(job *work) {
    race *self = allocate(1, sizeof *self);
    TRY(self);
    self->work = work;
    const bool ran = run_race(self);
    for (size_t i = 0; i < MOST_CONTENDERS; i++) gfb_field_close(self->fields[i]);
    gfb_field_close(self->judge);
    free(self);
    return ran;
}
