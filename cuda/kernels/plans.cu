// Kernels that take a plan as data. A plan's lanes are bytes of the AES field, four to a word.
#include "element_io.cuh"

KERNEL(plan_mul) {
    FOR_EACH (i, in.count) {
        uint32_t x[kMostWords], y[kMostWords], z[kMostWords];
        load_element(x, in.x + i * in.size, in.size);
        load_element(y, in.y + (i & in.y_mask) * in.size, in.size);
#pragma unroll 1
        for (uint32_t w = 0; w < words_in(in.value_size); w++) {
            const uint32_t u = map_word(in.encode[0], w, x, words_in(in.size));
            uint32_t v = map_word(in.encode[1], w, y, words_in(in.size)), product = 0;
#pragma unroll
            for (uint32_t bit = 0; bit < 8; bit++, v = double_lanes(v))
                product ^= v & lane_masks(u, bit);
            decode_word(in, z, w, product);
        }
        store_element(in, in.z + i * in.size, z);
    }
}

DEVICE uint8_t *value_byte(const gfb_kernel_arguments &in, uint64_t values, uint64_t stride,
                           uint32_t byte, uint64_t i) {
    const gfb_kernel_byte where = at<gfb_kernel_byte>(in.table)[byte];
    return at<uint8_t>(values + where.offset * stride + where.size * (in.first + i) + where.index);
}

KERNEL(evaluate) {
    FOR_EACH (i, in.count) {
        uint32_t x[kMostWords], word = 0;
        load_element(x, in.x + i * in.size, in.size);
#pragma unroll 1
        for (uint32_t byte = 0; byte < in.value_size; byte++, word >>= 8) {
            if (byte % 4 == 0) word = map_word(in.encode[0], byte / 4, x, words_in(in.size));
            *value_byte(in, in.z, in.z_stride, byte, i) = static_cast<uint8_t>(word);
        }
    }
}

KERNEL(interpolate) {
    FOR_EACH (i, in.count) {
        uint32_t z[kMostWords], word = 0;
#pragma unroll 1
        for (uint32_t byte = 0; byte < in.value_size; byte++) {
            word |= uint32_t{*value_byte(in, in.x, in.x_stride, byte, i)} << 8 * (byte % 4);
            if (byte % 4 < 3 && byte + 1 < in.value_size) continue;
            decode_word(in, z, byte / 4, word);
            word = 0;
        }
        store_element(in, in.z + i * in.size, z);
    }
}

// Each row of the grid takes one place. Its residue field is a table of products of bits.
KERNEL(bilinear) {
    const uint64_t entry = in.table + blockIdx.y * sizeof(gfb_kernel_place);
    const gfb_kernel_place place = *at<gfb_kernel_place>(entry);
    FOR_EACH (i, in.count) {
        const uint64_t value = place.offset * in.z_stride + place.size * (in.first + i);
        const uint32_t u = load_word(in.x + value, place.size, 0),
                       v = load_word(in.y + value, place.size, 0);
        const uint32_t *products = at<uint32_t>(entry + place.products);
        uint32_t sum = 0;
#pragma unroll 1
        for (uint32_t a = 0; a < place.bits; a++) {
            const uint32_t selected = v & mask_of(u, a);
#pragma unroll 4
            for (uint32_t b = 0; b < place.bits; b++)
                sum ^= __ldg(products++) & mask_of(selected, b);
        }
        store_word(in.z + value, place.size, place.bits, 0, sum, in.adding);
    }
}
