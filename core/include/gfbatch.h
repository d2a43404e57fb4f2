/* gfbatch: arithmetic on large arrays of binary-field elements.
 *
 * These rules hold for every function, unless its own comment says otherwise.
 *
 * Elements: little-endian integers of gfb_element_size() bytes. Arrays need no alignment. Bits
 *           above the field's degree are ignored in operands, and are zero in results.
 * Errors:   a call that fails leaves its outputs untouched, and gfb_last_error() names the cause.
 *           An array of no elements may be NULL.
 * Aliasing: an element-wise output may be one of its inputs. Other overlaps are refused.
 * Threads:  an open field never changes, so any number of threads may share it. The library keeps
 *           no threads between calls, so it works in the child of a fork().
 * Memory:   single-threaded element-wise calls allocate nothing, bar a table that they name.
 * Stack:    with the method "auto", every call works on a thread of 64 KiB. The other methods, and
 *           a caller's plan, take under 128 KiB up to degree 128, and under 1 MiB at most. A call
 *           that overflows stops at the guard page. Scratch is wiped before a call returns.
 * Timing:   no branch or address depends on an element. Fields, counts and pointers are public.
 *           This assumes that the CPU's integer and carry-less multiplies take a fixed time.
 * Growth:   later releases may add members to the end of gfb_options, gfb_request and each struct
 *           that the library hands out by pointer. The other structs are fixed. */
#ifndef GFBATCH_H
#define GFBATCH_H

#include <stddef.h>
#include <stdint.h>

#define GFB_VERSION "0.2.0"

#define GFB_MAX_DEGREE 2048       /* the largest m of GF(2^m) */
#define GFB_MAX_SPEC_LENGTH 65536 /* in bytes */
#define GFB_MAX_THREADS 256

#if defined(__GNUC__)
#define GFB_API __attribute__((visibility("default")))
#define GFB_MUST_CHECK __attribute__((warn_unused_result))
#else
#define GFB_API
#define GFB_MUST_CHECK
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors and versions ---- */

typedef enum gfb_status {
    GFB_OK = 0,
    GFB_ERR_ARGUMENT = 1,    /* a null pointer, an overlap, or a size or stride that cannot be */
    GFB_ERR_SPEC = 2,        /* text that names no field or curve */
    GFB_ERR_UNSUPPORTED = 3, /* a back end or method that cannot serve this machine or field */
    GFB_ERR_LIMIT = 4,       /* a request past a stated limit */
    GFB_ERR_MEMORY = 5,
    GFB_ERR_RANGE = 6,   /* a value outside the field */
    GFB_ERR_PLAN = 7,    /* a plan that is wrong, or that cannot be built */
    GFB_ERR_DEVICE = 8,  /* a GPU or its driver failed */
    GFB_ERR_SINGULAR = 9 /* a matrix that has no inverse */
} gfb_status;

/* This thread's last failure, as a sentence; empty if there was none. Valid until its next one. */
GFB_API const char *gfb_last_error(void);

/* GFB_VERSION of the library that is running. */
GFB_API const char *gfb_version(void);

/* ---- Fields ---- */

typedef struct gfb_field gfb_field;

#define GFB_ALL_THREADS (~0U) /* one for each CPU that its affinity and its cgroup allow */

/* A member left at zero is read from the environment at open, and then takes its default. A
 * choice that cannot be honoured is an error, never a silent fallback. A setuid process ignores
 * its environment. */
typedef struct gfb_options {
    size_t size;         /* sizeof(gfb_options); 0 stands for the members down to `threads` */
    const char *backend; /* GFB_BACKEND: one from gfb_available_backend(), "cuda", "cuda:1" for
                          * another GPU, or (default) "auto", which stays on the CPU */
    const char *method;  /* GFB_METHOD: "chudnovsky", "direct" or (default) "auto" */
    unsigned threads;    /* GFB_THREADS: the most that one call may use, 1 by default */
} gfb_options;

