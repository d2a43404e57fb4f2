/* The way in for operations, and the public calls for device memory. */
#include "launch.h"
#include "proof.h"
#include "staging.h"
#include "support/validate.h"

typedef enum residence { ON_HOST, ON_EITHER, ON_DEVICE, ON_ANOTHER_DEVICE } residence;

/* The driver knows nothing of ordinary host memory, and says so with an error. */
static gfb_status find_residence(gfb_device *device, residence *found, const uint8_t *byte) {
    enum { INVALID_VALUE = 1 };
    unsigned type = 0, managed = 0, ordinal = 0;
    const int result =
        device->driver->pointer_attribute(&type, GFB_CU_MEMORY_TYPE, (uintptr_t)byte);
    *found = result ? ON_HOST : ON_EITHER;
    GFB_TRY(gfb_checked(device, result == INVALID_VALUE ? 0 : result, "locating an array"));
    if (result || type != GFB_CU_DEVICE_MEMORY) return GFB_OK;
    GFB_DRIVE(device, pointer_attribute(&managed, GFB_CU_IS_MANAGED, (uintptr_t)byte),
              "locating an array");
    GFB_DRIVE(device, pointer_attribute(&ordinal, GFB_CU_DEVICE_ORDINAL, (uintptr_t)byte),
              "locating an array");
    if (!managed) *found = ordinal == device->info.index ? ON_DEVICE : ON_ANOTHER_DEVICE;
    return GFB_OK;
}

static gfb_status check_residence(gfb_device *device, const uint8_t *start, size_t bytes,
                                  bool on_device) {
    residence first = ON_EITHER, last = ON_EITHER;
    if (bytes) GFB_TRY(find_residence(device, &first, start));
    if (!on_device)
        return first <= ON_EITHER ? GFB_OK
                                  : GFB_FAIL(GFB_ERR_ARGUMENT,
                                             "An array is in device memory, where host memory is "
                                             "needed. For device memory, use gfb_device_view().");
    if (bytes) GFB_TRY(find_residence(device, &last, start + bytes - 1));
    if (first == ON_ANOTHER_DEVICE)
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "An array is on another GPU than this field's, which is cuda:%u.",
                        device->info.index);
    if (first == ON_HOST)
        return GFB_FAIL(GFB_ERR_ARGUMENT,
                        "An array is in host memory, where device memory is needed.");
    return last == first
               ? GFB_OK
               : GFB_FAIL(GFB_ERR_ARGUMENT, "An array runs past the end of its device memory.");
}

static gfb_status check_operand(const gfb_field *field, gfb_operand operand) {
    const size_t bytes = gfb_operand_span(field->device, operand);
    size_t alignment = operand.values ? 1 : gfb_min(field->info.element_size, 8);
    for (size_t row = 0; operand.values && row < operand.rows; row++) {
        const gfb_place_info *place = NULL;
        GFB_TRY(gfb_place_describe(field, &place, operand.first_place + row));
        alignment = gfb_max(alignment, place->size);
    }
    if (field->queue && bytes &&
        ((uintptr_t)operand.start | (operand.values ? operand.stride : 0)) % alignment)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "In device memory, %s must be a multiple of %zu.",
                        operand.values ? "the address and stride of these values"
                                       : "the address of these elements",
                        alignment);
    return check_residence(field->device, operand.start, bytes, field->queue);
}

static gfb_status run(const gfb_field *field, const gfb_device_call *call) {
    GFB_TRY(check_operand(field, call->z));
    GFB_TRY(check_operand(field, call->x));
    GFB_TRY(check_operand(field, call->y));
    if (call->operation != GFB_DEVICE_CHECK && !gfb_operand_span(field->device, call->z))
        return GFB_OK;
    GFB_TRY(gfb_prove(field->device, call->operation));
    return field->queue ? gfb_launch(field->device, field->queue, call)
                        : gfb_stage(field->device, call);
}

gfb_status gfb_device_run(const gfb_field *field, gfb_device_call call) {
    GFB_TRY(gfb_enter(field->device));
    return gfb_leave(field->device, run(field, &call));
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
    gfb_status status = check_residence(view->device, host, bytes, false);
    if (status == GFB_OK) status = check_residence(view->device, memory, bytes, true);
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

gfb_status gfb_device_wait(const gfb_field *view) {
    return copy(view, NULL, NULL, 0, false);
}
