// Seeded random fields, against NTL.
#include <NTL/GF2EX.h>
#include <NTL/GF2EXFactoring.h>
#include <NTL/GF2XFactoring.h>
#include <NTL/mat_GF2E.h>

#include <string>
#include <vector>

#include "support/harness.h"

namespace {

using Bytes = std::vector<uint8_t>;

constexpr size_t kElements = 33;

// A tower over NTL's current GF2E; a binary field is a tower of degree one over itself.
NTL::GF2EX unpack(const uint8_t *element, long n) {
    const long k = NTL::GF2E::degree();
    NTL::GF2EX value;
    for (long j = 0; j < n; j++) {
        NTL::GF2X coordinate;
        for (long i = 0, bit = j * k; i < k; i++, bit++)
            NTL::SetCoeff(coordinate, i, element[bit / 8] >> bit % 8 & 1);
        NTL::SetCoeff(value, j, NTL::conv<NTL::GF2E>(coordinate));
    }
    return value;
}

std::string text(const NTL::GF2X &polynomial, const char *variable) {
    std::string terms;
    for (long i = NTL::deg(polynomial); i >= 0; i--)
        if (NTL::IsOne(NTL::coeff(polynomial, i)))
            terms += (terms.empty() ? "" : "+") + std::string(variable) + "^" + std::to_string(i);
    return terms.empty() ? "0" : terms;
}

Bytes operands(const gfb_field *field, size_t count) {
    uint8_t *drawn = new_operands(field, count, false);
    Bytes copy(drawn, drawn + count * gfb_element_size(field));
    free(drawn);
    return copy;
}

void compare_products(const std::string &spec, const NTL::GF2EX &modulus) {
    const long n = NTL::deg(modulus), degree = n * NTL::GF2E::degree();
    for (const char *method : {"direct", degree <= 128 ? "chudnovsky" : "auto"}) {
        gfb_field *field = open_field(spec.c_str(), method);
        const size_t size = gfb_element_size(field);
        Bytes x = operands(field, kElements), y = operands(field, kElements), z(x.size());
        assert_ok(gfb_mul(field, z.data(), x.data(), y.data(), kElements));
        for (size_t at = 0; at < z.size(); at += size)
            if (unpack(&z[at], n) != NTL::MulMod(unpack(&x[at], n), unpack(&y[at], n), modulus))
                FAIL("%s, %s: element %zu differs", spec.c_str(), method, at / size);
        uint8_t *expected = new_products(field, x.data(), y.data(), kElements);
        assert_elements(field, z.data(), expected, kElements);
        free(expected);
        gfb_field_close(field);
    }
}

NTL::GF2X random_modulus(long degree) {
    NTL::SetSeed(NTL::ZZ(static_cast<long>(random_below(1 << 30))));
    return NTL::BuildRandomIrred(NTL::BuildSparseIrred_GF2X(degree));
}

TEST(dense_moduli) {
    std::vector<long> degrees = {191, 192, 193, 255, 256, 257, 320, 571, 1000, 2048};
    for (long degree = 2; degree <= 130; degree += sampling ? 21 : 1) degrees.push_back(degree);
    for (const long degree : degrees) {
        const NTL::GF2X modulus = random_modulus(degree);
        NTL::GF2E::init(modulus);
        compare_products(text(modulus, "x"), NTL::GF2EX(NTL::INIT_MONO, 1));
    }
}

TEST(towers_over_every_base) {
    for (long k = 2; k <= 16; k += sampling ? 2 : 1)
        for (const long n : {1L, 2L, 56 / k, 2 + static_cast<long>(random_below(20)), 128L}) {
            if (n == 128 && (sampling || k % 13 != 3)) continue;
            const NTL::GF2X base = k == 4 ? NTL::BuildSparseIrred_GF2X(4) : random_modulus(k);
            NTL::GF2E::init(base);
            NTL::GF2EX modulus;
            do modulus = NTL::random_GF2EX(n) + NTL::GF2EX(NTL::INIT_MONO, n);
            while (!NTL::IterIrredTest(modulus));
            std::string spec = "x^" + std::to_string(n);
            for (long j = 0; j < n; j++)
                spec +=
                    "+(" + text(NTL::rep(NTL::coeff(modulus, j)), "a") + ")*x^" + std::to_string(j);
            compare_products(spec + " over " + text(base, "a"), modulus);
        }
}

NTL::mat_GF2E matrix(const Bytes &entries, long rows, long cols) {
    const size_t size = entries.size() / static_cast<size_t>(rows * cols);
    NTL::mat_GF2E unpacked(NTL::INIT_SIZE, rows, cols);
    for (long i = 0; i < rows * cols; i++)
        unpacked[i / cols][i % cols] =
            NTL::coeff(unpack(&entries[static_cast<size_t>(i) * size], 1), 0);
    return unpacked;
}

TEST(matrix_products) {
    const size_t rows = sampling ? 3 : 21, inner = sampling ? 4 : 35, cols = sampling ? 9 : 140;
    for (const long degree : {3L, 8L, 16L, 29L, 64L, 83L, 128L, 200L})
        for (const char *method : {"direct", "chudnovsky"}) {
            const NTL::GF2X modulus = random_modulus(degree);
            NTL::GF2E::init(modulus);
            gfb_field *field = open_field(text(modulus, "x").c_str(), method);
            Bytes a = operands(field, rows * inner), b = operands(field, inner * cols),
                  c = operands(field, rows * cols);
            assert_ok(gfb_matmul(field, c.data(), cols, a.data(), inner, b.data(), cols, rows,
                                 inner, cols));
            const long r = static_cast<long>(rows), k = static_cast<long>(inner),
                       n = static_cast<long>(cols);
            if (matrix(c, r, n) != matrix(a, r, k) * matrix(b, k, n))
                FAIL("degree %ld, %s: the matrices differ", degree, method);
            gfb_field_close(field);
        }
}

NTL::GF2EX polynomial(const Bytes &coefficients, size_t terms) {
    return NTL::conv<NTL::GF2EX>(matrix(coefficients, 1, static_cast<long>(terms))[0]);
}

TEST(inverses_and_polynomials) {
    const size_t n = sampling ? 5 : 70, terms = sampling ? 40 : 1500;
    const long side = static_cast<long>(n);
    for (const long degree : {8L, 29L, 64L, 128L, 163L}) {
        const NTL::GF2X modulus = random_modulus(degree);
        NTL::GF2E::init(modulus);
        gfb_field *field = open_field(text(modulus, "x").c_str(), nullptr);
        Bytes a = operands(field, n * n), inverse(a.size());
        NTL::GF2E determinant;
        NTL::mat_GF2E theirs;
        NTL::inv(determinant, theirs, matrix(a, side, side));
        const gfb_status status =
            gfb_solve(field, inverse.data(), n, a.data(), n, nullptr, 0, n, n);
        assert_int_equal(status, NTL::IsZero(determinant) ? GFB_ERR_SINGULAR : GFB_OK);
        if (status == GFB_OK && matrix(inverse, side, side) != theirs)
            FAIL("degree %ld: the inverses differ", degree);

        Bytes x = operands(field, terms), y = operands(field, terms + 1), z(2 * x.size());
        assert_ok(gfb_poly_mul(field, z.data(), x.data(), terms, y.data(), terms + 1));
        if (polynomial(z, 2 * terms) != polynomial(x, terms) * polynomial(y, terms + 1))
            FAIL("degree %ld: the products differ", degree);
        Bytes points = operands(field, n), values(points.size());
        assert_ok(gfb_poly_eval(field, values.data(), x.data(), terms, points.data(), n));
        if (matrix(values, 1, side)[0] !=
            NTL::eval(polynomial(x, terms), matrix(points, 1, side)[0]))
            FAIL("degree %ld: the values differ", degree);
        gfb_field_close(field);
    }
}

TEST(the_same_moduli_are_irreducible) {
    for (int i = 0; i < 600; i++) {
        const long degree = 2 + static_cast<long>(random_below(i % 2 ? 12 : 70));
        const NTL::GF2X modulus = i % 10
                                      ? NTL::random_GF2X(degree) + NTL::GF2X(NTL::INIT_MONO, degree)
                                      : random_modulus(degree + 16) * random_modulus(degree + 16);
        gfb_field *field = nullptr;
        const gfb_status status = gfb_field_open(&field, text(modulus, "x").c_str(), nullptr);
        assert_int_equal(status, NTL::IterIrredTest(modulus) ? GFB_OK : GFB_ERR_SPEC);
        gfb_field_close(field);
    }
}

TEST(default_moduli_follow_ntls_rule) {
    for (long degree = 2; degree <= GFB_MAX_DEGREE; degree++) {
        gfb_field *field = open_field(("gf(2^" + std::to_string(degree) + ")").c_str(), "direct");
        std::string expected = text(NTL::BuildSparseIrred_GF2X(degree), "x");
        expected.replace(expected.rfind("x^0"), 3, "1");
        if (expected.find("x^1+1") != std::string::npos) expected.erase(expected.size() - 4, 2);
        assert_string_equal(gfb_field_describe(field)->modulus, expected.c_str());
        gfb_field_close(field);
    }
}

} // namespace

RUN_TESTS(CASE(dense_moduli), CASE(towers_over_every_base), CASE(matrix_products),
          CASE(inverses_and_polynomials), CASE(the_same_moduli_are_irreducible),
          CASE(default_moduli_follow_ntls_rule))