#define GFB_OPTIONS_INIT                                                                           \
    { sizeof(gfb_options), NULL, NULL, 0 }

/* Open the field that `spec` names, in any letter case and spacing:
 *   a name      "paper-16-13", "aes", "ghash", "b163": see gfb_named_field()
 *   a size      "gf(2^61)", with the irreducible trinomial or pentanomial that NTL chooses;
 *               "conway(2^61)", with the modulus of Sage, Magma and galois
 *   a modulus   "0x11d", "285", "163,7,6,3,0", "x^163+x^7+x^6+x^3+1"
 *   a tower     "x^4 + (a+1)*x^2 + a^2*x + a over a^2+a+1"
 *   normal(...) any of those, in a normal basis
 * `options` may be NULL. On failure *field is NULL. */
GFB_API GFB_MUST_CHECK gfb_status gfb_field_open(gfb_field **field, const char *spec,
                                                 const gfb_options *options);

/* Free a field that no call is using. NULL is ignored. */
GFB_API void gfb_field_close(gfb_field *field);

/* Bytes in an element: 1, 2, 4, 8, or a multiple of 8. NULL gives 0. */
GFB_API size_t gfb_element_size(const gfb_field *field);

typedef struct gfb_field_info {
    const char *name;     /* the field's name, or else a spec that opens it */
    const char *modulus;  /* as text */
    const char *layout;   /* how an element's bits are read, as a phrase */
    const char *backend;  /* the back end in use, never "auto" */
    const char *method;   /* what a long gfb_mul() runs, never "auto" */
    const void *one;      /* the identity of the field's product, as an element */
    size_t element_size;  /* in bytes */
    unsigned degree;      /* m: the field has 2^m elements */
    unsigned base_degree; /* k, for a tower over GF(2^k); otherwise 1 */
    unsigned threads;     /* the most that one call uses */
} gfb_field_info;

/* What a field is and what runs it. Valid until the field is closed. NULL gives NULL. */
GFB_API const gfb_field_info *gfb_field_describe(const gfb_field *field);

typedef struct gfb_name_info {
    const char *name;
    const char *summary;
    unsigned degree;
} gfb_name_info;

/* The named fields, from index 0 until NULL. */
GFB_API const gfb_name_info *gfb_named_field(size_t index);

/* The CPU back ends that this machine can run, slowest first, from index 0 until NULL. */
GFB_API const char *gfb_available_backend(size_t index);

/* ---- Element-wise arithmetic ---- */

/* z[i] = x[i]·y[i] for i < count. */
GFB_API GFB_MUST_CHECK gfb_status gfb_mul(const gfb_field *field, void *z, const void *x,
                                          const void *y, size_t count);

/* z[i] = x[i] + y[i]. */
GFB_API GFB_MUST_CHECK gfb_status gfb_add(const gfb_field *field, void *z, const void *x,
                                          const void *y, size_t count);

/* z[i] = x[i]·x[i]. */
GFB_API GFB_MUST_CHECK gfb_status gfb_square(const gfb_field *field, void *z, const void *x,
                                             size_t count);

/* z[i] = s·x[i], for one element s that lies outside z. */
GFB_API GFB_MUST_CHECK gfb_status gfb_scale(const gfb_field *field, void *z, const void *x,
                                            const void *s, size_t count);

/* z[i] += s·x[i], likewise. */
GFB_API GFB_MUST_CHECK gfb_status gfb_axpy(const gfb_field *field, void *z, const void *x,
                                           const void *s, size_t count);

/* z[i]·x[i] = the field's identity, except that 0 gives 0. */
GFB_API GFB_MUST_CHECK gfb_status gfb_inv(const gfb_field *field, void *z, const void *x,
                                          size_t count);

/* z[i] = x[i]/y[i], except that a divisor of 0 gives 0. */
GFB_API GFB_MUST_CHECK gfb_status gfb_div(const gfb_field *field, void *z, const void *x,
                                          const void *y, size_t count);

