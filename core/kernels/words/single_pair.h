/* The primitives of mul_pairs.h and hash_pairs.h that are trivial where a vector holds one element.
 * It needs pair_vec, pairs_load and pairs_store. */
#ifndef GFB_KERNELS_WORDS_SINGLE_PAIR_H
#define GFB_KERNELS_WORDS_SINGLE_PAIR_H

GFB_INLINE pair_vec pairs_splat(uint64_t word) {
    return (pair_vec){word, word};
}

GFB_INLINE pair_vec pairs_repeat(const uint8_t *element) {
    return pairs_load(element);
}

GFB_INLINE pair_vec pairs_load_some(const uint8_t *elements, size_t count) {
    (void)count;
    return pairs_load(elements);
}

GFB_INLINE void pairs_store_first(uint8_t *element, pair_vec pair) {
    pairs_store(element, pair);
}

GFB_INLINE pair_vec pairs_total(pair_vec pair) {
    return pair;
}

#endif
