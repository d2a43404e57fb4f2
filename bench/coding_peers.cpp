// gf-complete, ISA-L and M4RIE.
#include <benchmark/benchmark.h>
#include <isa-l.h>
#include <m4rie/m4rie.h>
extern "C" {
#include <gf_complete.h>
}

#include <cstring>
#include <map>
#include <stdexcept>

#include "cases.h"

namespace bench {

namespace {

// The fields whose moduli are gf-complete's defaults.
int gf_complete_width(const std::string &spec) {
    const std::map<std::string, int> widths = {
        {"rs", 8}, {"par2", 16}, {"0x100400007", 32}, {"gf(2^64)", 64}, {"xts", 128}};
    return widths.count(spec) ? widths.at(spec) : 0;
}

std::shared_ptr<gf_t> open_gf_complete(int width) {
    auto field = std::make_unique<gf_t>();
    if (!gf_init_easy(field.get(), width)) throw std::runtime_error("gf-complete failed");
    return {field.release(), [](gf_t *opened) { gf_free(opened, 1), delete opened; }};
}

template <typename Word>
void multiply_each(gf_t *field, uint8_t *z, uint8_t *x, uint8_t *y, size_t count, int width) {
    auto *left = reinterpret_cast<Word *>(x), *right = reinterpret_cast<Word *>(y),
         *out = reinterpret_cast<Word *>(z);
    for (size_t i = 0; i < count; i++)
        if constexpr (sizeof(Word) < 8)
            out[i] = static_cast<Word>(field->multiply.w32(field, left[i], right[i]));
        else if (width == 64)
            out[i] = field->multiply.w64(field, left[i], right[i]);
        else
            field->multiply.w128(field, left + 2 * i, right + 2 * i, out + 2 * i);
}

} // namespace

void add_gf_complete_products(const Case &measured, size_t count) {
    const int width = gf_complete_width(measured.field);
    if (!width) return;
    measured.add("gf-complete", [=] {
        const Field ours = open(measured.field);
        const auto multiply = width == 8    ? multiply_each<uint8_t>
                              : width == 16 ? multiply_each<uint16_t>
                              : width == 32 ? multiply_each<uint32_t>
                                            : multiply_each<uint64_t>;
        return [=, field = open_gf_complete(width), x = operands(ours, count, 1),
                y = operands(ours, count, 2), z = operands(ours, count, 3)] {
            multiply(field.get(), z.get(), x.get(), y.get(), count, width);
        };
    });
}

void add_gf_complete_axpy(const Case &measured, size_t count) {
    const int width = gf_complete_width(measured.field),
              bytes = static_cast<int>(count) * width / 8;
    if (!width) return;
    measured.add("gf-complete", [=] {
        const Field ours = open(measured.field);
        return [=, field = open_gf_complete(width), x = operands(ours, count, 1),
                z = operands(ours, count, 3)] {
            uint64_t factor[2] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9};
            if (width == 128)
                field->multiply_region.w128(field.get(), x.get(), z.get(), factor, bytes, 1);
            else if (width == 64)
                field->multiply_region.w64(field.get(), x.get(), z.get(), factor[0], bytes, 1);
            else
                field->multiply_region.w32(field.get(), x.get(), z.get(),
                                           static_cast<uint32_t>(factor[0] >> (64 - width)), bytes,
                                           1);
        };
    });
}

// Its table is made beforehand, though gfb_axpy() makes its own in each call.
void add_isal_axpy(const Case &measured, size_t count) {
    measured.add("isa-l", [=] {
        const Field field = open("rs");
        const Array table = zeros(32);
        ec_init_tables(1, 1, operands(field, 1, 2).get(), table.get());
        return [=, x = operands(field, count, 1), z = operands(field, count, 3)] {
            gf_vect_mad(static_cast<int>(count), 1, 0, table.get(), x.get(), z.get());
        };
    });
}