/* z[i]·z[i] = x[i]. Every element has just one root. A field's first call builds a table. */
GFB_API GFB_MUST_CHECK gfb_status gfb_sqrt(const gfb_field *field, void *z, const void *x,
                                           size_t count);

/* z[i] = x[i] + x[i]^2 + x[i]^4 + ..., over m terms: an element that is 0 or the identity. A
 * field's first call builds a table. */
GFB_API GFB_MUST_CHECK gfb_status gfb_trace(const gfb_field *field, void *z, const void *x,
                                            size_t count);

/* z[i] = x[i]^e, where e is the little-endian integer of `exponent_size` bytes at `exponent`. Its
 * value may be secret; its size is public. Anything to the power 0 is the identity, 0 included. */
GFB_API GFB_MUST_CHECK gfb_status gfb_pow(const gfb_field *field, void *z, const void *x,
                                          const void *exponent, size_t exponent_size, size_t count);

/* gfb_mul() by the schoolbook rule, on one thread. Slow: it is there to check the rest. */
GFB_API GFB_MUST_CHECK gfb_status gfb_mul_reference(const gfb_field *field, void *z, const void *x,
                                                    const void *y, size_t count);

/* GFB_ERR_RANGE if an element has a bit set above the field's degree. *first, unless `first` is
 * NULL, is then that element's index, and otherwise `count`. The time taken reveals the index. */
GFB_API GFB_MUST_CHECK gfb_status gfb_check(const gfb_field *field, size_t *first, const void *x,
                                            size_t count);

/* Elements first, ..., first+count-1 of the sequence that `seed` names, which is the same on every
 * machine and in every release. It is for tests and benchmarks, never for keys. */
GFB_API GFB_MUST_CHECK gfb_status gfb_random(const gfb_field *field, void *z, uint64_t seed,
                                             uint64_t first, size_t count);

/* ---- Sums of products ---- */

typedef enum gfb_mode { GFB_OVERWRITE = 0, GFB_ACCUMULATE = 1 } gfb_mode;

/* *z = the sum of x[i], which is 0 if there are none. */
GFB_API GFB_MUST_CHECK gfb_status gfb_sum(const gfb_field *field, void *z, const void *x,
                                          size_t count);

/* *z = the sum of x[i]·y[i], which is 0 if there are none. */
GFB_API GFB_MUST_CHECK gfb_status gfb_dot(const gfb_field *field, void *z, const void *x,
                                          const void *y, size_t count);

/* For each i in turn: *state = (*state + x[i])·*key. This is GHASH in "ghash", and POLYVAL in
 * "polyval". A long message may be passed in pieces. */
GFB_API GFB_MUST_CHECK gfb_status gfb_horner(const gfb_field *field, void *state, const void *x,
                                             const void *key, size_t count);

/* gfb_horner() for a key that is used many times, with its powers kept. It never changes, so
 * threads may share it, each with a state of its own. */
typedef struct gfb_hasher gfb_hasher;

/* Copies the key. The field must stay open until the hasher is closed. On failure *hasher is NULL.
 */
GFB_API GFB_MUST_CHECK gfb_status gfb_hasher_open(gfb_hasher **hasher, const gfb_field *field,
                                                  const void *key);

/* For each i in turn: *state = (*state + x[i])·key. A message starts from a state of 0. */
GFB_API GFB_MUST_CHECK gfb_status gfb_hash(const gfb_hasher *hasher, void *state, const void *x,
                                           size_t count);

/* Wipe and free. NULL is ignored. */
GFB_API void gfb_hasher_close(gfb_hasher *hasher);

/* C = A·B, where A is rows × inner and B is inner × cols. Matrices are row-major, and ldc, lda and
 * ldb count the elements from one row to the next. C shares no entry with A or B, but may be
 * another part of the same larger matrix. Allocates at most 16 MiB for each thread. */
GFB_API GFB_MUST_CHECK gfb_status gfb_matmul(const gfb_field *field, void *c, size_t ldc,
                                             const void *a, size_t lda, const void *b, size_t ldb,
                                             size_t rows, size_t inner, size_t cols);

