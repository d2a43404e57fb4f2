/* Every output against every input, at every offset: refused if and only if a byte is shared. */
#include "support/harness.h"

enum { ROOM = 512, MIDDLE = 200 };

static uint8_t memory[ROOM];
static gfb_field *field;
static gfb_domain *domain;

/* Rows of bytes, in a field of one byte. */
typedef struct extent {
    size_t rows, cols, stride;
} extent;

typedef struct subject {
    const char *name;
    gfb_status (*call)(uint8_t *z, const uint8_t *x);
    extent output, input;
    bool may_coincide;
} subject;

static const uint8_t other[64] = {1, 2, 3, 5, 7, 11, 13, 17, 19};

#define CALL(name, expression)                                                                     \
    static gfb_status name(uint8_t *z, const uint8_t *x) {                                         \
        return expression;                                                                         \
    }

CALL(mul_x, gfb_mul(field, z, x, other, 5))
CALL(mul_y, gfb_mul(field, z, other, x, 5))
CALL(div_y, gfb_div(field, z, other, x, 5))
CALL(inv_x, gfb_inv(field, z, x, 5))
CALL(axpy_s, gfb_axpy(field, z, other, x, 5))
CALL(pow_e, gfb_pow(field, z, other, x, 3, 5))
CALL(dot_y, gfb_dot(field, z, other, x, 5))
CALL(sum_x, gfb_sum(field, z, x, 5))
CALL(horner_key, gfb_horner(field, z, other, x, 5))
CALL(matmul_a, gfb_matmul(field, z, 7, x, 7, other, 2, 3, 3, 2))
CALL(matmul_b, gfb_matmul(field, z, 7, other, 4, x, 5, 3, 4, 2))
CALL(batch_a, gfb_matmul_batch(field, z, 4, x, 2, other, 0, 2, 1, 2, 3, GFB_OVERWRITE))
CALL(solve_b, gfb_solve(field, z, 6, other, 2, x, 6, 2, 3))
CALL(fft_x, gfb_fft(domain, z, 5, x, 5, 2, 2, NULL))
CALL(fft_shift, gfb_fft(domain, z, 5, other, 2, 2, 2, x))
CALL(poly_mul_y, gfb_poly_mul(field, z, other, 3, x, 4))
CALL(poly_eval_p, gfb_poly_eval(field, z, x, 3, other, 4))
CALL(lagrange_targets, gfb_lagrange(field, z, 5, x, 3, other, 2))
CALL(bilinear_left, gfb_bilinear(field, z, x, other, 5, 0, 1, 0, 5, GFB_OVERWRITE))
CALL(bilinear_right, gfb_bilinear(field, z, other, x, 5, 0, 1, 0, 5, GFB_OVERWRITE))
CALL(evaluate_x, gfb_evaluate(field, z, 5, x, 5, GFB_LEFT))
CALL(interpolate_x, gfb_interpolate(field, z, x, 5, 5))

static bool holds(extent shape, size_t start, size_t at) {
    const size_t stride = shape.stride ? shape.stride : shape.cols;
    return at >= start && (at - start) / stride < shape.rows && (at - start) % stride < shape.cols;
}

static void check_offsets(const subject *each) {
    for (size_t start = MIDDLE - 30; start < MIDDLE + 30; start++) {
        bool shared = false;
        for (size_t at = 0; at < ROOM; at++)
            shared |= holds(each->output, MIDDLE, at) && holds(each->input, start, at);
        const gfb_status status = each->call(memory + MIDDLE, memory + start);
        if (status !=
            (shared && !(each->may_coincide && start == MIDDLE) ? GFB_ERR_ARGUMENT : GFB_OK))
            FAIL("%s: status %d, with the input at %d", each->name, status, (int)start - MIDDLE);
    }
    if (each->call != fft_shift && each->call != solve_b) /* these two may be NULL */
        assert_refused(each->call(memory, NULL), GFB_ERR_ARGUMENT, "NULL");
    assert_refused(each->call(NULL, memory), GFB_ERR_ARGUMENT, "NULL");
}

#define SUBJECT(call) #call, call

TEST(an_overlap_of_any_one_byte_is_refused) {
    static const subject subjects[] = {
        {SUBJECT(mul_x), {1, 5, 0}, {1, 5, 0}, true},
        {SUBJECT(mul_y), {1, 5, 0}, {1, 5, 0}, true},
        {SUBJECT(div_y), {1, 5, 0}, {1, 5, 0}, true},
        {SUBJECT(inv_x), {1, 5, 0}, {1, 5, 0}, true},
        {SUBJECT(axpy_s), {1, 5, 0}, {1, 1, 0}, false},
        {SUBJECT(pow_e), {1, 5, 0}, {1, 3, 0}, false},
        {SUBJECT(dot_y), {1, 1, 0}, {1, 5, 0}, false},
        {SUBJECT(sum_x), {1, 1, 0}, {1, 5, 0}, false},
        {SUBJECT(horner_key), {1, 1, 0}, {1, 1, 0}, false},
        {SUBJECT(matmul_a), {3, 2, 7}, {3, 3, 7}, false},
        {SUBJECT(matmul_b), {3, 2, 7}, {4, 2, 5}, false},
        {SUBJECT(batch_a), {1, 12, 0}, {1, 6, 0}, false},
        {SUBJECT(solve_b), {2, 3, 6}, {2, 3, 6}, true},
        {SUBJECT(fft_x), {4, 2, 5}, {4, 2, 5}, true},
        {SUBJECT(fft_shift), {4, 2, 5}, {1, 1, 0}, false},
        {SUBJECT(poly_mul_y), {1, 6, 0}, {1, 4, 0}, false},
        {SUBJECT(poly_eval_p), {1, 4, 0}, {1, 3, 0}, false},
        {SUBJECT(lagrange_targets), {3, 2, 5}, {1, 3, 0}, false},
        {SUBJECT(bilinear_left), {1, 5, 0}, {1, 5, 0}, true},
        {SUBJECT(bilinear_right), {1, 5, 0}, {1, 5, 0}, true},
        {SUBJECT(evaluate_x), {1, 5, 0}, {1, 5, 0}, false},
        {SUBJECT(interpolate_x), {1, 5, 0}, {1, 5, 0}, false},
    };
    field = open_field("aes", NULL);
    assert_ok(gfb_domain_open(&domain, field, NULL, 2));
    for (size_t i = 0; i < COUNT(subjects); i++) check_offsets(&subjects[i]);
    gfb_domain_close(domain);
    gfb_field_close(field);
}

RUN_TESTS(CASE(an_overlap_of_any_one_byte_is_refused))
