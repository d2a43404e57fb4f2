// A strict double of libcuda.so.1. Work waits in its stream until that stream is waited for, so a
// missing wait always shows.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "control.h"
#include "interpreter.h"

using fake::Failure;

namespace {

void reset_control();

int from_environment(const char *name, int otherwise) {
    const char *value = std::getenv(name);
    return value ? static_cast<int>(std::strtol(value, nullptr, 10)) : otherwise;
}

control fresh_control() {
    control fresh{};
    fresh.version = from_environment("DOUBLE_VERSION", 13030);
    fresh.init_result = from_environment("DOUBLE_INIT_RESULT", 0);
    fresh.capability = 80;
    fresh.device_count = 2;
    fresh.reset = reset_control;
    return fresh;
}

} // namespace

extern "C" {
control double_control = fresh_control();
long double_allocations = 0; // of device memory; apart, so that Python can read it
}

namespace {

constexpr int kInvalidValue = 1, kOutOfMemory = 2, kNotInitialized = 3, kInvalidDevice = 101,
              kInvalidContext = 201, kNoBinary = 209, kUnsupportedPtx = 222, kInvalidHandle = 400,
              kNotFound = 500, kOutOfResources = 701;

using Stream = std::deque<std::function<void()>>;

struct State {
    std::mutex lock;
    pid_t process = 0;
    int lost = 0;
    std::array<int, 2> retained{};
    fake::Memory memory;
    std::map<uint8_t *, std::vector<uint8_t>> pinned;
    std::map<void *, std::unique_ptr<Stream>> streams;
    Stream default_stream;
    std::multimap<void *, std::shared_ptr<fake::Module>> modules;
    std::map<std::string, std::shared_ptr<fake::Module>> parsed;
};

State &state() {
    static auto *const one = new State; // never destroyed, as callers may outlive statics
    return *one;
}

thread_local std::array<int, 8> contexts;
thread_local size_t depth;

void require(bool condition, int code, const char *why, bool strict = true) {
    if (!condition) throw Failure(code, why, strict);
}

void count_resources() {
    const State &s = state();
    double_control.resources = static_cast<long>(s.memory.count() + s.pinned.size() +
                                                 s.streams.size() + s.modules.size() + depth) +
                               s.retained[0] + s.retained[1];
}

void reset_control() {
    double_control = fresh_control();
    state().lost = 0;
    count_resources();
}

void lose_context(int code) {
    state().lost = code;
    state().default_stream.clear();
    for (auto &[handle, stream] : state().streams) stream->clear();
}

enum Kind {
    kQuery,
    kWork,
    kRelease
}; // the last two need a context; a release succeeds in a lost one

int call(const char *name, Kind kind, const std::function<void()> &body) {
    State &s = state();
    const std::lock_guard<std::mutex> guard(s.lock);
    int result = 0;
    try {
        require(s.process == getpid(), kNotInitialized, "a call before cuInit, or after fork");
        require(kind == kQuery || depth, kInvalidContext, "a call with no context pushed");
        double_control.calls++;
        const bool failing = double_control.failing_call && !--double_control.failing_call;
        if (failing && double_control.failure >= 700 && double_control.failure != kOutOfResources)
            lose_context(double_control.failure);
        // What fails to free is still freed, so that a leak is always the caller's.
        if (failing) result = double_control.failure;
        if (kind == kWork && s.lost) result = s.lost;
        const bool ignored = double_control.ignored && std::string(name) == double_control.ignored;
        if ((!result || kind == kRelease ||
             std::string(name).find("Release") != std::string::npos) &&
            !ignored)
            body();
    } catch (const Failure &failure) {
        result = failure.code;
        double_control.violations += failure.strict;
        if (failure.strict)
            (void)snprintf(double_control.violation, sizeof double_control.violation, "%s: %s",
                           name, failure.what());
        if (result >= 700 && result != kOutOfResources) lose_context(result);
    }
    count_resources();
    return result;
}

Stream &stream_of(void *handle) {
    if (reinterpret_cast<uintptr_t>(handle) <= 2) return state().default_stream;
    require(state().streams.count(handle), kInvalidHandle, "an unknown stream");
    return *state().streams[handle];
}

long busy_streams() {
    long busy = !state().default_stream.empty();
    for (const auto &[handle, stream] : state().streams) busy += !stream->empty();
    return busy;
}

void enqueue(void *stream, std::function<void()> work) {
    stream_of(stream).push_back(std::move(work));
    double_control.most_busy_streams = std::max(double_control.most_busy_streams, busy_streams());
}

void finish(Stream &stream) {
    for (; !stream.empty(); stream.pop_front()) stream.front()();
}

bool is_pinned(const void *start, size_t size) {
    auto *first = static_cast<uint8_t *>(const_cast<void *>(start));
    auto after = state().pinned.upper_bound(first);
    if (after == state().pinned.begin()) return false;
    --after;
    return first + size <= after->first + after->second.size();
}

void check_range(uint64_t address, size_t size) {
    const fake::Block *block = state().memory.find(address);
    require(block && block->holds(address, size), kInvalidValue, "a range outside device memory");
    require(block->device == contexts.at(depth - 1), kInvalidValue, "memory of another device");
}

void check_device(int device) {
    require(device >= 0 && device < double_control.device_count, kInvalidDevice,
            "an unknown device");
}

std::string with_planted_fault(std::string text) {
    const char *old_text = double_control.old_text, *new_text = double_control.new_text;
    for (size_t at = 0; old_text && (at = text.find(old_text, at)) != std::string::npos;
         at += strlen(new_text))
        text.replace(at, strlen(old_text), new_text);
    return text;
}

} // namespace