/* C += A·B, likewise. */
GFB_API GFB_MUST_CHECK gfb_status gfb_matmul_add(const gfb_field *field, void *c, size_t ldc,
                                                 const void *a, size_t lda, const void *b,
                                                 size_t ldb, size_t rows, size_t inner,
                                                 size_t cols);

/* C[i] = A[i]·B[i], or C[i] += A[i]·B[i], for i < count. Each matrix has its rows end to end, and
 * the steps count the elements from one matrix to the next. A step of 0 repeats A or B. With one
 * row and one column, these are dot products. No C lies among the As or the Bs. */
GFB_API GFB_MUST_CHECK gfb_status gfb_matmul_batch(const gfb_field *field, void *c, size_t c_step,
                                                   const void *a, size_t a_step, const void *b,
                                                   size_t b_step, size_t rows, size_t inner,
                                                   size_t cols, size_t count, gfb_mode mode);

/* What gfb_matmul() runs for this shape: "chudnovsky" or "direct". On a GPU that depends on which
 * kernels pass their tests, so this loads and tests them as a first product would. */
GFB_API GFB_MUST_CHECK gfb_status gfb_matmul_method(const gfb_field *field, const char **method,
                                                    size_t rows, size_t inner, size_t cols);

/* A left matrix, evaluated once for many products. It never changes, so threads may share it. */
typedef struct gfb_prepared gfb_prepared;

/* Copies A. The field must stay open until the result is freed. On failure *prepared is NULL. */
GFB_API GFB_MUST_CHECK gfb_status gfb_prepare(const gfb_field *field, gfb_prepared **prepared,
                                              const void *a, size_t lda, size_t rows, size_t inner);

/* C = A·B, or C += A·B, for any number of columns. */
GFB_API GFB_MUST_CHECK gfb_status gfb_matmul_prepared(const gfb_prepared *prepared, void *c,
                                                      size_t ldc, const void *b, size_t ldb,
                                                      size_t cols, gfb_mode mode);

/* The same, with a pointer for each row: c has one for each of A's rows, and b one for each of its
 * columns. Every row holds `cols` elements. Rows of B may overlap one another; those of C may not.
 */
GFB_API GFB_MUST_CHECK gfb_status gfb_matmul_rows(const gfb_prepared *prepared, void *const *c,
                                                  const void *const *b, size_t cols, gfb_mode mode);

/* Wipe and free. NULL is ignored. */
GFB_API void gfb_prepared_free(gfb_prepared *prepared);

/* ---- Elimination ----
 *
 * The time taken reveals which columns hold pivots, and nothing else. These calls allocate about
 * three times the size of their matrices, besides what gfb_matmul() does. */

#define GFB_MAX_ELIMINATION_ROWS 2147483647

/* Bring A to reduced row echelon form, in place, with pivots in its first `pivot_cols` columns.
 * *rank, unless `rank` is NULL, is their number. */
GFB_API GFB_MUST_CHECK gfb_status gfb_row_reduce(const gfb_field *field, size_t *rank, void *a,
                                                 size_t lda, size_t rows, size_t cols,
                                                 size_t pivot_cols);

/* Solve A·X = B, where A is n × n, and X and B are n × cols. A NULL `b` is the identity, so that X
 * is A's inverse; `cols` is then n. X may be A or B. GFB_ERR_SINGULAR if A has no inverse. */
GFB_API GFB_MUST_CHECK gfb_status gfb_solve(const gfb_field *field, void *x, size_t ldx,
                                            const void *a, size_t lda, const void *b, size_t ldb,
                                            size_t n, size_t cols);

