// Scaling, sums of products, inverses and matrix products.
#include "cases.h"

namespace bench {

Call our_matmul(const Field &field, Shape s) {
    return [=, a = operands(field, s.rows * s.inner, 1), b = operands(field, s.inner * s.cols, 2),
            c = operands(field, s.rows * s.cols, 3)] {
        check(gfb_matmul(field.get(), c.get(), s.cols, a.get(), s.inner, b.get(), s.cols, s.rows,
                         s.inner, s.cols));
    };
}

Case add_operation(const std::string &work, const std::string &spec, size_t count,
                   Operation *operation) {
    Case measured(work, spec, count);
    measured.add_ours({"auto"}, [=](const Field &field) {
        return [=, x = operands(field, count, 1), y = operands(field, count, 2),
                z = operands(field, count, 3)] {
            check(operation(field.get(), z.get(), x.get(), y.get(), count));
        };
    });
    return measured;
}

namespace {

gfb_status invert(const gfb_field *field, void *z, const void *x, const void * /*unused*/,
                  size_t count) {
    return gfb_inv(field, z, x, count);
}

gfb_status square(const gfb_field *field, void *z, const void *x, const void * /*unused*/,
                  size_t count) {
    return gfb_square(field, z, x, count);
}

void add_arrays() {
    for (const char *spec : {"rs", "par2", "0x100400007", "gf(2^64)", "xts", "paper-16-13"})
        for (const size_t count : {usual_count(spec), 10 * usual_count(spec)}) {
            const Case axpy = add_operation("axpy", spec, count, gfb_axpy);
            add_gf_complete_axpy(axpy, count);
            if (axpy.field == "rs") add_isal_axpy(axpy, count);
            add_operation("dot", spec, count, gfb_dot);
            add_operation("inv", spec, count, invert);
        }
    for (const size_t blocks : {size_t{16384}, size_t{163840}})
        add_openssl_ghash(add_operation("horner", "ghash", blocks, gfb_horner), blocks);
    add_operation("square", "b233", usual_count("b233"), square);
}

Case add_matrix(const std::string &spec, Shape shape, const std::vector<std::string> &methods) {
    Case measured("matmul", spec, shape);
    measured.add_ours(methods, [=](const Field &field) { return our_matmul(field, shape); });
    return measured;
}

void add_matrices() {
    const std::vector<std::string> all = {"auto", "chudnovsky", "direct"};
    for (const char *spec : {"gf(2^64)", "xts"}) {
        for (const size_t side : {4U, 16U, 32U, 64U, 128U, 256U, 560U})
            add_matrix(spec, {side, side, side}, all);
        for (const Shape shape : {Shape{16, 64, 16384},
                                  {16, 64, 163840},
                                  {2, 8, 65536},
                                  {1024, 1024, 1},
                                  {65536, 8, 8}})
            add_matrix(spec, shape, all);
    }
    for (const Shape shape : {Shape{64, 64, 8192}, {64, 64, 81920}})
        add_isal(add_matrix("rs", shape, {"auto"}), shape);
    add_m4rie(add_matrix("par2", {512, 512, 512}, all), {512, 512, 512});
    add_matrix("par2", {100, 1000, 65536}, {"auto"});
    add_matrix("gf(2^32)", {64, 64, 262144}, all);
    add_matrix("paper-16-13", {256, 256, 256}, all);
    add_matrix("gf(2^83)", {256, 256, 256}, all);
    for (const size_t side : {16U, 64U, 1024U})
        for (const unsigned threads : {1U, 2U})
            Case("threads", "gf(2^64)", {side, side, side}).add(std::to_string(threads), [=] {
                return our_matmul(open("gf(2^64)", "auto", "auto", threads), {side, side, side});
            });
}

} // namespace

void add_sums() {
    add_arrays();
    add_matrices();
}

} // namespace bench
