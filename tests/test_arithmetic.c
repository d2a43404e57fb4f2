/* The array operations other than the plain product, against the reference product. */
#include "support/fields.h"
#include "support/harness.h"

typedef void check(const gfb_field *field, size_t count);

/* Run a check in every kind of field, on the counts that the list's 0 ends. */
static void sweep(check *run, const size_t *counts) {
    static const char *const methods[] = {"auto", "direct", "chudnovsky"};
    const size_t most = sampling ? 6000 : strcmp(backend, "scalar") == 0 ? 300000 : 1500000;
    for (size_t f = 0; f < COUNT(kernel_fields); f++)
        for (size_t m = 0; m < COUNT(methods); m++) {
            /* Emulating the maps of long elements takes minutes. */
            const bool mapped_and_long = strcmp(kernel_fields[f], "tower128") == 0 ||
                                         strcmp(kernel_fields[f], "normal(b163)") == 0;
            if (sampling && (mapped_and_long || m != (f < 16 ? f % 3 : 1))) continue;
            gfb_field *field = open_if_served(kernel_fields[f], methods[m]);
            if (!field) continue;
            const size_t size = gfb_element_size(field);
            run(field, 0);
            for (size_t i = 0; counts[i]; i++)
                if (counts[i] * size * size < most || i < (sampling ? 1 : 2)) run(field, counts[i]);
            gfb_field_close(field);
        }
}

static void check_sum_and_square(const gfb_field *field, size_t count) {
    const size_t bytes = count * gfb_element_size(field);
    uint8_t *x = new_operands(field, count, true), *y = new_operands(field, count, true);
    uint8_t *squares = new_products(field, x, x, count);
    guarded z = guard(x, bytes, count % 64);
    assert_ok(gfb_square(field, z.bytes, z.bytes, count));
    assert_elements(field, z.bytes, squares, count);
    assert_ok(gfb_add(field, z.bytes, x, y, count));
    add_reference(field, x, y, count);
    assert_elements(field, z.bytes, x, count);
    release(z), free(x), free(y), free(squares);
}

TEST(sums_and_squares) {
    sweep(check_sum_and_square, (const size_t[]){1, 7, 128, 333, 0});
}

static void check_scaling(const gfb_field *field, size_t count) {
    const size_t size = gfb_element_size(field);
    uint8_t *x = new_operands(field, count, true), *y = new_operands(field, count, true);
    uint8_t *s = new_uniform(field, 1), *copies = new_copies(field, s, count);
    uint8_t *expected = new_products(field, x, copies, count);
    guarded z = guard(x, count * size, count % 64);
    assert_ok(gfb_scale(field, z.bytes, z.bytes, s, count));
    assert_elements(field, z.bytes, expected, count);
    memcpy(z.bytes, y, count * size);
    assert_ok(gfb_axpy(field, z.bytes, x, s, count));
    add_reference(field, y, expected, count);
    assert_elements(field, z.bytes, y, count);
    memcpy(z.bytes, x, count * size);
    assert_ok(gfb_axpy(field, z.bytes, z.bytes, s, count));
    add_reference(field, x, expected, count);
    assert_elements(field, z.bytes, x, count);
    release(z), free(x), free(y), free(s), free(copies), free(expected);
}

TEST(scale_and_axpy) {
    sweep(check_scaling, (const size_t[]){1, 9, 256, 1301, 9001, 0});
}

static void check_dot(const gfb_field *field, size_t count) {
    const size_t size = gfb_element_size(field);
    uint8_t *x = new_operands(field, count, true), *y = new_operands(field, count, true);
    uint8_t *products = new_products(field, x, y, count), *expected = new_bytes(size);
    for (size_t i = 0; i < count; i++) add_reference(field, expected, products + i * size, 1);
    guarded z = guard(NULL, size, 1), left = guard(x, count * size, 0),
            right = guard(y, count * size, 0);
    assert_ok(gfb_dot(field, z.bytes, left.bytes, right.bytes, count));
    assert_elements(field, z.bytes, expected, 1);
    release(z), release(left), release(right), free(x), free(y), free(products), free(expected);
}

TEST(dot_products) {
    sweep(check_dot, (const size_t[]){1, 13, 128, 1027, 2200, 0});
}