/* ---- The additive FFT ----
 *
 * A domain has a basis b[0], b[1], ..., and point i is the sum of the b[j] for the set bits j of i.
 * Let W[j] be the product of (x + point i) for i < 2^j. Polynomial X[k] is the product of
 * W[j] / W[j](b[j]) for the set bits j of k, and has degree k. This is the basis of Lin, Chung and
 * Han, in which reed-solomon-simd, Leopard, Binius and Plonky3 all work.
 *
 * Matrices here have 2^log_rows rows, where log_rows is at most the domain's dimension. Each column
 * is one polynomial. The basis, the shift and which rows are lost are public. For each thread, a
 * call allocates a copy of at most 4 KiB of each row, padded to at most twice that row's length,
 * and 256 KiB besides. */

typedef struct gfb_domain gfb_domain;

/* The first `dimension` elements of a Cantor basis, on which transforms are quickest: b[0] is the
 * identity, and b[j]² + b[j] = b[j-1]. Of the two roots, b[j] is the one that lacks the identity's
 * lowest bit. GFB_ERR_LIMIT past the largest power of two that divides the field's degree. */
GFB_API GFB_MUST_CHECK gfb_status gfb_cantor_basis(const gfb_field *field, void *basis,
                                                   unsigned dimension);

/* Copies the basis, which must be independent over GF(2). NULL is the elements 1, 2, 4, ... A
 * domain never changes, so threads may share it. The field must stay open until the domain is
 * closed. On failure *domain is NULL. */
GFB_API GFB_MUST_CHECK gfb_status gfb_domain_open(gfb_domain **domain, const gfb_field *field,
                                                  const void *basis, unsigned dimension);

/* NULL is ignored. */
GFB_API void gfb_domain_close(gfb_domain *domain);

/* Row i of z = the sum of (row k of x)·X[k](shift + point i). `shift` is one element, or NULL for
 * 0. z may be x. */
GFB_API GFB_MUST_CHECK gfb_status gfb_fft(const gfb_domain *domain, void *z, size_t ldz,
                                          const void *x, size_t ldx, unsigned log_rows, size_t cols,
                                          const void *shift);

/* The way back, from values to coefficients. */
GFB_API GFB_MUST_CHECK gfb_status gfb_ifft(const gfb_domain *domain, void *z, size_t ldz,
                                           const void *x, size_t ldx, unsigned log_rows,
                                           size_t cols, const void *shift);

/* Row i holds values at point i. Fill each row for which lost[i] is not 0, from the polynomial of
 * least degree through the other rows. There must be at least one of those. Also allocates up to
 * ten elements a row. */
GFB_API GFB_MUST_CHECK gfb_status gfb_recover(const gfb_domain *domain, void *x, size_t ldx,
                                              unsigned log_rows, size_t cols, const uint8_t *lost);

/* ---- Polynomials ----
 *
 * Coefficients run from degree 0 upward. */

/* z = x·y, which has x_terms + y_terms - 1 coefficients, or none if x or y has none. The time is
 * nearly linear. A long product goes through transforms of its own, whatever the field's method,
 * and allocates at most 48 times the size of z; or 6 times, if 32 divides the degree. */
GFB_API GFB_MUST_CHECK gfb_status gfb_poly_mul(const gfb_field *field, void *z, const void *x,
                                               size_t x_terms, const void *y, size_t y_terms);

/* z[i] = the polynomial's value at points[i], in a time that grows as terms × count. z may be
 * `points`. Allocates a copy of both arrays, and 4 MiB at most besides what gfb_matmul() does. */
GFB_API GFB_MUST_CHECK gfb_status gfb_poly_eval(const gfb_field *field, void *z,
                                                const void *coefficients, size_t terms,
                                                const void *points, size_t count);

/* The rows × cols matrix A that takes a polynomial's values at `cols` distinct points to its values
 * at `rows` targets, if its degree is less than `cols`. Points and targets are public. The time
 * grows as (rows + cols) × cols. Allocates four times the size of the two lists, and 64 KiB. */
GFB_API GFB_MUST_CHECK gfb_status gfb_lagrange(const gfb_field *field, void *a, size_t lda,
                                               const void *targets, size_t rows, const void *points,
                                               size_t cols);

