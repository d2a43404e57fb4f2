#include "session.h"

#include <stdlib.h>

#include "modules.h"
#include "plan/line.h"

enum { OLDEST_CAPABILITY = 75, CLMAD_CAPABILITY = 80, CLMAD_VERSION = 13030 };

gfb_status gfb_checked(gfb_device *device, int result, const char *doing) {
    if (result == 0) return GFB_OK;
    if (gfb_driver_error_is_sticky(result)) device->lost = result;
    return gfb_driver_failure(device->driver, result, doing);
}

gfb_status gfb_enter(gfb_device *device) {
    const gfb_driver *driver = NULL;
    GFB_TRY(gfb_driver_get(&driver));
    pthread_mutex_lock(&device->lock);
    const gfb_status status =
        device->lost
            ? gfb_driver_failure(driver, device->lost, "running an earlier call")
            : gfb_checked(device, driver->push_context(device->context), "entering its context");
    if (status != GFB_OK) pthread_mutex_unlock(&device->lock);
    return status;
}

gfb_status gfb_leave(gfb_device *device, gfb_status status) {
    void *popped = NULL;
    const int result = device->driver->pop_context(&popped);
    if (status == GFB_OK) status = gfb_checked(device, result, "leaving its context");
    pthread_mutex_unlock(&device->lock);
    return status;
}

gfb_status gfb_load_module(gfb_device *device, gfb_module which, const char *ptx) {
    char log[256] = "";
    int options[] = {GFB_CU_LOG_BUFFER, GFB_CU_LOG_SIZE};
    void *values[] = {log, (void *)(sizeof log - 1)}, *module = NULL;
    if (device->modules[which]) return GFB_OK;
    const gfb_status status = gfb_checked(
        device, device->driver->load_module(&module, ptx, 2, options, values), "compiling kernels");
    if (status != GFB_OK && *log) gfb_extend_error("Its log", log);
    GFB_TRY(status);
    device->modules[which] = module;
    return GFB_OK;
}

void gfb_drain(gfb_device *device, void *stream) {
    int result = device->driver->wait(stream);
    /* Memory is about to be freed, so an error that passes is no reason to stop waiting. */
    if (result && !gfb_driver_error_is_sticky(result)) result = device->driver->wait(stream);
    if (gfb_driver_error_is_sticky(result)) device->lost = result;
}

gfb_status gfb_copy_and_wait(gfb_device *device, void *stream, void *host, gfb_address memory,
                             size_t bytes, bool uploading) {
    if (bytes && uploading)
        GFB_DRIVE(device, upload(memory, host, bytes, stream), "receiving data");
    if (bytes && !uploading)
        GFB_DRIVE(device, download(host, memory, bytes, stream), "sending data");
    GFB_DRIVE(device, wait(stream), "running kernels");
    return GFB_OK;
}

void gfb_discard(gfb_device *device, gfb_buffer *buffer, void *stream) {
    if (!buffer->start) return;
    (void)device->driver->fill(buffer->start, 0, buffer->size, stream);
    gfb_drain(device, stream);
    (void)device->driver->free(buffer->start);
    *buffer = (gfb_buffer){0};
}

gfb_status gfb_reserve(gfb_device *device, gfb_buffer *buffer, size_t size, void *stream) {
    if (size <= buffer->size) return GFB_OK;
    if (buffer->start) GFB_DRIVE(device, wait(stream), "running kernels");
    gfb_discard(device, buffer, stream);
    gfb_address start = 0;
    GFB_DRIVE(device, allocate(&start, size), "allocating scratch");
    *buffer = (gfb_buffer){start, size};
    return GFB_OK;
}

gfb_status gfb_start_slot(gfb_device *device, gfb_slot *slot) {
    void *stream = slot->queue.stream;
    if (!stream)
        GFB_DRIVE(device, create_stream(&stream, GFB_CU_NON_BLOCKING), "creating a stream");
    slot->queue.stream = stream;
    return GFB_OK;
}

gfb_status gfb_count_devices(size_t *count) {
    const gfb_driver *driver = NULL;
    int devices = 0;
    *count = 0;
    if (!*gfb_ptx_plans)
        return GFB_FAIL(
            GFB_ERR_UNSUPPORTED,
            "This gfbatch was built without the CUDA toolkit, so it has no cuda back end.");
    GFB_TRY(gfb_driver_get(&driver));
    const int result = driver->device_count(&devices);
    if (result) return gfb_driver_failure(driver, result, "counting devices");
    *count = (size_t)devices;
    return devices ? GFB_OK : GFB_FAIL(GFB_ERR_UNSUPPORTED, "The NVIDIA driver found no GPU.");
}