static void check_horner(const gfb_field *field, size_t count) {
    const size_t size = gfb_element_size(field);
    uint8_t *x = new_operands(field, count, true), *key = new_uniform(field, 1),
            *expected = new_uniform(field, 1);
    guarded state = guard(expected, size, 3), pieces = guard(expected, size, 0),
            message = guard(x, count * size, 0);
    add_reference(field, expected, (uint8_t[GFB_MAX_DEGREE / 8]){0}, 1);
    for (size_t i = 0; i < count; i++) {
        add_reference(field, expected, x + i * size, 1);
        assert_ok(gfb_mul_reference(field, expected, expected, key, 1));
    }
    assert_ok(gfb_horner(field, state.bytes, message.bytes, key, count));
    assert_elements(field, state.bytes, expected, 1);

    gfb_hasher *hasher = NULL;
    const size_t first = random_below(count / 4 + 1);
    assert_ok(gfb_hasher_open(&hasher, field, key));
    memset(key, 0, size);
    assert_ok(gfb_hash(hasher, pieces.bytes, message.bytes, first));
    assert_ok(gfb_hash(hasher, pieces.bytes, message.bytes + first * size, count - first));
    assert_elements(field, pieces.bytes, expected, 1);
    gfb_hasher_close(hasher);
    release(state), release(pieces), release(message), free(x), free(key), free(expected);
}

TEST(horners_rule) {
    sweep(check_horner, (const size_t[]){1, 19, 2, 3, 8, 9, 64, 129, 513, 2500, 5000, 17001, 0});
}

/* gfb_mul() has its own tests, and checking an inverse takes nothing else. */
static void check_inverse(const gfb_field *field, size_t count) {
    const gfb_field_info *info = gfb_field_describe(field);
    const size_t size = info->element_size;
    uint8_t *x = new_operands(field, count, true), *products = new_bytes(count * size),
            *zero = new_bytes(size);
    guarded z = guard(x, count * size, count % 64);
    assert_ok(gfb_inv(field, z.bytes, count % 2 ? z.bytes : x, count));
    assert_ok(gfb_check(field, NULL, z.bytes, count));
    assert_ok(gfb_mul(field, products, z.bytes, x, count));
    for (size_t at = 0; at < count * size; at += size) {
        add_reference(field, x + at, zero, 1);
        if (memcmp(x + at, zero, size) == 0)
            assert_elements(field, z.bytes + at, zero, 1);
        else
            assert_elements(field, products + at, info->one, 1);
    }
    release(z), free(x), free(products), free(zero);
}

TEST(inverses) {
    sweep(check_inverse, (const size_t[]){1, 20, 8, 129, 1000, 4096, 20001, 70000, 0});
}

static void check_power_of(const gfb_field *field, size_t count, const uint8_t *exponent,
                           size_t exponent_size) {
    uint8_t *x = new_operands(field, count, true),
            *expected = new_copies(field, gfb_field_describe(field)->one, count);
    for (size_t bit = 8 * exponent_size; bit--;) {
        assert_ok(gfb_mul(field, expected, expected, expected, count));
        if (exponent[bit / 8] >> bit % 8 & 1)
            assert_ok(gfb_mul(field, expected, expected, x, count));
    }
    guarded z = guard(x, count * gfb_element_size(field), count % 64);
    assert_ok(gfb_pow(field, z.bytes, z.bytes, exponent, exponent_size, count));
    assert_elements(field, z.bytes, expected, count);
    release(z), free(x), free(expected);
}

static void check_powers(const gfb_field *field, size_t count) {
    const size_t degree = gfb_field_describe(field)->degree, size = gfb_element_size(field);
    uint8_t exponent[3 * GFB_MAX_DEGREE / 8] = {0};
    check_power_of(field, count, NULL, 0);
    if (sampling && (size > 4 || count > 20)) {
        check_power_of(field, count, (uint8_t[]){11}, 1);
        return;
    }
    check_power_of(field, count, exponent, 2);
    /* The group's order gives the identity, except for zero. */
    for (size_t bit = 0; bit < degree; bit++) exponent[bit / 8] |= (uint8_t)(1 << bit % 8);
    check_power_of(field, count, exponent, size);
    for (size_t i = 0; i < sizeof exponent; i++) exponent[i] = (uint8_t)random_word();
    check_power_of(field, count, exponent, 1 + random_below(3));
    if (count < 100) check_power_of(field, count, exponent, 2 * size + 1);
}

