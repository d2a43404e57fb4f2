#include "cases.h"

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>

#include <cmath>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <utility>

namespace bench {

std::string Shape::name() const {
    return std::to_string(rows) + "x" + std::to_string(inner) + "x" + std::to_string(cols);
}

Case::Case(std::string work_name, std::string spec, size_t count)
    : work(std::move(work_name)), field(std::move(spec)), size(std::to_string(count)),
      items(static_cast<double>(count)) {}

Case::Case(std::string work_name, std::string spec, Shape shape)
    : work(std::move(work_name)), field(std::move(spec)), size(shape.name()),
      items(static_cast<double>(shape.rows * shape.inner) * static_cast<double>(shape.cols)) {}

static double seconds_for(const Call &call, int64_t times) {
    const auto start = std::chrono::steady_clock::now();
    call(times);
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

// Other work on a machine only ever adds time, so "best" is the fastest batch of calls, per item.
void Case::add(const std::string &contender, const SetUp &set_up) const {
    // Repetitions must all make the same number of calls, so they share one size of batch.
    const auto run = [set_up, each = items, batch = int64_t{0}](benchmark::State &state) mutable {
        try {
            const Call call = set_up();
            const double first = seconds_for(call, 1); // it builds tables and touches pages
            if (!batch)
                batch = first > 0.05 ? 1 : 1 + static_cast<int64_t>(30e-6 / seconds_for(call, 1));
            double best = HUGE_VAL;
            while (state.KeepRunningBatch(batch)) best = std::min(best, seconds_for(call, batch));
            state.counters["best"] = best / static_cast<double>(batch) / each;
        } catch (const std::runtime_error &failure) {
            state.SkipWithError(failure.what());
        }
    };
    benchmark::RegisterBenchmark((work + "/" + field + "/" + size + "/" + contender).c_str(), run)
        ->UseRealTime()
        ->MinTime(0.004)
        ->Repetitions(repetitions);
}

void Case::add_ours(const std::vector<std::string> &methods,
                    const std::function<Call(Field)> &set_up, bool scalar_too) const {
    for (const std::string &backend : cpu_backends(scalar_too))
        for (const std::string &method : methods)
            add(std::string(backend).append("-").append(method),
                [=, spec = field] { return set_up(open(spec, backend, method)); });
}

// "dense(m)" is the first irreducible modulus whose lower terms are seeded random bits.
static std::string dense_modulus(const std::string &spec) {
    const Field plain = open("gf(2^" + spec.substr(strlen("dense(")));
    const unsigned degree = gfb_field_describe(plain.get())->degree;
    for (uint64_t seed = 0;; seed++) {
        const Array bits = operands(plain, 1, seed);
        std::string modulus = "x^" + std::to_string(degree) + "+1";
        for (unsigned i = 1; i < degree; i++)
            if (bits.get()[i / 8] >> i % 8 & 1) modulus += "+x^" + std::to_string(i);
        gfb_field *field = nullptr;
        const bool irreducible = gfb_field_open(&field, modulus.c_str(), nullptr) == GFB_OK;
        gfb_field_close(field);
        if (irreducible) return modulus;
    }
}

Field open(const std::string &spec, const std::string &backend, const std::string &method,
           unsigned threads) {
    const gfb_options options = {sizeof options, backend.c_str(), method.c_str(), threads};
    gfb_field *field = nullptr;
    check(gfb_field_open(
        &field, (spec.rfind("dense(", 0) == 0 ? dense_modulus(spec) : spec).c_str(), &options));
    return {field, gfb_field_close};
}

size_t usual_count(const std::string &spec) {
    return kUsualBytes / gfb_element_size(open(spec).get());
}

std::vector<std::string> cpu_backends(bool scalar_too) {
    std::vector<std::string> names;
    for (size_t i = 0; gfb_available_backend(i); i++) names.emplace_back(gfb_available_backend(i));

    if (!scalar_too && names.size() > 1) names.erase(names.begin());
    return names;
}

// A virtual machine's model name often hides the generation, so its numbers come too.
static void name_cpu() {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line) && !line.empty();) {
        const std::string key = line.substr(0, line.find_first_of("\t:"));
        for (const char *wanted : {"vendor_id", "cpu family", "model", "model name", "CPU part"})
            if (key == wanted) benchmark::AddCustomContext(key, line.substr(line.find(':') + 2));
    }
}

Array zeros(size_t bytes) {
    void *memory = std::aligned_alloc(64, bytes / 64 * 64 + 64);
    if (!memory) throw std::runtime_error("out of memory");
    return {static_cast<uint8_t *>(std::memset(memory, 0, bytes)), std::free};
}

Array operands(const Field &field, size_t count, uint64_t seed) {
    Array elements = zeros(count * gfb_element_size(field.get()));
    check(gfb_random(field.get(), elements.get(), seed, 0, count));
    return elements;
}

Shards::Shards(const Field &field, size_t count, size_t cols) {
    const size_t size = gfb_element_size(field.get()), pitch = cols + 192 / size;
    memory = operands(field, count * pitch, 2);
    for (size_t i = 0; i < count; i++) starts.push_back(memory.get() + i * pitch * size);
}

} // namespace bench

int main(int argc, char **argv) {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
    try {
        bench::add_instruction_limits();
        bench::add_products();
        bench::add_sums();
        bench::add_short_calls();
        bench::add_jobs();
        bench::add_gpu_cases();
    } catch (const std::exception &failure) {
        (void)fprintf(stderr, "%s\n", failure.what());
        return 1;
    }
    bench::name_cpu();
    bench::name_coding_peers();
    bench::name_general_peers();
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
}