extern "C" {

int cuInit(unsigned flags) {
    if (!flags && !double_control.init_result && !state().process) state().process = getpid();
    return flags ? kInvalidValue : double_control.init_result;
}

int cuDriverGetVersion(int *version) {
    *version = double_control.version;
    return 0;
}

int cuGetErrorName(int result, const char **name) {
    *name = result == kOutOfMemory ? "CUDA_ERROR_OUT_OF_MEMORY"
            : result == 100        ? "CUDA_ERROR_NO_DEVICE"
                                   : nullptr;
    return *name ? 0 : kInvalidValue;
}

int cuDeviceGetCount(int *count) {
    return call(__func__, kQuery, [=] { *count = double_control.device_count; });
}

int cuDeviceGet(int *device, int ordinal) {
    return call(__func__, kQuery, [=] { check_device(*device = ordinal); });
}

int cuDeviceGetName(char *name, int room, int device) {
    return call(__func__, kQuery, [=] {
        check_device(device),
            (void)snprintf(name, static_cast<size_t>(room), "test double %d (emulated)", device);
    });
}

int cuDeviceGetAttribute(int *value, int attribute, int device) {
    return call(__func__, kQuery, [=] {
        check_device(device);
        require(attribute == 75 || attribute == 76, kInvalidValue, "an unknown attribute");
        *value = attribute == 75 ? double_control.capability / 10 : double_control.capability % 10;
    });
}

int cuDevicePrimaryCtxRetain(void **context, int device) {
    return call(__func__, kQuery, [=] {
        check_device(device);
        *context = &++state().retained.at(static_cast<size_t>(device));
    });
}

int cuDevicePrimaryCtxRelease_v2(int device) {
    return call(__func__, kQuery, [=] {
        require(state().retained.at(static_cast<size_t>(device))-- > 0, kInvalidContext,
                "a release too many");
    });
}

int cuCtxPushCurrent_v2(void *context) {
    return call(__func__, kQuery, [=] {
        const int device = context == &state().retained[1];
        require(context == &state().retained.at(static_cast<size_t>(device)) &&
                    *static_cast<int *>(context) > 0,
                kInvalidContext, "a context that is not retained");
        require(depth < contexts.size(), kInvalidContext, "contexts that are never popped");
        contexts.at(depth++) = device;
    });
}

int cuCtxPopCurrent_v2(void **context) {
    return call(__func__, kRelease, [=] {
        *context = &state().retained.at(static_cast<size_t>(contexts.at(--depth)));
    });
}

// Option 5 is a buffer for the log of errors, and option 6 its size.
int cuModuleLoadDataEx(void **handle, const void *image, unsigned count, int *options,
                       void **values) {
    return call(__func__, kWork, [=] {
        const std::string text = with_planted_fault(static_cast<const char *>(image));
        std::map<int, void *> chosen;
        for (unsigned i = 0; i < count; i++) chosen[options[i]] = values[i];
        const auto room = reinterpret_cast<uintptr_t>(chosen[6]);
        require(chosen[5] && chosen.size() == 2 && room < 65536, kInvalidValue,
                "options that make no log");
        auto &module = state().parsed[text];
        try {
            if (!module) module = std::make_shared<fake::Module>(fake::parse(text));
        } catch (const Failure &failure) {
            (void)snprintf(static_cast<char *>(chosen[5]), room, "%s", failure.what());
            throw;
        }
        require(module->version < 93 || double_control.version >= 13030, kUnsupportedPtx,
                "PTX newer than the driver", false);
        require(static_cast<int>(module->target) <= double_control.capability, kNoBinary,
                "PTX newer than the device", false);
        *handle = state().modules.emplace(module.get(), module)->first;
    });
}

int cuModuleUnload(void *handle) {
    return call(__func__, kRelease, [=] {
        require(state().modules.count(handle), kInvalidHandle, "an unknown module");
        state().modules.erase(state().modules.find(handle));
    });
}

int cuModuleGetFunction(void **function, void *handle, const char *name) {
    return call(__func__, kWork, [=] {
        require(state().modules.count(handle), kInvalidHandle, "an unknown module");
        auto *module = static_cast<fake::Module *>(handle);
        require(module->kernels.count(name), kNotFound, "an unknown kernel");
        *function = &module->kernels[name];
        double_control.used_clmad = module->version >= 93;
    });
}

int cuLaunchKernel(void *function, unsigned x, unsigned y, unsigned z, unsigned threads,
                   unsigned thread_rows, unsigned thread_layers, unsigned shared, void *stream,
                   void **parameters, void **extra) {
    return call(__func__, kWork, [=] {
        const auto *kernel = static_cast<const fake::Kernel *>(function);
        require(x && y && z && x >> 31 == 0 && y <= 65535 && z <= 65535, kInvalidValue,
                "a grid out of range");
        require(threads && thread_rows == 1 && thread_layers == 1 && !shared && !extra,
                kInvalidValue, "a block that the double does not model");
        require(threads <= kernel->most_threads && kernel->shared_size <= size_t{48} * 1024,
                kOutOfResources, "a block too large for its kernel");
        const auto *bytes = static_cast<const uint8_t *>(parameters[0]);
        const fake::Launch launch{
            kernel, {x, y, z}, threads, {bytes, bytes + kernel->parameter_size}};
        double_control.launches++;
        (void)snprintf(double_control.kernel, sizeof double_control.kernel, "%s",
                       kernel->name.c_str());
        enqueue(stream, [launch] {
            fake::run(launch, state().memory, double_control.instructions, double_control.trace);
        });
    });
}

int cuMemAlloc_v2(uint64_t *address, size_t size) {
    return call(__func__, kWork, [=] {
        require(size, kInvalidValue, "an allocation of nothing");
        require(size <= size_t{1} << 30, kOutOfMemory, "more than the device has", false);
        double_allocations++;
        *address = state().memory.allocate(size, contexts.at(depth - 1));
    });
}

// Queued work that still needs the memory then fails.
int cuMemFree_v2(uint64_t address) {
    return call(__func__, kRelease, [=] {
        require(state().memory.release(address), kInvalidValue, "memory that is not allocated");
    });
}

int cuMemHostAlloc(void **start, size_t size, unsigned flags) {
    return call(__func__, kWork, [=] {
        require(size && !flags, kInvalidValue, "an allocation of nothing, or with flags");
        std::vector<uint8_t> bytes(size, 0xcd);
        uint8_t *first = bytes.data();
        *start = state().pinned.emplace(first, std::move(bytes)).first->first;
    });
}

int cuMemFreeHost(void *start) {
    return call(__func__, kRelease, [=] {
        require(state().pinned.erase(static_cast<uint8_t *>(start)), kInvalidValue,
                "memory that is not pinned");
    });
}

int cuMemcpyHtoDAsync_v2(uint64_t address, const void *host, size_t size, void *stream) {
    return call(__func__, kWork, [=] {
        check_range(address, size);
        const bool pinned = is_pinned(host, size);
        const auto *bytes = static_cast<const uint8_t *>(host);
        double_control.pageable_uploads += !pinned;
        double_control.last_upload = host;
        enqueue(stream, [=, then = std::vector<uint8_t>(bytes, bytes + size)] {
            require(!pinned ||
                        (is_pinned(host, size) && std::equal(then.begin(), then.end(), bytes)),
                    fake::kLaunchFailed, "a pinned buffer changed while its copy was queued");
            std::memcpy(state().memory.access(address, size, true), then.data(), size);
        });
    });
}

// Only a copy to pinned memory returns before it is done.
int cuMemcpyDtoHAsync_v2(void *host, uint64_t address, size_t size, void *stream) {
    return call(__func__, kWork, [=] {
        check_range(address, size);
        const bool pinned = is_pinned(host, size);
        double_control.last_download = host;
        enqueue(stream, [=] {
            require(pinned == is_pinned(host, size), fake::kLaunchFailed,
                    "a pinned buffer freed while its copy was queued");
            std::memcpy(host, state().memory.access(address, size, false), size);
        });
        if (!pinned) finish(stream_of(stream));
    });
}

int cuMemsetD8Async(uint64_t address, unsigned char byte, size_t size, void *stream) {
    return call(__func__, kWork, [=] {
        check_range(address, size);
        enqueue(stream,
                [=] { std::memset(state().memory.access(address, size, true), byte, size); });
    });
}

int cuPointerGetAttribute(void *value, int attribute, uint64_t address) {
    return call(__func__, kWork, [=] {
        const fake::Block *block = state().memory.find(address);
        require(block || is_pinned(reinterpret_cast<void *>(address), 1), kInvalidValue,
                "ordinary host memory", false);
        require(attribute == 2 || attribute == 8 || attribute == 9, kInvalidValue,
                "an unknown attribute");
        *static_cast<int *>(value) = attribute == 2            ? 1 + !!block
                                     : attribute == 9 && block ? block->device
                                                               : 0;
    });
}

int cuStreamCreate(void **handle, unsigned /*flags*/) {
    return call(__func__, kWork, [=] {
        auto stream = std::make_unique<Stream>();
        void *made = stream.get();
        *handle = state().streams.emplace(made, std::move(stream)).first->first;
    });
}

int cuStreamDestroy_v2(void *handle) {
    return call(__func__, kRelease, [=] {
        stream_of(handle).clear();
        state().streams.erase(handle);
    });
}

int cuStreamSynchronize(void *stream) {
    return call(__func__, kWork, [=] { finish(stream_of(stream)); });
}

int cuCtxSynchronize() {
    return call(__func__, kWork, [] {
        finish(state().default_stream);
        for (auto &[handle, stream] : state().streams) finish(*stream);
    });
}

} // extern "C"