TEST(powers) {
    sweep(check_powers, (const size_t[]){17, 1, 1100, 0});
}

TEST(known_inverses_and_powers) {
    uint8_t z[16], expected[16];
    gfb_field *aes = open_field("aes", NULL), *dense = open_field("0x1ffed", NULL),
              *polyval = open_field("polyval", NULL);
    assert_ok(gfb_pow(aes, z, &(uint8_t){2}, &(uint8_t){51}, 1, 1));
    assert_int_equal(z[0], 1);
    assert_ok(gfb_inv(aes, z, &(uint8_t){3}, 1));
    assert_int_equal(z[0], 0xf6);
    assert_ok(gfb_inv(dense, z, (uint8_t[]){2, 0}, 1));
    assert_memory_equal(z, ((uint8_t[]){0xf6, 0xff}), 2);
    read_hex(expected, "010000000000000000000000000000c2");
    assert_ok(gfb_pow(polyval, z, (uint8_t[16]){7}, NULL, 0, 1));
    assert_elements(polyval, z, expected, 1);
    gfb_field_close(aes), gfb_field_close(dense), gfb_field_close(polyval);
}

TEST(threads_change_no_result) {
    static const char *const specs[] = {"gf(2^13)", "ghash", "tower64"};
    const size_t count = sampling ? 1500 : 900001;
    for (size_t f = 0; f < COUNT(specs); f++) {
        gfb_field *fields[] = {open_field(specs[f], NULL), open_threaded(specs[f], NULL, 3)};
        const size_t size = gfb_element_size(fields[0]);
        uint8_t *x = new_uniform(fields[0], count), *results[2];
        for (size_t t = 0; t < 2; t++) {
            uint8_t *z = results[t] = new_bytes((count + 2) * size), *sums = z + count * size;
            assert_ok(gfb_inv(fields[t], z, x, count));
            assert_ok(gfb_axpy(fields[t], z, x, x, count));
            assert_ok(gfb_pow(fields[t], z, z, &(uint8_t){5}, 1, count));
            assert_ok(gfb_add(fields[t], z, z, x, count));
            assert_ok(gfb_dot(fields[t], sums, z, x, count));
            memcpy(sums + size, sums, size);
            assert_ok(gfb_horner(fields[t], sums + size, z, x, count));
            gfb_hasher *hasher = NULL;
            assert_ok(gfb_hasher_open(&hasher, fields[t], x));
            assert_ok(gfb_hash(hasher, sums + size, z, count));
            gfb_hasher_close(hasher);
        }
        assert_elements(fields[1], results[1], results[0], count + 2);
        free(x), free(results[0]), free(results[1]);
        gfb_field_close(fields[0]), gfb_field_close(fields[1]);
    }
}

TEST(overlaps_and_nulls_are_refused) {
    gfb_field *field = open_field("aes", NULL);
    uint8_t x[8] = {1, 2, 3, 4, 5, 6, 7, 8}, s = 3;
    assert_refused(gfb_scale(field, x, x, x + 1, 4), GFB_ERR_ARGUMENT, "z overlaps the input s");
    assert_refused(gfb_axpy(field, x, x + 1, &s, 4), GFB_ERR_ARGUMENT, "z overlaps the input x");
    assert_refused(gfb_axpy(field, x, x, NULL, 4), GFB_ERR_ARGUMENT, "s is NULL");
    assert_refused(gfb_dot(field, x, x, x, 4), GFB_ERR_ARGUMENT, "overlaps");
    assert_refused(gfb_horner(field, x, x + 1, x, 4), GFB_ERR_ARGUMENT, "overlaps the input key");
    assert_refused(gfb_inv(field, x + 1, x, 4), GFB_ERR_ARGUMENT, "overlaps");
    assert_refused(gfb_pow(field, x, x, NULL, 1, 4), GFB_ERR_ARGUMENT, "exponent is NULL");
    assert_refused(gfb_add(NULL, x, x, x, 4), GFB_ERR_ARGUMENT, "field is NULL");
    gfb_hasher *hasher = NULL;
    assert_refused(gfb_hasher_open(&hasher, field, NULL), GFB_ERR_ARGUMENT, "key is NULL");
    assert_refused(gfb_hash(hasher, &s, x, 4), GFB_ERR_ARGUMENT, "hasher is NULL");
    assert_ok(gfb_hasher_open(&hasher, field, &s));
    assert_refused(gfb_hash(hasher, x + 3, x, 4), GFB_ERR_ARGUMENT, "state overlaps the input x");
    assert_refused(gfb_hash(hasher, NULL, x, 4), GFB_ERR_ARGUMENT, "state is NULL");
    gfb_hasher_close(hasher), gfb_hasher_close(NULL);
    assert_memory_equal(x, "\1\2\3\4\5\6\7\10", 8);
    gfb_field_close(field);
}

