#include "driver.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { OLDEST_VERSION = 11000 };

static struct {
    gfb_driver functions;
    char problem[256];  /* why there is no driver */
    atomic_int process; /* that initialised it */
} loaded;

#define GIVE_UP(...) ((void)snprintf(loaded.problem, sizeof loaded.problem, __VA_ARGS__))

/* The name of a function that it lacks, or NULL. */
static const char *find_functions(void *library) {
    const char *missing = NULL;
    void *address = NULL;
#define FIND(member, symbol, parameters)                                                           \
    address = dlsym(library, #symbol);                                                             \
    memcpy((void *)&loaded.functions.member, (void *)&address, sizeof address);                    \
    missing = address ? missing : #symbol;
    GFB_DRIVER_FUNCTIONS(FIND)
    address = dlsym(library, "cuCtxSynchronize");
    memcpy((void *)&loaded.functions.wait_for_all, (void *)&address, sizeof address);
    return missing;
}

static void start(void *library) {
    const char *missing = find_functions(library), *name = NULL;
    const gfb_driver *driver = &loaded.functions;
    int version = 0;
    if (driver->version && driver->version(&version) == 0 && version < OLDEST_VERSION) {
        GIVE_UP("The NVIDIA driver is too old: it has CUDA %d.%d, and 11.0 is needed.",
                version / 1000, version % 1000 / 10);
        return;
    }
    if (missing) {
        GIVE_UP("The NVIDIA driver is too old: it lacks %s.", missing);
        return;
    }
    const int result = driver->init(0);
    if (result == 0)
        loaded.process = getpid();
    else
        GIVE_UP("The NVIDIA driver has no usable GPU: CUDA error %d (%s).", result,
                driver->error_name(result, &name) == 0 && name ? name : "unnamed");
}

/* The library stays loaded: unloading a driver that has started is not safe. */
static void load(void) {
    void *library = dlopen("libcuda.so.1", RTLD_NOW | RTLD_LOCAL);
    if (library)
        start(library);
    else
        GIVE_UP("The cuda back end needs an NVIDIA driver, and there is none: %s.", dlerror());
}

bool gfb_driver_forked(void) {
    return loaded.process && loaded.process != getpid();
}

gfb_status gfb_driver_get(const gfb_driver **driver) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load);
    if (!loaded.process) return GFB_FAIL(GFB_ERR_UNSUPPORTED, "%s", loaded.problem);
    if (gfb_driver_forked())
        return GFB_FAIL(GFB_ERR_DEVICE, "CUDA cannot be used after fork(). Use a CPU back end in "
                                        "the child, or fork before any use of the GPU.");
    *driver = &loaded.functions;
    return GFB_OK;
}

bool gfb_driver_error_is_sticky(int result) {
    static const int sticky[] = {4,   214, 226, 700, 702, 709, 710, 714, 715,
                                 716, 717, 718, 719, 721, 810, 911, 999};
    for (size_t i = 0; i < GFB_COUNT(sticky); i++)
        if (result == sticky[i]) return true;
    return false;
}

gfb_status gfb_driver_failure(const gfb_driver *driver, int result, const char *doing) {
    const char *name = NULL;
    if (driver->error_name(result, &name) != 0 || !name) name = "unnamed";
    if (result == GFB_CU_OUT_OF_MEMORY)
        return GFB_FAIL(GFB_ERR_MEMORY, "Out of memory on the GPU while %s: CUDA error %d (%s).",
                        doing, result, name);
    return GFB_FAIL(
        GFB_ERR_DEVICE, "The GPU failed while %s: CUDA error %d (%s).%s", doing, result, name,
        gfb_driver_error_is_sticky(result) ? " Its context is lost until the program restarts."
                                           : "");
}