/* ---- The three stages of a product ----
 *
 * x·y = interpolate(evaluate(x, GFB_LEFT) ⊙ evaluate(y, GFB_RIGHT)), where ⊙ multiplies place by
 * place. The stages run the field's plan, whatever method gfb_mul() uses.
 *
 * An array of values has room for `stride` elements, and takes stride × value_size bytes. It holds
 * one row for each place. The value of element i at a place is the little-endian integer of
 * place.size bytes at byte
 *
 *     place.offset × stride + place.size × i,
 *
 * an element of the field place.residue_field. Values are the same on every back end and machine,
 * and in every release. A field's first call from this section builds its plan, and allocates.
 * It returns GFB_ERR_UNSUPPORTED if the field has no plan. */

typedef struct gfb_place_info {
    const char *name;
    const char *residue_field; /* a spec for gfb_field_open() */
    size_t offset;             /* the sum of the earlier places' sizes */
    size_t size;               /* bytes in one value: 1, 2 or 4 */
    unsigned degree;           /* over GF(q) */
    unsigned bilinear;         /* products in GF(q) that one product at this place takes */
} gfb_place_info;

typedef struct gfb_plan_info {
    const char *curve; /* an equation, "the projective line", or "unknown" for a caller's plan */
    size_t place_count;
    size_t value_size; /* bytes for one element's values at all places */
    unsigned q;        /* the curve lies over GF(q) */
    unsigned bilinear; /* products in GF(q), over all places */
} gfb_plan_info;

/* Describe the field's plan, or one of its places. Valid until the field is closed. */
GFB_API GFB_MUST_CHECK gfb_status gfb_plan_describe(const gfb_field *field,
                                                    const gfb_plan_info **info);
GFB_API GFB_MUST_CHECK gfb_status gfb_place_describe(const gfb_field *field,
                                                     const gfb_place_info **info, size_t place);

/* The algorithm is asymmetric: even a square needs both evaluations. */
typedef enum gfb_side { GFB_LEFT = 0, GFB_RIGHT = 1 } gfb_side;

/* Write the values of x[0], ..., x[count-1] to the start of each row. Needs count <= stride. */
GFB_API GFB_MUST_CHECK gfb_status gfb_evaluate(const gfb_field *field, void *values, size_t stride,
                                               const void *x, size_t count, gfb_side side);

/* products = left ⊙ right, or products += left ⊙ right, at `place_count` places from `first_place`
 * and for `count` elements from `first`. No other byte is read or written, so calls on disjoint
 * ranges may run at once. `products` may be `left` or `right`. */
GFB_API GFB_MUST_CHECK gfb_status gfb_bilinear(const gfb_field *field, void *products,
                                               const void *left, const void *right, size_t stride,
                                               size_t first_place, size_t place_count, size_t first,
                                               size_t count, gfb_mode mode);

/* z[i] = the product, or sum of products, whose values stand at index i. Needs count <= stride. */
GFB_API GFB_MUST_CHECK gfb_status gfb_interpolate(const gfb_field *field, void *z,
                                                  const void *products, size_t stride,
                                                  size_t count);

/* ---- GPUs ----
 *
 * A field opened on the back end "cuda" takes host arrays of any size and streams them through the
 * GPU. A view of it takes arrays in device memory instead, scalars and sums included. Calls on a
 * view are queued on its stream and return at once, so a kernel's failure is reported by a later
 * call. Elements in device memory are aligned to their size, or to 8 bytes if that is less.
 *
 * An exponent, a basis, a shift and a list of rows stay in host memory, even for a view. A
 * converter whose `to` is a view takes device memory too, and must be closed before that view's
 * stream.
 *
 * A GPU serves m up to 1024. Hashers, elimination, gfb_recover and polynomials return
 * GFB_ERR_UNSUPPORTED there, as do gfb_random and gfb_mul_reference on a view. A kernel is compiled
 * and tested by the first call that needs it. Calls allocate, and those on one field and its views
 * take turns. One that fails on the GPU may leave part of its output written. CUDA cannot be used
 * in the child of a fork() that came after its first use. */

