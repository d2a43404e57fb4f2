/* The CUDA driver, loaded at run time. Its types are spelt out here, so the build needs no toolkit.
 */
#ifndef GFB_CUDA_DRIVER_H
#define GFB_CUDA_DRIVER_H

#include "support/compiler.h"
#include "support/error.h"

typedef uint64_t gfb_address; /* in device memory */

/* Each function returns a CUresult: X(member, symbol, parameters). */
#define GFB_DRIVER_FUNCTIONS(X)                                                                    \
    X(init, cuInit, (unsigned))                                                                    \
    X(version, cuDriverGetVersion, (int *))                                                        \
    X(error_name, cuGetErrorName, (int, const char **))                                            \
    X(device_count, cuDeviceGetCount, (int *))                                                     \
    X(device, cuDeviceGet, (int *, int))                                                           \
    X(device_name, cuDeviceGetName, (char *, int, int))                                            \
    X(device_attribute, cuDeviceGetAttribute, (int *, int, int))                                   \
    X(retain_context, cuDevicePrimaryCtxRetain, (void **, int))                                    \
    X(release_context, cuDevicePrimaryCtxRelease_v2, (int))                                        \
    X(push_context, cuCtxPushCurrent_v2, (void *))                                                 \
    X(pop_context, cuCtxPopCurrent_v2, (void **))                                                  \
    X(load_module, cuModuleLoadDataEx, (void **, const void *, unsigned, int *, void **))          \
    X(unload_module, cuModuleUnload, (void *))                                                     \
    X(find_function, cuModuleGetFunction, (void **, void *, const char *))                         \
    X(launch, cuLaunchKernel,                                                                      \
      (void *, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, void *,       \
       void **, void **))                                                                          \
    X(allocate, cuMemAlloc_v2, (gfb_address *, size_t))                                            \
    X(free, cuMemFree_v2, (gfb_address))                                                           \
    X(allocate_pinned, cuMemHostAlloc, (void **, size_t, unsigned))                                \
    X(free_pinned, cuMemFreeHost, (void *))                                                        \
    X(upload, cuMemcpyHtoDAsync_v2, (gfb_address, const void *, size_t, void *))                   \
    X(download, cuMemcpyDtoHAsync_v2, (void *, gfb_address, size_t, void *))                       \
    X(fill, cuMemsetD8Async, (gfb_address, unsigned char, size_t, void *))                         \
    X(pointer_attribute, cuPointerGetAttribute, (void *, int, gfb_address))                        \
    X(create_stream, cuStreamCreate, (void **, unsigned))                                          \
    X(destroy_stream, cuStreamDestroy_v2, (void *))                                                \
    X(wait, cuStreamSynchronize, (void *))

typedef struct gfb_driver {
#define GFB_DRIVER_MEMBER(member, symbol, parameters)                                              \
    int(*member) parameters; // NOLINT(bugprone-macro-parentheses)
    GFB_DRIVER_FUNCTIONS(GFB_DRIVER_MEMBER)
    int (*wait_for_all)(void); /* cuCtxSynchronize. Emulators that have one stream may lack it. */
} gfb_driver;

enum {
    GFB_CU_OUT_OF_MEMORY = 2,
    GFB_CU_CAPABILITY_MAJOR = 75, /* attributes of a device */
    GFB_CU_CAPABILITY_MINOR = 76,
    GFB_CU_MEMORY_TYPE = 2, /* attributes of a pointer */
    GFB_CU_IS_MANAGED = 8,
    GFB_CU_DEVICE_ORDINAL = 9,
    GFB_CU_HOST_MEMORY = 1, /* memory types */
    GFB_CU_DEVICE_MEMORY = 2,
    GFB_CU_NON_BLOCKING = 1, /* a stream that does not wait for the default one */
    GFB_CU_LOG_BUFFER = 5,   /* options for a module */
    GFB_CU_LOG_SIZE = 6
};

/* The driver, initialised. Fails in the child of a fork() that came after the first call. */
gfb_status gfb_driver_get(const gfb_driver **driver);

/* Whether the driver was initialised in another process, so that this one must not touch it. */
bool gfb_driver_forked(void);

/* After such an error the context is lost, for the whole program. */
bool gfb_driver_error_is_sticky(int result);

/* Set the last error to say that `doing` failed. */
gfb_status gfb_driver_failure(const gfb_driver *driver, int result, const char *doing);

#endif
