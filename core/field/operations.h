/* The table of operations that stands between the public calls and a back end.
 *
 * Each entry has the arguments of its public call, which have been checked. An element-wise count
 * is not zero. An entry that a back end lacks is NULL. */
#ifndef GFB_FIELD_OPERATIONS_H
#define GFB_FIELD_OPERATIONS_H

#include "arrays/hash.h"
#include "arrays/values.h"
#include "fft/strips.h"
#include "matrix/batch.h"

struct gfb_prepared {
    gfb_arena arena; /* it is wiped */
    const gfb_field *field;
    size_t rows, inner;
    const uint8_t *entries;
    bool on_device;                           /* the entries are */
    const struct gfb_prepared_routes *routes; /* what a CPU has made of them, or NULL */
};

struct gfb_hasher {
    gfb_arena arena; /* it is wiped */
    const gfb_field *field;
    const uint8_t *key;
    gfb_hash_key powers;
};

typedef gfb_status gfb_binary_operation(const gfb_field *field, void *z, const void *x,
                                        const void *y, size_t count);
typedef gfb_status gfb_unary_operation(const gfb_field *field, void *z, const void *x,
                                       size_t count);
typedef gfb_status gfb_stage_operation(const gfb_field *field, const gfb_stage_call *call);

typedef struct gfb_operations {
    gfb_binary_operation *mul, *add, *scale, *axpy, *div, *dot, *horner;
    gfb_unary_operation *square, *inv, *sqrt, *trace, *sum;
    gfb_status (*pow)(const gfb_field *field, void *z, const void *x, const void *exponent,
                      size_t exponent_size, size_t count);

    /* The index of the first element with a bit set above the degree, or else `count`. */
    gfb_status (*find_outside)(const gfb_field *field, size_t *first, const void *x, size_t count);

    /* Fill in the rest of a hasher that has its field and key. */
    gfb_status (*start_hasher)(struct gfb_hasher *hasher);
    gfb_status (*hash)(const struct gfb_hasher *hasher, void *state, const void *x, size_t count);

    /* Here alone, `inner` may be zero. `prepared` holds A, or is NULL. */
    gfb_status (*matmul)(const gfb_field *field, const gfb_product *product,
                         const gfb_prepared *prepared);
    gfb_status (*matmul_rows)(const gfb_prepared *prepared, void *const *c, const void *const *b,
                              size_t cols, bool adding);
    gfb_status (*matmul_method)(const gfb_field *field, gfb_method *method, size_t rows,
                                size_t inner, size_t cols);

    /* Optional, and for two products or more. Without it they are made one by one. */
    gfb_status (*matmul_batch)(const gfb_field *field, const gfb_batch *batch);

    /* Optional: add to a gfb_prepared that has its entries, and at least one of them. */
    gfb_status (*prepare)(gfb_prepared *prepared);

    /* For a view: make `entries` a copy of A in device memory; wipe and free it. */
    gfb_status (*keep_matrix)(gfb_prepared *prepared, gfb_view a);
    void (*drop_matrix)(gfb_prepared *prepared);

    /* For a GPU: refuse bytes that the host cannot read. */
    gfb_status (*check_host_memory)(const gfb_field *field, const void *start, size_t bytes);

    /* For a GPU: make a new field apply a map, to arrays that lie where those of `like` do. */
    gfb_status (*start_converting)(gfb_field *own, const gfb_field *like, const gfb_linear *map);
    gfb_unary_operation *convert;

    /* No size is zero, but perhaps `pivot_cols`, solve()'s `cols` and poly_eval()'s `terms`. */
    gfb_status (*row_reduce)(const gfb_field *field, size_t *rank, gfb_view a, size_t rows,
                             size_t cols, size_t pivot_cols);
    gfb_status (*solve)(const gfb_field *field, gfb_view x, gfb_view a, const gfb_view *b, size_t n,
                        size_t cols);
    gfb_status (*fft)(const gfb_domain *domain, const gfb_fft_call *call);
    gfb_status (*recover)(const gfb_domain *domain, uint8_t *x, size_t pitch, unsigned layers,
                          size_t cols, const uint8_t *lost);
    gfb_status (*poly_mul)(const gfb_field *field, uint8_t *z, const uint8_t *x, size_t x_terms,
                           const uint8_t *y, size_t y_terms);
    gfb_status (*poly_eval)(const gfb_field *field, uint8_t *z, const uint8_t *coefficients,
                            size_t terms, const uint8_t *points, size_t count);
    gfb_status (*lagrange)(const gfb_field *field, gfb_view a, const uint8_t *targets, size_t rows,
                           const uint8_t *points, size_t cols);

    gfb_stage_operation *evaluate, *bilinear, *interpolate;

    /* Optional: free what the back end holds for this field or view. */
    void (*close)(gfb_field *field);
} gfb_operations;

/* Replace the CPU's table with a GPU's, and set the back end and method in field->info. Close the
 * field even on failure. This is all that core/ names in cuda/. */
gfb_status gfb_cuda_open(gfb_field *field);

#endif
