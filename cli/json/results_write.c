#include "bench/results.h"

#include <jansson.h>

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
