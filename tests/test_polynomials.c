/* Products, values and interpolation of polynomials, against Horner's rule and the schoolbook. */
#include "support/compiler.h"
#include "support/fields.h"
#include "support/harness.h"

static uint8_t *new_values(const gfb_field *judge, const uint8_t *coefficients, size_t terms,
                           const uint8_t *points, size_t count) {
    const size_t size = gfb_element_size(judge);
    uint8_t *values = new_bytes(count * size);
    for (size_t k = terms; k--;) {
        uint8_t *copies = new_copies(judge, coefficients + k * size, count);
        assert_ok(gfb_mul(judge, values, values, points, count));
        assert_ok(gfb_add(judge, values, values, copies, count));
        free(copies);
    }
    return values;
}

/* y has a few dozen terms that are not zero, unless it is short, so that the schoolbook is quick.
 */
static void check_product(const gfb_field *field, const gfb_field *judge, size_t x_terms,
                          size_t y_terms) {
    const size_t size = gfb_element_size(field), terms = x_terms + y_terms - 1;
    uint8_t *x = new_uniform(field, x_terms), *y = new_uniform(field, y_terms),
            *expected = new_bytes(terms * size);
    for (size_t k = 0; k < y_terms; k++)
        if (k && k + 1 < y_terms && random_below(y_terms) > 24)
            memset(y + k * size, 0, size);
        else
            assert_ok(gfb_axpy(judge, expected + k * size, x, y + k * size, x_terms));
    const guarded left = guard(x, x_terms * size, 0), right = guard(y, y_terms * size, 0),
                  z = guard(NULL, terms * size, random_below(2));
    assert_ok(random_below(2)
                  ? gfb_poly_mul(field, z.bytes, left.bytes, x_terms, right.bytes, y_terms)
                  : gfb_poly_mul(field, z.bytes, right.bytes, y_terms, left.bytes, x_terms));
    assert_elements(field, z.bytes, expected, terms);
    release(left), release(right), release(z);
    free(x), free(y), free(expected);
}

TEST(products_in_every_field) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        gfb_field *field =
                      open_field(kernel_fields[f], f % 8 == 6 && f < 24 ? "chudnovsky" : "auto"),
                  *judge = open_judge(kernel_fields[f]);
        const size_t size = gfb_element_size(field), longest = size <= 4    ? 5000
                                                               : size <= 16 ? 1500
                                                                            : 500;
        check_product(field, judge, 1, 1);
        check_product(field, judge, 1 + random_below(300), 1 + random_below(40));
        if (!sampling || f % 6 == 2)
            check_product(field, judge, longest + random_below(longest),
                          longest + random_below(longest));
        gfb_field_close(field), gfb_field_close(judge);
    }
}

TEST(long_and_lopsided_products) {
    static const char *const specs[] = {"gf(2^64)", "leopard16", "gf(2^32)", "gf(2^3)", "ghash"};
    static const size_t shapes[][2] = {{20000, 250}, {2048, 2049},   {2049, 2049}, {8192, 8192},
                                       {9000, 3000}, {40000, 30000}, {70000, 5}};
    for (size_t f = 0; f < (sampling ? 1 : COUNT(specs)); f++) {
        gfb_field *field = open_threaded(specs[f], "auto", 1 + f % 2),
                  *judge = open_judge(specs[f]);
        for (size_t s = 0; s < (sampling ? 1 : f < 2 ? COUNT(shapes) : 3); s++)
            check_product(field, judge, shapes[s][0], shapes[s][1]);
        for (size_t i = 0; i < (sampling || f ? 0 : 12); i++)
            check_product(field, judge, 300 + random_below(9000), 300 + random_below(9000));
        gfb_field_close(field), gfb_field_close(judge);
    }
}

static void check_values(const gfb_field *field, const gfb_field *judge, size_t terms,
                         size_t count) {
    const size_t size = gfb_element_size(field);
    uint8_t *coefficients = new_operands(field, terms, true),
            *points = new_operands(field, count, true);
    uint8_t *expected = new_values(judge, coefficients, terms, points, count);
    const guarded z = guard(points, count * size, random_below(2)),
                  given = guard(coefficients, terms * size, 0);
    assert_ok(gfb_poly_eval(field, z.bytes, given.bytes, terms, random_below(2) ? z.bytes : points,
                            count));
    assert_elements(field, z.bytes, expected, count);
    release(z), release(given);
    free(coefficients), free(points), free(expected);
}