/* The number of GPUs. Where there are none, this fails and says why. */
GFB_API GFB_MUST_CHECK gfb_status gfb_device_count(size_t *count);

typedef struct gfb_device_info {
    const char *name;
    unsigned index;
    unsigned capability; /* 80 for sm_80 */
    int emulated;        /* its name says that it is no real GPU, so its speed means nothing */
} gfb_device_info;

/* The field's GPU, or NULL if it runs on the CPU. Valid until the field is closed. */
GFB_API const gfb_device_info *gfb_device_describe(const gfb_field *field);

/* Compile and test all the field's kernels now. If a tuned one has failed to load or to pass, a
 * slower one serves: this then returns GFB_ERR_UNSUPPORTED and says why, and the field still works.
 */
GFB_API GFB_MUST_CHECK gfb_status gfb_device_test_kernels(const gfb_field *field);

/* `stream` is a CUstream or cudaStream_t of the GPU's primary context, or NULL for the default one.
 * Close the view with gfb_field_close(), before the field and the stream. On failure *view is NULL.
 */
GFB_API GFB_MUST_CHECK gfb_status gfb_device_view(gfb_field **view, const gfb_field *field,
                                                  void *stream);

/* Device memory, for callers that have none of their own. Any view of the same GPU may use it.
 * Freeing waits for the view's stream, and does not wipe. */
GFB_API GFB_MUST_CHECK gfb_status gfb_device_alloc(const gfb_field *view, void **memory,
                                                   size_t bytes);
GFB_API gfb_status gfb_device_free(const gfb_field *view, void *memory);

/* These three return once all the view's earlier calls, and their own copy, are done. Given a
 * field that is no view, gfb_device_wait() waits for every stream of its GPU, whoever made them. */
GFB_API GFB_MUST_CHECK gfb_status gfb_device_upload(const gfb_field *view, void *memory,
                                                    const void *host, size_t bytes);
GFB_API GFB_MUST_CHECK gfb_status gfb_device_download(const gfb_field *view, void *host,
                                                      const void *memory, size_t bytes);
GFB_API GFB_MUST_CHECK gfb_status gfb_device_wait(const gfb_field *field);

/* ---- Changing representation ---- */

typedef struct gfb_converter gfb_converter;

/* Find the isomorphism between two fields of one degree. It is the same on every machine and in
 * every release, and going by way of a third field changes nothing. The converter takes its back
 * end and threads from `to`, and outlives both fields. The time grows as the fourth power of the
 * degree. On failure *converter is NULL. */
GFB_API GFB_MUST_CHECK gfb_status gfb_converter_open(gfb_converter **converter, const gfb_field *to,
                                                     const gfb_field *from);
GFB_API void gfb_converter_close(gfb_converter *converter);

/* z[i] = x[i], in the other representation. */
GFB_API GFB_MUST_CHECK gfb_status gfb_convert(const gfb_converter *converter, void *z,
                                              const void *x, size_t count);

/* ---- Plans, and building them ----
 *
 * A value of GF(q) is a byte whose bit i is the coefficient of a^i. */

#define GFB_MAX_PLAN_N 128     /* the largest n for which the paper's method builds GF(q^n) */
#define GFB_MAX_FEWEST_N 571   /* the largest n of any plan. GFB_MAX_DEGREE holds too. */
#define GFB_MAX_PLAN_ROWS 4096 /* the most rows in encode_x */
#define GFB_MAX_GENUS 16

/* Coefficients in GF(q), from degree 0 upward. They are NULL where there is no such polynomial. */
typedef struct gfb_polynomial {
    size_t length;
    const uint8_t *coefficients;
} gfb_polynomial;

/* Entries in GF(q), row by row. */
typedef struct gfb_matrix {
    size_t rows, cols;
    const uint8_t *entries;
} gfb_matrix;

/* x·y = decode·(encode_x·x ⊙ encode_y·y) in GF(q)[b]/(modulus). Each place takes as many rows as
 * its modulus has degree (at most 32 bits in all), and ⊙ multiplies them modulo it. */
