/* Plans as JSON. docs/construction.md gives the keys. */
#ifndef GFB_CLI_PLAN_FILE_H
#define GFB_CLI_PLAN_FILE_H

#include "io/sink.h"

enum { PLAN_FORMAT_VERSION = 1 };

typedef struct plan_file {
    gfb_plan plan;   /* the tensor, if the file has nothing else */
    gfb_plan tensor; /* it has no places if the file has none */
    char curve[128];
    uint8_t *entries; /* of all the matrices and polynomials */
    size_t used;
    gfb_polynomial *place_moduli;
} plan_file;

/* Read a file and prove what it holds. Free it even on failure. */
bool plan_file_read(plan_file *file, const char *path);
void plan_file_free(plan_file *file);

bool plan_file_write(sink *out, const gfb_construction *construction);

#endif
