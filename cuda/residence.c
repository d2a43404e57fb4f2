#include "residence.h"

typedef enum residence { ON_HOST, PINNED, ON_EITHER, ON_DEVICE, ON_ANOTHER_DEVICE } residence;

/* The driver knows nothing of ordinary host memory, and says so with an error. */
static gfb_status find_residence(gfb_device *device, residence *found, const uint8_t *byte) {
    enum { INVALID_VALUE = 1 };
    unsigned type = 0, managed = 0, ordinal = 0;
    const int result =
        device->driver->pointer_attribute(&type, GFB_CU_MEMORY_TYPE, (uintptr_t)byte);
    *found = result ? ON_HOST : type == GFB_CU_HOST_MEMORY ? PINNED : ON_EITHER;
    GFB_TRY(gfb_checked(device, result == INVALID_VALUE ? 0 : result, "locating an array"));
    if (result || type != GFB_CU_DEVICE_MEMORY) return GFB_OK;
    GFB_DRIVE(device, pointer_attribute(&managed, GFB_CU_IS_MANAGED, (uintptr_t)byte),
              "locating an array");
    GFB_DRIVE(device, pointer_attribute(&ordinal, GFB_CU_DEVICE_ORDINAL, (uintptr_t)byte),
              "locating an array");
    if (!managed) *found = ordinal == device->info.index ? ON_DEVICE : ON_ANOTHER_DEVICE;
    return GFB_OK;
}

gfb_status gfb_check_residence(gfb_device *device, const uint8_t *start, size_t bytes,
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

gfb_status gfb_is_pinned(gfb_device *device, bool *pinned, const uint8_t *start, size_t bytes) {
    residence found = ON_HOST;
    GFB_TRY(find_residence(device, &found, start));
    if (found == PINNED) GFB_TRY(find_residence(device, &found, start + bytes - 1));
    *pinned = found == PINNED;
    return GFB_OK;
}
