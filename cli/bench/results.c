#include "bench/results.h"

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
