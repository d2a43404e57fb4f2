// What the benchmarks share. A case is named work/field/size/contender, and counts items: elements,
// or the terms of a matrix product.
#ifndef GFB_BENCH_CASES_H
#define GFB_BENCH_CASES_H

#include <gfbatch.h>

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace bench {

constexpr size_t kUsualBytes = size_t{128} * 1024; // in each array

// What is timed. It repeats itself in a loop of its own, which adds next to nothing to a short
// call.
class Call {
  public:
    template <typename Once>
    Call(Once once) // NOLINT(google-explicit-constructor): a set-up returns a lambda
        : repeat_([once](int64_t times) mutable {
              while (times--) once();
          }) {}
    void operator()(int64_t times = 1) const {
        repeat_(times);
    }

  private:
    std::function<void(int64_t)> repeat_;
};

using SetUp = std::function<Call()>; // not timed; the call that it returns is
using Field = std::shared_ptr<gfb_field>;
using Array = std::shared_ptr<uint8_t>;

struct Shape {
    size_t rows, inner, cols;
    std::string name() const;
};

struct Case {
    std::string work, field, size;
    double items;
    int repetitions = 10; // so that one of them meets a quiet moment
    Case(std::string work, std::string field, size_t count);
    Case(std::string work, std::string field, Shape shape);
    void add(const std::string &contender, const SetUp &set_up) const;
    // One contender for each CPU back end and each of these methods, named backend-method.
    void add_ours(const std::vector<std::string> &methods, const std::function<Call(Field)> &set_up,
                  bool scalar_too = false) const;
};

inline void check(gfb_status status) {
    if (status != GFB_OK) throw std::runtime_error(gfb_last_error());
}

Field open(const std::string &spec, const std::string &backend = "auto",
           const std::string &method = "auto", unsigned threads = 1);
size_t usual_count(const std::string &spec);
std::vector<std::string> cpu_backends(bool scalar_too);

Array zeros(size_t bytes); // aligned to 64
Array operands(const Field &field, size_t count, uint64_t seed);

// Rows in buffers of their own, whose starts fall in different sets of the cache.
struct Shards {
    Shards(const Field &field, size_t count, size_t cols);
    Array memory;
    std::vector<uint8_t *> starts;
};

// A random square matrix that has an inverse.
Array invertible(const Field &field, size_t n);

// What is left of a Cauchy code's matrix when the first `rows` of its `inner` data shards are lost.
Array surviving_rows(Shape shape);

using Operation = gfb_status(const gfb_field *, void *, const void *, const void *, size_t);
Case add_operation(const std::string &work, const std::string &spec, size_t count,
                   Operation *operation);

Call our_mul(const Field &field, size_t count);
Call our_matmul(const Field &field, Shape shape);

// Peers work on operands in their own types. Each adds nothing where it does not serve the field.
void add_xor(const Case &measured, size_t bytes);
void add_ntl_products(const Case &measured, size_t count);
void add_openssl_products(const Case &measured, size_t count);
void add_gf_complete_products(const Case &measured, size_t count);
void add_gf_complete_axpy(const Case &measured, size_t count);
void add_openssl_ghash(const Case &measured, size_t count);
void add_isal_axpy(const Case &measured, size_t count);
void add_isal(const Case &measured, Shape shape);
void add_isal_inverse(const Case &measured, size_t n);
void add_isal_decoding(const Case &measured, Shape shape);
void add_m4rie_inverse(const Case &measured, size_t n);
void add_ntl_polynomials(const Case &measured, size_t terms);
void add_m4rie(const Case &measured, Shape shape);

void name_coding_peers(); // with their versions, in the report
void name_general_peers();

void add_instruction_limits();
void add_products();
void add_sums();
void add_short_calls();
void add_jobs();
void add_gpu_cases();

} // namespace bench

#endif
