// Kernels that need no product, for any field.
#include "element_io.cuh"

// This also copies, clears, gathers and selects. z may be x's first term, or y. No y lies at 0.
KERNEL_OF(sums, gfb_kernel_strided, 4) {
    for_each_cell(in, [&](Cell cell) {
#pragma unroll 1
        for (uint32_t j = 0; j < words_in(in.size); j++) {
            uint32_t sum = 0;
#pragma unroll 4
            for (uint32_t k = 0; k < in.terms; k++)
                sum ^= load_word(cell.x + k * in.x.term, in.size, j);
            sum &= ~static_cast<uint32_t>(in.table);
            if (cell.y) sum ^= load_word(cell.y, in.size, j);
            store_word(cell.z, in.size, in.degree, j, sum, in.adding);
        }
    });
}

// z = x + y on `count` runs of 16 bytes, whose halves keep the bits of encode[0] and encode[1].
KERNEL(add_vectors) {
    FOR_EACH (i, in.count) {
        const ulonglong2 x = at<ulonglong2>(in.x)[i], y = at<ulonglong2>(in.y)[i];
        at<ulonglong2>(in.z)[i] = {(x.x ^ y.x) & in.encode[0], (x.y ^ y.y) & in.encode[1]};
    }
}

// z = decode(x). z may be x.
KERNEL(map) {
    FOR_EACH (i, in.count) {
        uint32_t x[kMostWords];
        load_element(x, in.x + i * in.size, in.size);
#pragma unroll 1
        for (uint32_t j = 0; j < words_in(in.size); j++)
            store_word(in.z + i * in.size, in.size, in.degree, j,
                       map_word(in.decode, j, x, words_in(in.size)), false);
    }
}

// z[i] = x[0], plus x[1 + k] for each set bit k of first + i.
KERNEL(span) {
    FOR_EACH (i, in.count)
#pragma unroll 1
        for (uint32_t j = 0; j < words_in(in.size); j++) {
            uint32_t sum = 0;
#pragma unroll 1
            for (uint64_t bits = 2 * (in.first + i) + 1, x = in.x; bits; bits >>= 1, x += in.size)
                sum ^= load_word(x, in.size, j) & mask_of(static_cast<uint32_t>(bits), 0);
            store_word(in.z + i * in.size, in.size, in.degree, j, sum, false);
        }
}

// Lower the 64-bit number at z to the first index of an x outside the field. This validates, so it
// branches.
KERNEL(find_outside) {
    FOR_EACH (i, in.count)
#pragma unroll 1
        for (uint32_t j = in.degree / 32; j < words_in(in.size); j++)
            if (load_word(in.x + i * in.size, in.size, j) & ~valid_bits(in.degree, j))
                atomicMin(at<unsigned long long>(in.z), i);
}