/* The targets include a point, and the points have spare bits set. */
static void check_lagrange(const gfb_field *field, const gfb_field *judge, size_t rows,
                           size_t cols) {
    const size_t size = gfb_element_size(field), degree = gfb_field_describe(field)->degree,
                 lda = cols + 1;
    uint8_t *points = new_uniform(field, cols), *targets = new_uniform(field, rows),
            *coefficients = new_uniform(field, cols);
    for (size_t j = 0, start = (size_t)random_word(); j < cols; j++)
        for (size_t at = 0; at < gfb_min(size, gfb_divide_up(gfb_min(degree, 16), 8)); at++)
            points[j * size + at] = (uint8_t)((start + 5 * j) >> 8 * at);
    memcpy(targets + random_below(rows) * size, points + random_below(cols) * size, size);
    uint8_t *known = new_values(judge, coefficients, cols, points, cols),
            *expected = new_values(judge, coefficients, cols, targets, rows);
    const guarded a = guard(NULL, (rows * lda - 1) * size, 0);
    assert_ok(gfb_lagrange(field, a.bytes, lda, targets, rows, points, cols));
    assert_ok(gfb_matmul(judge, targets, 1, a.bytes, lda, known, 1, rows, cols, 1));
    assert_elements(field, targets, expected, rows);
    release(a);
    free(points), free(targets), free(coefficients), free(known), free(expected);
}

TEST(values_and_interpolation_in_every_field) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        gfb_field *field = open_field(kernel_fields[f], NULL),
                  *judge = open_judge(kernel_fields[f]);
        const size_t elements = (size_t)1 << gfb_min(gfb_field_describe(field)->degree, 16);
        for (size_t terms = 0; terms < (sampling ? 20 : 300); terms += 1 + terms)
            check_values(field, judge, terms + terms % 2 * random_below(2), 1 + random_below(40));
        check_lagrange(field, judge, 1 + random_below(9), 1);
        check_lagrange(field, judge, 1 + random_below(40), gfb_min(elements, 2 + random_below(30)));
        if (!sampling && f % 7 == 0) {
            check_values(field, judge, 20, 5000), check_values(field, judge, 3000, 1);
            check_lagrange(field, judge, 20, gfb_min(elements, 1100));
        }
        gfb_field_close(field), gfb_field_close(judge);
    }
}

TEST(more_pieces_than_are_evaluated_at_once) {
    if (sampling) skip_because("it is slow here");
    gfb_field *field = open_field("rs", NULL), *judge = open_judge("rs");
    check_values(field, judge, 1100000, 2);
    gfb_field_close(field), gfb_field_close(judge);
}

TEST(refusals_leave_the_output_alone) {
    gfb_field *field = open_field("gf(2^4)", NULL);
    uint8_t x[20] = {1, 2, 3, 0x12}, z[20] = {0};
    assert_refused(gfb_lagrange(field, z, 4, x, 2, x, 4), GFB_ERR_ARGUMENT,
                   "points 1 and 3 are equal");
    assert_refused(gfb_lagrange(field, z, 17, x, 1, x, 17), GFB_ERR_ARGUMENT, "2^4 elements");
    assert_refused(gfb_lagrange(field, z, 2, z, 2, x, 2), GFB_ERR_ARGUMENT, "overlap");
    assert_refused(gfb_poly_mul(field, z, z, 2, x, 2), GFB_ERR_ARGUMENT, "overlap");
    assert_refused(gfb_poly_mul(field, z, x, SIZE_MAX, x, 2), GFB_ERR_ARGUMENT, "x");
    assert_refused(gfb_poly_eval(field, z, z + 1, 2, x, 2), GFB_ERR_ARGUMENT, "overlap");
    assert_refused(gfb_poly_eval(field, z, NULL, 2, x, 2), GFB_ERR_ARGUMENT, "coefficients");
    assert_ok(gfb_poly_mul(field, NULL, x, 3, NULL, 0));
    assert_ok(gfb_lagrange(field, NULL, 0, x, 2, NULL, 0));
    assert_memory_equal(z, (uint8_t[20]){0}, 20);
    gfb_field_close(field);
}

RUN_TESTS(CASE(products_in_every_field), CASE(long_and_lopsided_products),
          CASE(values_and_interpolation_in_every_field),
          CASE(more_pieces_than_are_evaluated_at_once), CASE(refusals_leave_the_output_alone))
