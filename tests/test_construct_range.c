/* The whole stated range of q, n and genus: a plan that is proved, or a refusal in words.
 * GFB_TEST_SWEEP=1 takes every q and n, each with the built-in curves and a random one of each
 * genus. */
#include "support/harness.h"

/* Of this genus if its poles are as they seem, which a random numerator may spoil. */
static void draw_curve(char *text, size_t size, unsigned q, size_t genus) {
    const size_t finite = random_below(genus + 1);
    size_t length = (size_t)snprintf(text, size, "y^2+y=x^%zu", 2 * (genus - finite) + 1);
    for (size_t i = 0; i < 2 * (genus - finite) + 1; i++)
        length += (size_t)snprintf(text + length, size - length, "+%zu*x^%zu", random_below(q), i);
    if (finite) (void)snprintf(text + length, size - length, "+1/(x^%zu+x^2+1)", finite);
}

static void check_request(unsigned q, unsigned n, const char *curve) {
    const gfb_construction *found = NULL;
    const gfb_status status =
        gfb_construct(&found, &(gfb_request){0, q, n, curve, NULL, random_word(), 0});
    if (status == GFB_OK
            ? found->n != n
            : !curve || found || status == GFB_ERR_MEMORY || strstr(gfb_last_error(), "basis pair"))
        FAIL("%u^%u on %s: %s", q, n, curve ? curve : "any curve", gfb_last_error());
    gfb_construction_free(found);
}

static void check_genus(unsigned q, unsigned n, size_t genus) {
    char curve[512] = "line";
    if (genus) draw_curve(curve, sizeof curve, q, genus);
    check_request(q, n, curve);
}

static const unsigned sizes[] = {2, 4, 16, 256};

TEST(the_corners_and_a_sample) {
    check_request(2, 128, "y^2+y=x/(x^3+x+1)");
    check_genus(4, GFB_MAX_PLAN_N, GFB_MAX_GENUS);
    for (size_t i = 0; i < 4; i++) check_genus(sizes[i], 2, GFB_MAX_GENUS);
    for (size_t i = 0; i < 12; i++)
        check_genus(sizes[i % 4], 2 + (unsigned)random_below(i < 4 ? GFB_MAX_PLAN_N - 1 : 40),
                    random_below(GFB_MAX_GENUS + 1));
}

TEST(every_size) {
    if (!getenv("GFB_TEST_SWEEP"))
        skip_because("it takes many minutes, and GFB_TEST_SWEEP is not set");
    for (unsigned n = 2; n <= GFB_MAX_PLAN_N; n++)
        for (size_t i = 0; i < 4; i++) {
            check_request(sizes[i], n, NULL);
            for (size_t genus = 0; genus <= GFB_MAX_GENUS; genus++) check_genus(sizes[i], n, genus);
        }
}

RUN_TESTS(CASE(the_corners_and_a_sample), CASE(every_size))
