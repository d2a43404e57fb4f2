// NTL and OpenSSL.
#include <NTL/GF2EX.h>
#include <NTL/version.h>
#include <benchmark/benchmark.h>
#include <openssl/bn.h>
#include <openssl/evp.h>

#include <array>
#include <stdexcept>

#include "cases.h"

namespace bench {

namespace {

// The exponents of a binary field's modulus, downward.
std::vector<int> exponents_of(const std::string &spec) {
    const std::string text = gfb_field_describe(open(spec).get())->modulus;
    std::vector<int> exponents;
    for (size_t at = text.find('x'); at != std::string::npos; at = text.find('x', at + 1))
        exponents.push_back(text[at + 1] == '^' ? std::stoi(text.substr(at + 2)) : 1);
    exponents.push_back(0);
    return exponents;
}

void use_modulus(const std::vector<int> &exponents) {
    NTL::GF2X modulus;
    for (const int exponent : exponents) NTL::SetCoeff(modulus, exponent);
    NTL::GF2E::init(modulus);
}

Call ntl_tower_products(const std::string &spec, size_t count) {
    const gfb_construction *paper = nullptr;
    check(gfb_construct_named(&paper, spec.c_str()));
    use_modulus({4, 1, 0});
    NTL::GF2EX polynomial;
    for (long j = 0; j <= paper->n; j++)
        NTL::SetCoeff(
            polynomial, j,
            NTL::conv<NTL::GF2E>(NTL::GF2XFromBytes(paper->plan.modulus.coefficients + j, 1)));
    gfb_construction_free(paper);
    std::vector<NTL::GF2EX> x(count), y(count), z(count);
    for (size_t i = 0; i < count; i++)
        NTL::random(x[i], deg(polynomial)), NTL::random(y[i], deg(polynomial));
    return [=, modulus = NTL::GF2EXModulus(polynomial)]() mutable {
        for (size_t i = 0; i < count; i++) NTL::MulMod(z[i], x[i], y[i], modulus);
    };
}

Call ntl_binary_products(const std::string &spec, size_t count) {
    use_modulus(exponents_of(spec));
    std::vector<NTL::GF2E> x(count), y(count), z(count);
    for (size_t i = 0; i < count; i++) NTL::random(x[i]), NTL::random(y[i]);
    return [=]() mutable {
        for (size_t i = 0; i < count; i++) NTL::mul(z[i], x[i], y[i]);
    };
}

void need(int succeeded) {
    if (!succeeded) throw std::runtime_error("OpenSSL failed");
}

} // namespace

void add_ntl_products(const Case &measured, size_t count) {
    measured.add("ntl", [=] {
        return (measured.field == "paper-16-13" ? ntl_tower_products
                                                : ntl_binary_products)(measured.field, count);
    });
}

void add_ntl_polynomials(const Case &measured, size_t terms) {
    measured.add("ntl", [=] {
        use_modulus(exponents_of(measured.field));
        NTL::GF2EX x, y, z;
        NTL::random(x, static_cast<long>(terms)), NTL::random(y, static_cast<long>(terms));
        return [=]() mutable { NTL::mul(z, x, y); };
    });
}

void add_openssl_products(const Case &measured, size_t count) {
    measured.add("openssl", [=] {
        std::vector<int> modulus = exponents_of(measured.field);
        modulus.push_back(-1);
        std::vector<std::shared_ptr<BIGNUM>> numbers(3 * count);
        for (auto &number : numbers) {
            number.reset(BN_new(), BN_free);
            need(BN_rand(number.get(), modulus[0], BN_RAND_TOP_ANY, BN_RAND_BOTTOM_ANY));
        }
        return [=, context = std::shared_ptr<BN_CTX>(BN_CTX_new(), BN_CTX_free)] {
            for (size_t i = 0; i < 3 * count; i += 3)
                need(BN_GF2m_mod_mul_arr(numbers[i].get(), numbers[i + 1].get(),
                                         numbers[i + 2].get(), modulus.data(), context.get()));
        };
    });
}

// GCM only hashes its associated data. The message never ends, so no block is ever encrypted.
void add_openssl_ghash(const Case &measured, size_t count) {
    measured.add("openssl", [=] {
        const std::shared_ptr<EVP_CIPHER_CTX> context(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
        const std::array<uint8_t, 16> key = {1};
        need(EVP_EncryptInit_ex(context.get(), EVP_aes_128_gcm(), nullptr, key.data(), key.data()));
        return [=, message = operands(open("ghash"), count, 1)] {
            int length = 0;
            need(EVP_EncryptUpdate(context.get(), nullptr, &length, message.get(),
                                   static_cast<int>(16 * count)));
        };
    });
}

void name_general_peers() {
    benchmark::AddCustomContext("peer openssl", OpenSSL_version(OPENSSL_VERSION_STRING));
#ifdef NTL_HAVE_PCLMUL
    benchmark::AddCustomContext("peer ntl", NTL_VERSION);
#else
    benchmark::AddCustomContext("peer ntl", NTL_VERSION " without PCLMUL");
#endif
}

} // namespace bench
