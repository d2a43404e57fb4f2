// Element-wise products: the paper's field stage by stage, and then every size of field.
#include "cases.h"

namespace bench {

Call our_mul(const Field &field, size_t count) {
    return [=, x = operands(field, count, 1), y = operands(field, count, 2),
            z = operands(field, count, 3)] {
        check(gfb_mul(field.get(), z.get(), x.get(), y.get(), count));
    };
}

namespace {

constexpr const char *kPaper = "paper-16-13";

Call stage(const std::string &name, const Field &field, size_t count) {
    const gfb_plan_info *plan = nullptr;
    check(gfb_plan_describe(field.get(), &plan));
    const Array x = operands(field, count, 1), values = zeros(count * plan->value_size);
    Call evaluate = [=] {
        check(gfb_evaluate(field.get(), values.get(), count, x.get(), count, GFB_LEFT));
    };
    evaluate();
    if (name == "evaluate") return evaluate;
    if (name == "interpolate")
        return [=] { check(gfb_interpolate(field.get(), x.get(), values.get(), count, count)); };
    return [=, right = zeros(count * plan->value_size)] {
        check(gfb_bilinear(field.get(), values.get(), values.get(), right.get(), count, 0,
                           plan->place_count, 0, count, GFB_OVERWRITE));
    };
}

void add_papers_field() {
    for (const int power : {0, 4, 7, 10, 14, 17, 20, 24}) {
        const size_t count = size_t{1} << power;
        const Case fused("mul", kPaper, count);
        fused.add_ours(
            {"chudnovsky", "auto"}, [=](const Field &field) { return our_mul(field, count); },
            true);
        add_xor(fused, 8 * count);
        if (power <= 14) add_ntl_products(fused, count);
        for (const std::string name : {"evaluate", "bilinear", "interpolate"})
            Case(name, kPaper, count)
                .add_ours(
                    {"chudnovsky"}, [=](const Field &field) { return stage(name, field, count); },
                    power == 14);
    }
}

Case add_field(const std::string &work, const std::string &spec,
               const std::vector<std::string> &methods) {
    const size_t count = usual_count(spec);
    Case measured(work, spec, count);
    measured.add_ours(methods, [=](const Field &field) { return our_mul(field, count); });
    return measured;
}

} // namespace

void add_products() {
    add_papers_field();
    for (const char *spec :
         {"rs", "par2", "0x100400007", "gf(2^61)", "gf(2^64)", "xts", "b163", "b233", "b571"}) {
        const Case measured = add_field("mul", spec, {"auto"});
        add_xor(measured, kUsualBytes);
        add_ntl_products(measured, usual_count(spec));
        add_openssl_products(measured, usual_count(spec));
        add_gf_complete_products(measured, usual_count(spec));
    }
    for (const char *spec : {"dense(61)", "dense(64)", "dense(128)", "dense(163)", "dense(233)",
                             "dense(571)", "tower128", "ghash", "polyval", "cmac64"})
        add_field("mul", spec, {"auto"});
    for (unsigned degree = 1; degree <= GFB_MAX_DEGREE; degree += degree < 128   ? 1
                                                                  : degree < 640 ? 32
                                                                                 : 128)
        add_field("sweep", "gf(2^" + std::to_string(degree) + ")", {"auto"});
    for (const std::string spec : {"paper-16-13", "tower128", "b571", "gf(2^1024)"})
        Case("open", spec, 1).add("auto", [=] { return [=] { open(spec); }; });
}

} // namespace bench
