// What pipelines do: a few elements, a packet, or a stripe of shards in separate buffers.
#include "cases.h"

namespace bench {

namespace {

Call hash_packet(const Field &field, size_t count) {
    gfb_hasher *opened = nullptr;
    check(gfb_hasher_open(&opened, field.get(), operands(field, 1, 2).get()));
    const std::shared_ptr<gfb_hasher> hasher(opened,
                                             [field](gfb_hasher *kept) { gfb_hasher_close(kept); });
    return [=, x = operands(field, count, 1), state = operands(field, 1, 3)] {
        check(gfb_hash(hasher.get(), state.get(), x.get(), count));
    };
}

Call encode_stripe(const Field &field, Shape s) {
    gfb_prepared *made = nullptr;
    check(gfb_prepare(field.get(), &made, operands(field, s.rows * s.inner, 1).get(), s.inner,
                      s.rows, s.inner));
    const std::shared_ptr<gfb_prepared> code(
        made, [field](gfb_prepared *kept) { gfb_prepared_free(kept); });
    const Shards shards(field, s.inner + s.rows, s.cols);
    return [=, memory = shards.memory,
            rows = std::vector<void *>(shards.starts.begin(), shards.starts.end())] {
        check(
            gfb_matmul_rows(code.get(), rows.data() + s.inner, rows.data(), s.cols, GFB_OVERWRITE));
    };
}

} // namespace

void add_short_calls() {
    for (const char *spec : {"rs", "par2", "gf(2^64)", "xts", "paper-16-13", "tower128", "b233"})
        for (const size_t count : {1U, 16U}) {
            add_gf_complete_products(add_operation("short-mul", spec, count, gfb_mul), count);
            add_operation("short-axpy", spec, count, gfb_axpy);
            add_operation("short-dot", spec, count, gfb_dot);
        }
    for (const size_t bytes : {64U, 1024U, 4096U})
        add_isal_axpy(add_operation("short-axpy", "rs", bytes, gfb_axpy), bytes);
    for (const size_t blocks : {4U, 94U, 1024U}) {
        const Case packet("hash", "ghash", blocks);
        packet.add_ours({"auto"}, [=](const Field &field) { return hash_packet(field, blocks); });
        add_openssl_ghash(packet, blocks);
    }
    for (Shape shape : {Shape{4, 10, 0}, {3, 6, 0}, {3, 17, 0}})
        for (const size_t cols : {1024U, 4096U, 65536U, 1048576U}) {
            shape.cols = cols;
            const Case stripe("encode", "rs", shape);
            stripe.add_ours({"auto"},
                            [=](const Field &field) { return encode_stripe(field, shape); });
            add_isal(stripe, shape);
        }
}

} // namespace bench