static gfb_status identify(gfb_device *device, unsigned index) {
    int major = 0, minor = 0, version = 0;
    GFB_DRIVE(device, device(&device->handle, (int)index), "being found");
    GFB_DRIVE(device, device_name(device->name, sizeof device->name - 1, device->handle),
              "giving its name");
    GFB_DRIVE(device, device_attribute(&major, GFB_CU_CAPABILITY_MAJOR, device->handle),
              "giving its capability");
    GFB_DRIVE(device, device_attribute(&minor, GFB_CU_CAPABILITY_MINOR, device->handle),
              "giving its capability");
    GFB_DRIVE(device, version(&version), "giving its driver's version");
    device->info = (gfb_device_info){device->name, index, (unsigned)(10 * major + minor),
                                     strstr(device->name, "emulated") != NULL};
    if (device->info.capability < OLDEST_CAPABILITY)
        return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                        "The GPU %s has compute capability %d.%d, and 7.5 is needed.", device->name,
                        major, minor);
    device->clmad = device->info.capability >= CLMAD_CAPABILITY && version >= CLMAD_VERSION &&
                    device->host.info.degree > 64;
    return GFB_OK;
}

/* The bit-sliced plan takes fewer instructions in short fields. Up to 64 bits it also does where
 * carry-less products would need a change of basis. */
static void choose_methods(gfb_device *device, gfb_field *field) {
    const gfb_method method = field->settings.method;
    const gfb_definition *definition = &field->spec.definition;
    const bool plain = gfb_ring_is_binary(&definition->ring) &&
                       (!definition->into_ring.images || definition->bit_order);
    device->has_plan = method != GFB_DIRECT &&
                       (gfb_has_own_plan(field) || field->line_shapes[GFB_IN_GF256].places);
    device->mul_by_plan =
        device->has_plan && (method == GFB_CHUDNOVSKY || field->info.degree <= (plain ? 32 : 64));
    field->info.backend = "cuda";
    field->info.method = gfb_method_name(device->mul_by_plan ? GFB_CHUDNOVSKY : GFB_DIRECT);
}

gfb_status gfb_session_open(gfb_field *field) {
    const unsigned index = field->settings.device_index;
    size_t count = 0;
    GFB_TRY(gfb_count_devices(&count));
    if (index >= count)
        return GFB_FAIL(GFB_ERR_UNSUPPORTED,
                        "There is no GPU %u: this machine has %zu, counted from 0.", index, count);
    if (field->info.degree > GFB_CUDA_MAX_DEGREE)
        return GFB_FAIL(GFB_ERR_LIMIT,
                        "The cuda back end serves m up to %d, and this field has m = %u.",
                        GFB_CUDA_MAX_DEGREE, field->info.degree);
    gfb_device *device = NULL;
    GFB_NEW(&field->arena, device, 1);
    GFB_TRY(gfb_driver_get(&device->driver));
    gfb_field_borrow(&device->host, field);
    device->slot_limit = (size_t)12 << 20;
    device->scratch_limit = (size_t)256 << 20;
    device->most_blocks = (size_t)1 << 20;
    GFB_TRY(identify(device, index));
    choose_methods(device, field);
    if (pthread_mutex_init(&device->lock, NULL) != 0)
        return GFB_FAIL(GFB_ERR_MEMORY, "Out of memory: a lock was needed.");
    field->device = device;
    void *context = NULL;
    GFB_DRIVE(device, retain_context(&context, device->handle), "making its context");
    device->context = context;
    return GFB_OK;
}

static void discard_scratch(gfb_device *device, gfb_queue *queue) {
    for (size_t i = 0; i < GFB_SCRATCH_USES; i++)
        gfb_discard(device, &queue->scratch[i], queue->stream);
}

static void free_everything(gfb_device *device) {
    const gfb_driver *driver = device->driver;
    for (gfb_slot *slot = device->slots; slot < device->slots + GFB_SLOTS && slot->queue.stream;
         slot++) {
        discard_scratch(device, &slot->queue);
        gfb_discard(device, &slot->operands, slot->queue.stream);
        if (slot->pinned) (void)driver->free_pinned(slot->pinned);
        (void)driver->destroy_stream(slot->queue.stream);
    }
    for (size_t i = 0; i < GFB_TABLE_SETS; i++)
        if (device->table_memory[i]) (void)driver->free(device->table_memory[i]);
    for (size_t i = 0; i < GFB_MODULES; i++)
        if (device->modules[i]) (void)driver->unload_module(device->modules[i]);
}

/* Errors are ignored here, because the driver may be shutting down or the context lost. */
void gfb_session_close(gfb_field *field) {
    gfb_device *device = field->device;
    if (!device || gfb_driver_forked()) return;
    const gfb_driver *driver = device->driver;
    void *popped = NULL;
    pthread_mutex_lock(&device->lock);
    if (device->context && driver->push_context(device->context) == 0) {
        if (field->queue) {
            gfb_drain(device, field->queue->stream);
            discard_scratch(device, field->queue);
        }
        if (field->owner == field) free_everything(device);
        (void)driver->pop_context(&popped);
    }
    pthread_mutex_unlock(&device->lock);
    if (field->owner != field) return;
    if (device->context) (void)driver->release_context(device->handle);
    pthread_mutex_destroy(&device->lock);
}
