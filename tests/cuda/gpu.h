/* What the CUDA tests share. They use the machine's GPU if it has one, and otherwise the double. */
#ifndef GFB_TESTS_GPU_H
#define GFB_TESTS_GPU_H

#include <dlfcn.h>

#include "double/control.h"
#include "session.h"

#include "../support/harness.h"

/* NULL on a real GPU. */
static inline control *find_double(void) {
    void *library = dlopen("libcuda.so.1", RTLD_NOW | RTLD_NOLOAD);
    return library ? dlsym(library, "double_control") : NULL;
}

/* A view on a stream of the test's own, as a caller with a pipeline would have. */
typedef struct gpu_view {
    gfb_field *field;
    void *stream;
    void *arrays[8];
    size_t array_count;
} gpu_view;

static inline gpu_view open_view(const gfb_field *field) {
    gpu_view view = {0};
    assert_ok(gfb_enter(field->device));
    assert_int_equal(field->device->driver->create_stream(&view.stream, GFB_CU_NON_BLOCKING), 0);
    assert_ok(gfb_leave(field->device, GFB_OK));
    assert_ok(gfb_device_view(&view.field, field, view.stream));
    return view;
}

/* It is freed with the view. */
static inline uint8_t *to_device(gpu_view *view, const void *host, size_t bytes) {
    void **memory = &view->arrays[view->array_count++];
    assert_ok(gfb_device_alloc(view->field, memory, bytes));
    if (host) assert_ok(gfb_device_upload(view->field, *memory, host, bytes));
    return *memory;
}

static inline void close_view(gpu_view *view) {
    gfb_device *device = view->field->device;
    while (view->array_count)
        assert_ok(gfb_device_free(view->field, view->arrays[--view->array_count]));
    gfb_field_close(view->field);
    assert_ok(gfb_enter(device));
    assert_int_equal(device->driver->destroy_stream(view->stream), 0);
    assert_ok(gfb_leave(device, GFB_OK));
}

static inline void assert_clean(void) {
    const control *fake = find_double();
    if (fake && fake->violations) FAIL("the double saw %s", fake->violation);
    if (fake) assert_int_equal(fake->resources, 0);
}

#endif
