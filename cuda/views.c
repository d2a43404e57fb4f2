/* The public calls for GPUs, their views and their memory. */
#include "choose/lazy_tables.h"
#include "proof.h"
#include "residence.h"
#include "support/validate.h"

gfb_status gfb_device_count(size_t *count) {
    GFB_REQUIRE(count);
    return gfb_count_devices(count);
}

static gfb_status check_device(const gfb_field *field) {
    GFB_REQUIRE(field);
    return field->device ? GFB_OK
                         : GFB_FAIL(GFB_ERR_UNSUPPORTED,
                                    "The field runs on %s. Open it with the back end \"cuda\".",
                                    field->info.backend);
}

static gfb_status check_view(const gfb_field *view) {
    GFB_TRY(check_device(view));
    return view->queue
               ? GFB_OK
               : GFB_FAIL(GFB_ERR_ARGUMENT, "This call needs a field from gfb_device_view().");
}

static gfb_status enter_view(const gfb_field *view) {
    GFB_TRY(check_view(view));
    return gfb_enter(view->device);
}

const gfb_device_info *gfb_device_describe(const gfb_field *field) {
    return field && field->device ? &field->device->info : NULL;
}

gfb_status gfb_device_view(gfb_field **view, const gfb_field *field, void *stream) {
    GFB_REQUIRE(view);
    *view = NULL;
    GFB_TRY(check_device(field));
    struct {
        gfb_field field;
        gfb_queue queue;
    } *made = NULL;
    gfb_arena arena = {0};
    GFB_NEW(&arena, made, 1);
    gfb_field_borrow(&made->field, field);
    made->field.arena = arena;
    made->field.queue = &made->queue;
    made->queue.stream = stream;
    *view = &made->field;
    return GFB_OK;
}

/* Memory is given back even if the context is lost. */
static gfb_status release(const gfb_field *view, void *memory) {
    gfb_device *device = view->device;
    const gfb_driver *driver = NULL;
    GFB_TRY(gfb_driver_get(&driver));
    pthread_mutex_lock(&device->lock);
    gfb_status status =
        gfb_checked(device, driver->push_context(device->context), "entering its context");
    if (status != GFB_OK) return pthread_mutex_unlock(&device->lock), status;
    const int waited = driver->wait(view->queue->stream), freed = driver->free((uintptr_t)memory);
    status = waited ? gfb_checked(device, waited, "running kernels")
                    : gfb_checked(device, freed, "freeing memory");
    return gfb_leave(device, status);
}

gfb_status gfb_device_alloc(const gfb_field *view, void **memory, size_t bytes) {
    GFB_REQUIRE(memory);
    *memory = NULL;
    GFB_TRY(enter_view(view));
    gfb_device *device = view->device;
    gfb_address start = 0;
    const gfb_status allocated = gfb_checked(
        device, bytes ? device->driver->allocate(&start, bytes) : 0, "allocating memory");
    const gfb_status status = gfb_leave(device, allocated);
    if (status == GFB_OK) *memory = (void *)(uintptr_t)start;
    if (status != allocated && start) (void)release(view, (void *)(uintptr_t)start);
    return status;
}

gfb_status gfb_device_free(const gfb_field *view, void *memory) {
    GFB_TRY(check_view(view));
    return memory ? release(view, memory) : GFB_OK;
}

static gfb_status copy(const gfb_field *view, void *host, const void *memory, size_t bytes,
                       bool uploading) {
    GFB_TRY(gfb_check_array((gfb_array){"host", host, bytes, 1}));
    GFB_TRY(gfb_check_array((gfb_array){"memory", memory, bytes, 1}));
    GFB_TRY(enter_view(view));
    gfb_status status = gfb_check_residence(view->device, host, bytes, false);
    if (status == GFB_OK) status = gfb_check_residence(view->device, memory, bytes, true);
    if (status == GFB_OK)
        status = gfb_copy_and_wait(view->device, view->queue->stream, host, (uintptr_t)memory,
                                   bytes, uploading);
    return gfb_leave(view->device, status);
}

gfb_status gfb_device_upload(const gfb_field *view, void *memory, const void *host, size_t bytes) {
    return copy(view, (void *)host, memory, bytes, true);
}

gfb_status gfb_device_download(const gfb_field *view, void *host, const void *memory,
                               size_t bytes) {
    return copy(view, host, memory, bytes, false);
}

gfb_status gfb_device_wait(const gfb_field *field) {
    GFB_TRY(check_device(field));
    if (field->queue) return copy(field, NULL, NULL, 0, false);
    gfb_device *device = field->device;
    GFB_TRY(gfb_enter(device));
    const gfb_driver *driver = device->driver;
    const int result = driver->wait_for_all ? driver->wait_for_all() : driver->wait(NULL);
    return gfb_leave(device, gfb_checked(device, result, "running kernels"));
}

gfb_status gfb_device_test_kernels(const gfb_field *field) {
    GFB_TRY(check_device(field));
    gfb_device *device = field->device;
    const gfb_stages *stages = NULL;
    gfb_status status = gfb_field_stages(&stages, field);
    if (status == GFB_ERR_MEMORY) return status;
    GFB_TRY(gfb_enter(device));
    if (stages) device->stages = stages;
    status = gfb_prove_all(device);
    if (status == GFB_OK && *device->set_aside)
        status = GFB_FAIL(GFB_ERR_UNSUPPORTED, "%s", device->set_aside);
    return gfb_leave(device, status);
}
