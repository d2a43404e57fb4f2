/* Takes the place of the JSON readers and writers in a build that has no Jansson. */
#include "bench/results.h"
#include "io/plan_file.h"

static bool refuse(void) {
    return FAIL("This gfbatch was built without Jansson, so it has no JSON. Install "
                "libjansson-dev, and build it again.");
}

bool plan_file_read(plan_file *file, const char *path) {
    (void)file, (void)path;
    return refuse();
}

void plan_file_free(plan_file *file) {
    (void)file;
}

bool plan_file_write(sink *out, const gfb_construction *construction) {
    (void)out, (void)construction;
    return refuse();
}

bool write_json(sink *out, const results *found) {
    (void)out, (void)found;
    return refuse();
}
