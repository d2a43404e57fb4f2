// Whole jobs: inverses, decoding, transforms and products of polynomials.
#include "cases.h"

namespace bench {

Array invertible(const Field &field, size_t n) {
    for (uint64_t seed = 0;; seed++) {
        Array a = operands(field, n * n, seed);
        const gfb_status status = gfb_solve(field.get(), nullptr, 0, a.get(), n, nullptr, 0, n, 0);
        if (status == GFB_ERR_SINGULAR) continue;
        check(status);
        return a;
    }
}

Array surviving_rows(Shape shape) {
    const size_t n = shape.inner, kept = n - shape.rows;
    Array a = zeros(n * n);
    for (size_t i = 0; i < kept; i++) a.get()[i * n + shape.rows + i] = 1;
    uint8_t *parity = a.get() + kept * n;
    for (size_t i = 0; i < shape.rows * n; i++)
        parity[i] = static_cast<uint8_t>((n + i / n) ^ i % n);
    check(gfb_inv(open("rs").get(), parity, parity, shape.rows * n));
    return a;
}

namespace {

// On the default back end alone, since some of these take seconds.
void add_job(const Case &measured, const std::function<Call(Field)> &set_up) {
    measured.add(cpu_backends(false).back() + "-auto",
                 [=, spec = measured.field] { return set_up(open(spec)); });
}

Case add_inverse(const std::string &spec, size_t n) {
    Case measured("inverse", spec, {n, n, n});
    add_job(measured, [=](const Field &field) {
        return [=, a = invertible(field, n), x = operands(field, n * n, 1)] {
            check(gfb_solve(field.get(), x.get(), n, a.get(), n, nullptr, 0, n, n));
        };
    });
    return measured;
}

Call decode_stripe(const Field &field, Shape s) {
    const Shards shards(field, s.inner + s.rows, s.cols);
    return [=, a = surviving_rows(s), inverse = zeros(s.inner * s.inner), memory = shards.memory,
            rows = std::vector<void *>(shards.starts.begin(), shards.starts.end())] {
        gfb_prepared *code = nullptr;
        check(gfb_solve(field.get(), inverse.get(), s.inner, a.get(), s.inner, nullptr, 0, s.inner,
                        s.inner));
        check(gfb_prepare(field.get(), &code, inverse.get(), s.inner, s.rows, s.inner));
        const gfb_status status =
            gfb_matmul_rows(code, rows.data() + s.inner, rows.data(), s.cols, GFB_OVERWRITE);
        gfb_prepared_free(code);
        check(status);
    };
}

// Items are butterflies. The points are the second coset of a Cantor basis, so no twiddle is zero.
void add_transform(const std::string &spec, unsigned log_rows, size_t cols) {
    const size_t rows = size_t{1} << log_rows;
    Case measured("fft", spec, rows / 2 * log_rows * cols);
    if (measured.items > 1e8) measured.repetitions = 5;
    measured.size = std::to_string(rows) + "x" + std::to_string(cols);
    add_job(measured, [=](const Field &field) {
        const size_t size = gfb_element_size(field.get());
        const Array basis = zeros((log_rows + 1) * size);
        check(gfb_cantor_basis(field.get(), basis.get(), log_rows + 1));
        gfb_domain *opened = nullptr;
        check(gfb_domain_open(&opened, field.get(), basis.get(), log_rows));
        const std::shared_ptr<gfb_domain> domain(
            opened, [field](gfb_domain *kept) { gfb_domain_close(kept); });
        return [=, x = operands(field, rows * cols, 1)] {
            check(gfb_fft(domain.get(), x.get(), cols, x.get(), cols, log_rows, cols,
                          basis.get() + log_rows * size));
        };
    });
}

Case add_polynomials(const std::string &spec, size_t terms) {
    Case measured("poly-mul", spec, terms);
    add_job(measured, [=](const Field &field) {
        return [=, x = operands(field, terms, 1), y = operands(field, terms, 2),
                z = operands(field, 2 * terms, 3)] {
            check(gfb_poly_mul(field.get(), z.get(), x.get(), terms, y.get(), terms));
        };
    });
    return measured;
}

} // namespace

void add_jobs() {
    add_isal_inverse(add_inverse("rs", 10), 10);
    add_m4rie_inverse(add_inverse("rs", 256), 256);
    add_inverse("rs", 560);
    const Shape square = {1024, 1024, 1024};
    add_inverse("gf(2^64)", square.rows).add("product", [=] {
        return our_matmul(open("gf(2^64)"), square);
    });
    for (const size_t cols : {1024U, 4096U, 65536U, 1048576U}) {
        const Shape shape = {4, 10, cols};
        const Case stripe("decode", "rs", shape);
        add_job(stripe, [=](const Field &field) { return decode_stripe(field, shape); });
        add_isal_decoding(stripe, shape);
    }
    // The second of each pair is at least ten times as large.
    for (const unsigned more : {0U, 4U}) add_transform("leopard16", 10 + more, 512);
    for (const unsigned more : {0U, 4U}) add_transform("xts", 14 + more, 32);
    for (const unsigned more : {0U, 4U}) add_transform("gf(2^64)", 20 + more, 1);
    add_transform("leopard16", 15, 1);
    add_transform("tower128", 14, 32);
    for (const char *spec : {"gf(2^64)", "xts"}) {
        Case usual = add_polynomials(spec, 65536);
        usual.repetitions = 2;
        add_ntl_polynomials(usual, 65536);
        add_polynomials(spec, 655360);
    }
    for (const size_t terms : {65536U, 655360U}) add_polynomials("rs", terms);
    for (const size_t terms : {6553U, 65536U}) add_polynomials("b163", terms);
}

} // namespace bench