static void check_roots_and_sums(const gfb_field *field, const gfb_field *judge, size_t count) {
    const gfb_field_info *info = gfb_field_describe(field);
    const size_t size = info->element_size;
    uint8_t *x = new_operands(field, count, true), *clean = new_bytes(count * size),
            *traces = new_bytes(count * size);
    uint8_t total[256] = {0}, sum[256] = {1};
    add_reference(field, clean, x, count);
    const guarded z = guard(x, count * size, random_below(2));
    assert_ok(gfb_sum(field, sum, z.bytes, count));
    for (size_t i = 0; i < count; i++) add_reference(field, total, x + i * size, 1);
    assert_elements(field, sum, total, 1);
    assert_ok(gfb_sqrt(field, z.bytes, z.bytes, count));
    assert_ok(gfb_check(field, NULL, z.bytes, count));
    assert_ok(gfb_square(judge, z.bytes, z.bytes, count));
    assert_elements(field, z.bytes, clean, count);
    for (size_t i = 0; i < info->degree; i++) {
        assert_ok(gfb_add(judge, traces, traces, clean, count));
        assert_ok(gfb_square(judge, clean, clean, count));
    }
    assert_ok(gfb_trace(field, z.bytes, x, count));
    assert_elements(field, z.bytes, traces, count);
    release(z), free(x), free(clean), free(traces);
}

static void check_quotients(const gfb_field *field, const gfb_field *judge, size_t count) {
    const size_t bytes = count * gfb_element_size(field);
    uint8_t *x = new_operands(field, count, true), *y = new_operands(field, count, true),
            *expected = new_bytes(bytes);
    assert_ok(gfb_inv(judge, expected, y, count));
    assert_ok(gfb_mul(judge, expected, expected, x, count));
    for (size_t alias = 0; alias < 3; alias++) {
        const guarded z = guard(alias == 1 ? x : y, bytes, alias);
        assert_ok(
            gfb_div(field, z.bytes, alias == 1 ? z.bytes : x, alias == 2 ? z.bytes : y, count));
        assert_elements(field, z.bytes, expected, count);
        release(z);
    }
    free(x), free(y), free(expected);
}

TEST(quotients_roots_traces_and_sums) {
    for (size_t f = 0; f < COUNT(kernel_fields); f++) {
        gfb_field *field = open_threaded(kernel_fields[f], "auto", 2),
                  *judge = open_judge(kernel_fields[f]);
        const size_t size = gfb_element_size(field);
        for (size_t count = 0; count < (sampling ? 20 : 2500 / size + 200); count += 1 + 3 * count)
            check_roots_and_sums(field, judge, count), check_quotients(field, judge, count);
        if (!sampling && size <= 16) check_quotients(field, judge, 40000 / size);
        if (!sampling && f == 6)
            check_roots_and_sums(field, judge, 10000), check_quotients(field, judge, 500000);
        gfb_field_close(field), gfb_field_close(judge);
    }
}

RUN_TESTS(CASE(quotients_roots_traces_and_sums), CASE(sums_and_squares), CASE(scale_and_axpy),
          CASE(dot_products), CASE(horners_rule), CASE(inverses), CASE(powers),
          CASE(known_inverses_and_powers), CASE(threads_change_no_result),
          CASE(overlaps_and_nulls_are_refused))
