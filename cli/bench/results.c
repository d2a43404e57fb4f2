#include "bench/results.h"

#include <jansson.h>

static double best_at(const results *found, placement where, size_t size) {
    double best = 0;
    for (const contender *one = found->contenders; one < found->contenders + found->contender_count;
         one++)
        if (one->where == where && one->seconds[size] > 0 &&
            (best == 0 || one->seconds[size] < best))
            best = one->seconds[size];
    return best;
}

size_t break_even(const results *found, placement where) {
    size_t least_winning = 0;
    for (size_t i = 0; i < found->size_count; i++) {
        const double gpu = best_at(found, where, i), cpu = best_at(found, ON_CPU, i);
        if (gpu == 0 && cpu == 0) continue;
        const bool wins = gpu > 0 && (cpu == 0 || gpu < cpu);
        least_winning = !wins ? 0 : least_winning ? least_winning : found->sizes[i];
    }
    return least_winning;
}

void print_table(const results *found) {
    printf("%s in %.60s, with up to %u CPU thread%s: ns for each %s\n\n%-38s", found->operation,
           found->field->name, found->field->threads, found->field->threads == 1 ? "" : "s",
           found->item_name, found->size_name);
    for (size_t i = 0; i < found->size_count; i++) printf(" %9zu", found->sizes[i]);
    for (const contender *one = found->contenders; one < found->contenders + found->contender_count;
         one++) {
        printf("\n%-38s", one->label);
        for (size_t i = 0; i < found->size_count; i++)
            if (one->seconds[i] > 0)
                printf(" %9.*f", one->seconds[i] < 1e-8 ? 3 : 1, 1e9 * one->seconds[i]);
            else
                printf(" %9s", "-");
    }
    printf("\n\nEvery result that was timed was also checked. A dash marks what was not "
           "timed.\n%s%s\n",
           found->has_gpu ? "GPU: " : "No GPU. ", found->gpu);
    if (found->has_gpu && !found->gpu_timed)
        printf("It is emulated: its results were checked, and it has no speed to report.\n");
    for (placement where = WITH_TRANSFERS; found->gpu_timed && where <= ON_DEVICE; where++) {
        printf("Break-even %s: ", where == ON_DEVICE ? "on the device" : "with transfers");
        if (break_even(found, where))
            printf("the GPU wins from %zu.\n", break_even(found, where));
        else
            printf("none; the CPU wins at the largest size.\n");
    }
}

static json_t *size_or_null(size_t size) {
    return size ? json_integer((json_int_t)size) : json_null();
}

bool write_json(sink *out, const results *found) {
    static const char *const places[] = {"cpu", "gpu with transfers", "gpu"};
    json_t *rows = json_array();
    int failed = 0;
    for (const contender *one = found->contenders; one < found->contenders + found->contender_count;
         one++)
        for (size_t i = 0; i < found->size_count; i++)
            failed |= json_array_append_new(
                rows,
                json_pack("{ss ss ss sI so}", "backend", one->backend, "method", one->method,
                          "runs_on", places[one->where], "size", (json_int_t)found->sizes[i],
                          "ns_per_item",
                          one->seconds[i] > 0 ? json_real(1e9 * one->seconds[i]) : json_null()));
    json_t *gpu = found->has_gpu
                      ? json_pack("{ss sb}", "name", found->gpu, "emulated", !found->gpu_timed)
                      : json_null();
    json_t *root =
        json_pack("{si ss ss ss ss si so s{so so} so}", "format_version", 1, "field",
                  found->field->name, "operation", found->operation, "size", found->size_name,
                  "item", found->item_name, "threads", (int)found->field->threads, "gpu", gpu,
                  "break_even", "with_transfers", size_or_null(break_even(found, WITH_TRANSFERS)),
                  "on_device", size_or_null(break_even(found, ON_DEVICE)), "results", rows);
    failed |= !root || json_dumpf(root, out->file, JSON_INDENT(1) | JSON_REAL_PRECISION(4));
    json_decref(root);
    return sink_write(out, "\n", 1) &&
           (!failed || ferror(out->file) || FAIL("Out of memory while writing the results."));
}
