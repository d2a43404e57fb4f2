// The GPU, with its transfers and without. An emulated one has no speed, so it gets no cases.
#include <cstdio>

#include "cases.h"

namespace bench {

namespace {

using Operation = std::function<gfb_status(const gfb_field *, void *, const void *, const void *)>;

Array on_device(const Field &view, const Array &host, size_t bytes) {
    void *memory = nullptr;
    check(gfb_device_alloc(view.get(), &memory, bytes));
    Array array(static_cast<uint8_t *>(memory),
                [view](uint8_t *held) { gfb_device_free(view.get(), held); });
    check(gfb_device_upload(view.get(), memory, host.get(), bytes));
    return array;
}

Call set_up(const Field &field, size_t count, const Operation &operation, bool resident) {
    Array x = operands(field, count, 1), y = operands(field, count, 2),
          z = operands(field, count, 3);
    if (!resident) return [=] { check(operation(field.get(), z.get(), x.get(), y.get())); };
    gfb_field *made = nullptr;
    check(gfb_device_view(&made, field.get(), nullptr));
    const Field view(made, [field](gfb_field *held) { gfb_field_close(held); });
    for (Array *array : {&x, &y, &z})
        *array = on_device(view, *array, count * gfb_element_size(made));
    return [=] {
        check(operation(view.get(), z.get(), x.get(), y.get()));
        check(gfb_device_wait(view.get()));
    };
}

void add_race(const Case &measured, size_t count, const Operation &operation) {
    measured.add("cpu", [=] {
        return set_up(open(measured.field, "auto", "auto", GFB_ALL_THREADS), count, operation,
                      false);
    });
    for (const std::string method : {"chudnovsky", "direct"})
        for (const bool resident : {false, true})
            measured.add("cuda-" + method + (resident ? "-resident" : "-transfers"), [=] {
                return set_up(open(measured.field, "cuda", method), count, operation, resident);
            });
}

} // namespace

void add_gpu_cases() {
    size_t devices = 0;
    const bool present = gfb_device_count(&devices) == GFB_OK;
    if (!present || gfb_device_describe(open("aes", "cuda").get())->emulated) {
        (void)fprintf(stderr, "The GPU cases are left out. %s\n",
                      present ? "This GPU is emulated." : gfb_last_error());
        return;
    }
    for (const char *spec : {"rs", "paper-16-13", "gf(2^64)", "ghash"}) {
        for (size_t n = 1024; n <= size_t{1} << 24; n *= 4) {
            add_race({"gpu-mul", spec, n}, n, [n](auto field, auto z, auto x, auto y) {
                return gfb_mul(field, z, x, y, n);
            });
            add_race({"gpu-axpy", spec, n}, n, [n](auto field, auto z, auto x, auto y) {
                return gfb_axpy(field, z, x, y, n);
            });
            add_race({"gpu-dot", spec, n}, n, [n](auto field, auto z, auto x, auto y) {
                return gfb_dot(field, z, x, y, n);
            });
        }
        for (size_t n = 64; n <= 1024; n *= 4)
            add_race({"gpu-matmul", spec, Shape{n, n, n}}, n * n,
                     [n](auto field, auto c, auto a, auto b) {
                         return gfb_matmul(field, c, n, a, n, b, n, n, n, n);
                     });
    }
}

} // namespace bench