typedef struct gfb_plan {
    unsigned base_modulus;  /* of GF(q) over GF(2): 0x3, 0x7, 0x13, 0x11b, ... */
    gfb_polynomial modulus; /* monic and irreducible, of degree n */
    size_t place_count;
    const gfb_polynomial *place_moduli; /* NULL: each row is a place, so ⊙ is entry by entry */
    gfb_matrix encode_x, encode_y, decode;
} gfb_plan;

/* Prove a plan on all pairs of basis elements. GFB_ERR_PLAN names the first pair that fails. */
GFB_API GFB_MUST_CHECK gfb_status gfb_plan_verify(const gfb_plan *plan);

/* Prove a plan, and open its field with a copy of it. Here the method "auto" runs the plan.
 * One of thousands of rows may be too large to run, and then opens only with "direct". */
GFB_API GFB_MUST_CHECK gfb_status gfb_field_open_plan(gfb_field **field, const gfb_plan *plan,
                                                      const gfb_options *options);

typedef struct gfb_curve_place {
    const char *name;
    const char *kind;       /* "split", "inert", "ramified" or "infinite"; on the line, "finite" */
    gfb_polynomial poly;    /* in x, under the place; none at infinity */
    gfb_polynomial modulus; /* in t: the residue field is GF(q)[t]/(modulus) */
    gfb_polynomial x, y;    /* their values, in t; none at a pole */
    unsigned bilinear;      /* products in GF(q) */
} gfb_curve_place;

/* Function j is (A_j(x)·y + B_j(x)) / den(x), where A_j and B_j are row j of `a` and `b`. */
typedef struct gfb_basis {
    gfb_polynomial den;
    gfb_matrix a, b;
} gfb_basis;

/* All that the set-up finds. docs/construction.md explains each part. */
typedef struct gfb_construction {
    unsigned q, n, genus;
    const char *equation;    /* NULL on the projective line */
    gfb_polynomial num, den; /* the curve is y^2 + y = num/den */
    const gfb_curve_place *place_q, *place_d1, *place_d2;
    const gfb_curve_place *const *places; /* plan.place_count evaluation places */
    gfb_basis basis_d1, basis_d2, basis_m;
    gfb_matrix t, t_inverse, lambda;
    gfb_plan plan;
    gfb_plan tensor; /* the same product, with every place expanded into products in GF(q) */

    /* With `fewest`, `plan` is the tensor, and the members from `num` to `lambda` are empty. */
    unsigned subfield; /* the curve lies over GF(2^subfield) */
    /* With `fewest`, the places as count x degree^multiplicity. Otherwise NULL. */
    const char *recipe;
} gfb_construction;

typedef struct gfb_request {
    size_t size;         /* sizeof(gfb_request); 0 stands for the members down to `seed` */
    unsigned q, n;       /* q is 2, 4, 16 or 256; n is from 2 to its limit above */
    const char *curve;   /* "line", an equation, or NULL for the cheapest built-in curve */
    const char *modulus; /* of degree n over GF(q), or NULL to draw one */
    uint64_t seed;
    /* Unless 0, go beyond the paper's method, for the fewest products that we can find. Over GF(2),
     * a NULL modulus is then that of gf(2^n). */
    uint64_t fewest;
} gfb_request;

#define GFB_REQUEST_INIT                                                                           \
    { sizeof(gfb_request), 0, 0, NULL, NULL, 0, 0 }

/* Build and prove a plan for GF(q^n). A request gives the same result on every machine. */
GFB_API GFB_MUST_CHECK gfb_status gfb_construct(const gfb_construction **construction,
                                                const gfb_request *request);

/* Run the set-up on the curve and places that a "paper-*" field names. */
GFB_API GFB_MUST_CHECK gfb_status gfb_construct_named(const gfb_construction **construction,
                                                      const char *name);

GFB_API void gfb_construction_free(const gfb_construction *construction);

#ifdef __cplusplus
}
#endif

#endif
