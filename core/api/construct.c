/* The public calls that build plans. */
#include "algebra/gf2x.h"
#include "curve/fewest.h"
#include "curve/search.h"
#include "field/modulus.h"
#include "field/names.h"
#include "field/spec.h"
#include "support/validate.h"

static bool names_its_base(const char *text) {
    for (gfb_scanner ahead = {"modulus", text, text}; gfb_scan_peek(&ahead); ahead.next++)
        if (gfb_at_over(ahead)) return true;
    return gfb_named_find(text, strlen(text)) || gfb_alias_find(text, strlen(text));
}

/* A polynomial over GF(q), or any spec of a field that has such a modulus. */
__attribute__((noinline)) static gfb_status read_modulus(gfb_arena *work, gfb_ring *found,
                                                         const gfb_goal *goal, const char *text) {
    const gfb_gfq *field = goal->field;
    if (field->k > 1 && strnlen(text, GFB_MAX_SPEC_LENGTH) < GFB_MAX_SPEC_LENGTH &&
        !names_its_base(text))
        GFB_NEED(text = gfb_arena_format(work, "%s over 0x%x", text, field->modulus));
    gfb_spec spec;
    GFB_TRY(gfb_spec_read(work, &spec, text));
    const gfb_ring *ring = &spec.definition.ring;
    if (ring->base != field->modulus || ring->fan_paar || spec.definition.into_ring.images)
        return GFB_FAIL(GFB_ERR_SPEC,
                        "The modulus must be a polynomial over GF(%u), which is "
                        "defined by 0x%x.",
                        field->q, field->modulus);
    if (ring->n != goal->n)
        return GFB_FAIL(GFB_ERR_SPEC, "The modulus has degree %u, but n is %zu.", ring->n, goal->n);
    *found = *ring;
    return GFB_OK;
}

static gfb_status as_the_paper(const gfb_construction **construction, gfb_goal *goal,
                               const gfb_ring *ring) {
    if (ring->n) goal->modulus = gfb_poly_monomial(1, goal->n);
    for (size_t j = 0; j < ring->n; j++)
        goal->modulus.at[j] = (uint8_t)gfb_get_bits(ring->tail.word, j * ring->k, ring->k);
    return gfb_search(construction, goal);
}

static gfb_status with_fewest(gfb_arena *work, const gfb_construction **construction,
                              const gfb_goal *goal, gfb_ring *ring) {
    const unsigned n = (unsigned)goal->n;
    if (!ring->n && goal->field->k == 1) {
        const gfb_bits modulus = gfb_sparse_modulus(n);
        *ring = gfb_binary_ring(&modulus);
    }
    if (!ring->n) GFB_TRY(gfb_draw_tower(work, ring, &(gfb_rng){goal->seed, 0}, goal->field, n));
    return gfb_fewest(construction, ring, goal->field, goal->curve, goal->seed);
}

static gfb_status search(gfb_arena *work, const gfb_construction **construction,
                         const gfb_request *request) {
    const unsigned q = request->q, n = request->n;
    if (q != 2 && q != 4 && q != 16 && q != 256)
        return GFB_FAIL(GFB_ERR_ARGUMENT, "q is %u; it must be 2, 4, 16 or 256.", q);
    if (n < 2) return GFB_FAIL(GFB_ERR_ARGUMENT, "n is %u; it must be at least 2.", n);
    const size_t most = gfb_min(GFB_MAX_FEWEST_N, GFB_MAX_DEGREE / (unsigned)gfb_degree_var(q));
    if (n > (request->fewest ? most : GFB_MAX_PLAN_N))
        return GFB_FAIL(GFB_ERR_LIMIT,
                        "n is %u; the limit is %d for the paper's method, and %zu with fewest.", n,
                        GFB_MAX_PLAN_N, most);
    gfb_gfq field;
    GFB_TRY(gfb_gfq_new(work, &field, gfb_standard_modulus((unsigned)gfb_degree_var(q))));
    gfb_goal goal = {.field = &field, .n = n, .curve = request->curve, .seed = request->seed};
    gfb_ring ring = {0};
    if (request->modulus) GFB_TRY(read_modulus(work, &ring, &goal, request->modulus));
    const gfb_status status = request->fewest ? with_fewest(work, construction, &goal, &ring)
                                              : as_the_paper(construction, &goal, &ring);
    if (status != GFB_ERR_PLAN) return status;
    return GFB_FAIL(status, "No plan for GF(%u^%u) was found. %s", q, n, gfb_last_error());
}

/* Hand out a construction only once both of its plans are proved. */
static gfb_status prove(const gfb_construction **construction) {
    gfb_status status = gfb_plan_verify(&(*construction)->plan);
    if (status == GFB_OK && !(*construction)->recipe)
        status = gfb_plan_verify(&(*construction)->tensor);
    if (status == GFB_OK) return GFB_OK;
    gfb_construction_free(*construction);
    *construction = NULL;
    return status;
}

gfb_status gfb_construct(const gfb_construction **construction, const gfb_request *request) {
    GFB_REQUIRE(construction);
    *construction = NULL;
    GFB_REQUIRE(request);
    gfb_request ours;
    GFB_TRY(gfb_read_growable(&ours, sizeof ours, offsetof(gfb_request, seed) + sizeof(uint64_t),
                              request, "gfb_request"));
    gfb_arena work = {0};
    gfb_status status = search(&work, construction, &ours);
    gfb_arena_free(&work);
    return status == GFB_OK ? prove(construction) : status;
}

gfb_status gfb_construct_named(const gfb_construction **construction, const char *name) {
    GFB_REQUIRE(construction);
    *construction = NULL;
    GFB_REQUIRE(name);
    const gfb_named *named = gfb_named_find(name, strlen(name));
    if (!named || !named->instance)
        return GFB_FAIL(GFB_ERR_SPEC,
                        "\"%.32s\" is not one of the paper's fields: paper-16-13, "
                        "paper-4-4, paper-4-5 and paper-2-5.",
                        name);
    GFB_TRY(gfb_instance_set_up(construction, named->instance));
    return prove(construction);
}
