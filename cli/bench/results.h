/* What `gfbatch bench` measures, and the three ways that it reports it. */
#ifndef GFB_CLI_BENCH_RESULTS_H
#define GFB_CLI_BENCH_RESULTS_H

#include "io/sink.h"

enum { MOST_SIZES = 12, MOST_CONTENDERS = 32 };

/* Where a contender's arrays lie. */
typedef enum placement { ON_CPU, WITH_TRANSFERS, ON_DEVICE } placement;

typedef struct contender {
    const char *backend, *method;
    placement where;
    char label[64];
    double seconds[MOST_SIZES]; /* for each item; 0 where it was not timed */
} contender;

typedef struct results {
    const gfb_field_info *field;
    const char *operation, *size_name, *item_name;
    char gpu[256];           /* its name, or else why there is none */
    bool has_gpu, gpu_timed; /* an emulated one is checked, and never timed */
    size_t size_count, contender_count;
    size_t sizes[MOST_SIZES];
    contender contenders[MOST_CONTENDERS];
} results;

/* The least size from which the GPU, so placed, beats the CPU at every size measured; or 0. */
size_t break_even(const results *found, placement where);

void print_table(const results *found);
bool write_json(sink *out, const results *found);
bool write_svg(sink *out, const results *found);

#endif