// Its tables are made beforehand, as a prepared matrix is.
void add_isal(const Case &measured, Shape shape) {
    measured.add("isa-l", [=] {
        const Field field = open("rs");
        const int rows = static_cast<int>(shape.rows), inner = static_cast<int>(shape.inner);
        const Array tables = zeros(32 * shape.rows * shape.inner);
        ec_init_tables(inner, rows, operands(field, shape.rows * shape.inner, 1).get(),
                       tables.get());
        return [=, shards = Shards(field, shape.inner + shape.rows, shape.cols)]() mutable {
            ec_encode_data(static_cast<int>(shape.cols), inner, rows, tables.get(),
                           shards.starts.data(), shards.starts.data() + inner);
        };
    });
}

// It overwrites its input, so each call has to copy that.
void add_isal_inverse(const Case &measured, size_t n) {
    measured.add("isa-l", [=] {
        return [=, a = invertible(open("rs"), n), copy = zeros(n * n), x = zeros(n * n)] {
            std::memcpy(copy.get(), a.get(), n * n);
            if (gf_invert_matrix(copy.get(), x.get(), static_cast<int>(n)))
                throw std::runtime_error("ISA-L failed");
        };
    });
}

void add_isal_decoding(const Case &measured, Shape shape) {
    measured.add("isa-l", [=] {
        const size_t n = shape.inner;
        const int rows = static_cast<int>(shape.rows), inner = static_cast<int>(n);
        return [=, a = surviving_rows(shape), copy = zeros(n * n), inverse = zeros(n * n),
                tables = zeros(32 * shape.rows * n),
                shards = Shards(open("rs"), n + shape.rows, shape.cols)]() mutable {
            std::memcpy(copy.get(), a.get(), n * n);
            if (gf_invert_matrix(copy.get(), inverse.get(), inner))
                throw std::runtime_error("ISA-L failed");
            ec_init_tables(inner, rows, inverse.get(), tables.get());
            ec_encode_data(static_cast<int>(shape.cols), inner, rows, tables.get(),
                           shards.starts.data(), shards.starts.data() + inner);
        };
    });
}

void add_m4rie_inverse(const Case &measured, size_t n) {
    measured.add("m4rie", [=] {
        const std::shared_ptr<gf2e> field(gf2e_init(0x11d), gf2e_free);
        const auto side = static_cast<rci_t>(n);
        const auto matrix = [field, side] {
            return std::shared_ptr<mzed_t>(mzed_init(field.get(), side, side),
                                           [field](mzed_t *held) { mzed_free(held); });
        };
        const auto a = matrix();
        const Array entries = invertible(open("rs"), n);
        for (rci_t i = 0; i < side * side; i++)
            mzed_write_elem(a.get(), i / side, i % side, entries.get()[i]);
        return [a, x = matrix()] { mzed_invert_newton_john(x.get(), a.get()); };
    });
}

// Its fastest product, on matrices that are already bit-sliced.
void add_m4rie(const Case &measured, Shape shape) {
    measured.add("m4rie", [=] {
        const std::shared_ptr<gf2e> field(gf2e_init(0x1100b), gf2e_free);
        const auto matrix = [field](size_t rows, size_t cols) {
            std::shared_ptr<mzd_slice_t> made(
                mzd_slice_init(field.get(), static_cast<rci_t>(rows), static_cast<rci_t>(cols)),
                [field](mzd_slice_t *held) { mzd_slice_free(held); });
            mzd_slice_randomize(made.get());
            return made;
        };
        return [a = matrix(shape.rows, shape.inner), b = matrix(shape.inner, shape.cols),
                c = matrix(shape.rows, shape.cols)] { mzd_slice_mul(c.get(), a.get(), b.get()); };
    });
}

void name_coding_peers() {
    benchmark::AddCustomContext("peer isa-l", std::to_string(ISAL_MAJOR_VERSION) + "." +
                                                  std::to_string(ISAL_MINOR_VERSION) + "." +
                                                  std::to_string(ISAL_PATCH_VERSION));
    benchmark::AddCustomContext("peer gf-complete", GF_COMPLETE_PACKAGE);
    benchmark::AddCustomContext("peer m4rie", M4RIE_PACKAGE);
}

} // namespace bench
