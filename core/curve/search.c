#include "curve/search.h"

#include <limits.h>

#include "curve/catalogue.h"
#include "curve/setup.h"
#include "support/random.h"

/* Each of the set-up's three tests passes about half the time or better. After the plain attempts,
 * some places are withheld, in case every cheapest choice has a singular T. */
enum { PLAIN_ATTEMPTS = 300, ATTEMPTS = 600, DRAWS_FOR_EACH_DEGREE = 100, MAX_CURVES = 8 };

typedef struct candidate {
    gfb_curve curve;
    gfb_catalogue catalogue;
    size_t total;   /* 2n + genus - 1 */
    unsigned floor; /* no choice costs less */
} candidate;

typedef struct search {
    const gfb_goal *goal;
    gfb_arena work;
    gfb_rng rng;
    const gfb_construction *best;
    unsigned cost;
    bool reached_set_up;
} search;

static bool can_be_pole(const gfb_place *place) {
    return place->kind == GFB_PLACE_SPLIT || place->kind == GFB_PLACE_FINITE;
}

static bool is_taken(const gfb_choice *choice, gfb_poly poly) {
    return poly.length &&
           (gfb_poly_equal(poly, choice->q.poly) || gfb_poly_equal(poly, choice->d1.poly) ||
            gfb_poly_equal(poly, choice->d2.poly));
}

/* A split place over `fixed`, or if that is zero, over a polynomial that `choice` does not hold. */
static gfb_status draw_place(search *self, gfb_choice *choice, gfb_place *place, const char *name,
                             size_t degree, gfb_poly fixed) {
    const gfb_gfq *field = self->goal->field;
    for (size_t draw = 0; draw < DRAWS_FOR_EACH_DEGREE * degree; draw++) {
        const gfb_poly poly = fixed.length ? fixed : gfb_poly_draw(field, &self->rng, degree);
        if (is_taken(choice, poly) || !gfb_poly_irreducible(field, poly)) continue;
        gfb_fibre fibre;
        GFB_TRY(gfb_places_over(&fibre, choice->curve, poly));
        if (!can_be_pole(&fibre.places[0])) continue;
        *place = fibre.places[gfb_rng_below(&self->rng, (unsigned)fibre.count)];
        place->name = name;
        return GFB_OK;
    }
    return GFB_FAIL(GFB_ERR_PLAN,
                    "The curve has too few split places of degree %zu for %s, since Q, D1 and D2 "
                    "must lie over different polynomials.",
                    degree, name);
}

/* Choose the cheapest places that Q, D1 and D2 leave, at random among those of one degree. */
static unsigned choose_places(search *self, gfb_choice *choice, const candidate *on,
                              bool withhold) {
    const gfb_catalogue *catalogue = &on->catalogue;
    gfb_profile free_places = {{0}}, offered = {{0}}, wanted;
    for (size_t degree = 1; degree <= GFB_MAX_PLACE_DEGREE; degree++) {
        for (size_t i = 0; i < catalogue->counts.of_degree[degree]; i++)
            free_places.of_degree[degree] += !is_taken(choice, catalogue->places[degree][i].poly);
        const size_t withheld = withhold && gfb_rng_below(&self->rng, 3) == 0;
        offered.of_degree[degree] =
            gfb_max(gfb_min(free_places.of_degree[degree], on->total / degree), withheld) -
            withheld;
    }
    const unsigned cost = gfb_cheapest_profile(&wanted, &offered, on->curve.field->k, on->total);
    choice->place_count = 0;
    for (size_t degree = 1; cost && degree <= GFB_MAX_PLACE_DEGREE; degree++)
        for (const gfb_place *place = catalogue->places[degree]; wanted.of_degree[degree];
             place++) {
            if (is_taken(choice, place->poly)) continue;
            const unsigned left = (unsigned)free_places.of_degree[degree]--;
            if (gfb_rng_below(&self->rng, left) >= wanted.of_degree[degree]) continue;
            choice->places[choice->place_count++] = place;
            wanted.of_degree[degree]--;
        }
    return cost;
}

static gfb_status attempt(search *self, const candidate *on, const gfb_place **room,
                          bool withhold) {
    const size_t n = self->goal->n, pole_degree = n + on->curve.genus - 1;
    gfb_choice choice = {.curve = &on->curve, .places = room};
    GFB_TRY(draw_place(self, &choice, &choice.q, "Q", n, self->goal->modulus));
    GFB_TRY(draw_place(self, &choice, &choice.d1, "D1", pole_degree, (gfb_poly){0}));
    GFB_TRY(draw_place(self, &choice, &choice.d2, "D2", pole_degree, (gfb_poly){0}));
    const unsigned cost = choose_places(self, &choice, on, withhold);
    if (!cost)
        return GFB_FAIL(GFB_ERR_PLAN, "Q, D1 and D2 leave no places whose degrees sum to %zu.",
                        on->total);
    if (cost >= self->cost) return GFB_OK;
    const gfb_construction *found = NULL;
    self->reached_set_up = true;
    GFB_TRY(gfb_set_up(&found, &choice));
    gfb_construction_free(self->best);
    self->best = found;
    self->cost = cost;
    return GFB_OK;
}

/* A failed attempt is no error here: it leaves its cause as the last error. */
static gfb_status search_curve(search *self, const candidate *on) {
    enum { HOPELESS = 24 };
    const gfb_place **room = NULL;
    GFB_NEW(&self->work, room, on->total);
    self->rng = (gfb_rng){self->goal->seed, 0};
    self->reached_set_up = false;
    for (unsigned i = 0; i < ATTEMPTS && on->floor < self->cost; i++) {
        gfb_status status = attempt(self, on, room, i >= PLAIN_ATTEMPTS);
        if (status != GFB_OK && status != GFB_ERR_PLAN) return status;
        if (i == HOPELESS && !self->reached_set_up && !self->best) return GFB_OK;
    }
    if (!self->best && self->reached_set_up)
        gfb_set_error("No draw of Q, D1 and D2 worked in %d attempts. The last: %s", ATTEMPTS,
                      gfb_last_error());
    return GFB_OK;
}

/* Q must be a split place over the modulus. A built-in curve may be moved along the x axis. */
static gfb_status fit_modulus(gfb_curve *curve, const gfb_goal *goal) {
    const gfb_curve original = *curve;
    const gfb_poly no_reduction = gfb_poly_monomial(1, 2 * (size_t)curve->genus + 3);
    for (unsigned shift = 0; shift < (goal->curve ? 1 : goal->field->q); shift++) {
        const gfb_poly moved = gfb_poly_from((const uint8_t[]){(uint8_t)shift, 1}, 2);
        curve->h = gfb_poly_compose_mod(goal->field, original.h, moved, no_reduction);
        curve->g = gfb_poly_compose_mod(goal->field, original.g, moved, no_reduction);
        gfb_fibre fibre;
        GFB_TRY(gfb_places_over(&fibre, curve, goal->modulus));
        if (can_be_pole(&fibre.places[0])) return GFB_OK;
    }
    return GFB_FAIL(GFB_ERR_PLAN,
                    "The curve has no split place of degree %zu over this modulus, as is so for "
                    "about half of all moduli. Leave out the curve or the modulus.",
                    goal->n);
}

static gfb_status prepare(search *self, candidate *on, const char *equation) {
    const gfb_goal *goal = self->goal;
    gfb_profile unused;
    GFB_TRY(gfb_curve_parse(&on->curve, goal->field, equation));
    if (goal->modulus.length) GFB_TRY(fit_modulus(&on->curve, goal));
    on->total = 2 * goal->n + on->curve.genus - 1;
    GFB_TRY(gfb_catalogue_new(&self->work, &on->catalogue, &on->curve, on->total));
    on->floor = gfb_cheapest_profile(&unused, &on->catalogue.counts, goal->field->k, on->total);
    if (on->floor) return GFB_OK;
    return GFB_FAIL(GFB_ERR_PLAN, "The curve has no places of degree up to %d that sum to %zu.",
                    GFB_MAX_PLACE_DEGREE, on->total);
}

/* The line, the elliptic curves with most places of low degree, and the paper's two curves. */
static const char *const *built_in_curves(unsigned q) {
    static const char a[] = "y^2+y=x^5", b[] = "y^2+y=x/(x^3+x+1)";
    static const char *const over_2[] = {
        "line", "y^2+y=x^3", "y^2+y=x^3+x", "y^2+x*y=x^3+1", "y^2+x*y=x^3+x^2+1", b, a, NULL};
    static const char *const over_4[] = {"line", "y^2+y=x^3", "y^2+x*y=x^3+1", b, a, NULL};
    static const char *const over_16[] = {"line", a, "y^2+y=x^3+a^3", NULL};
    static const char *const over_256[] = {"line", NULL};
    return q == 2 ? over_2 : q == 4 ? over_4 : q == 16 ? over_16 : over_256;
}

static gfb_status search_all(search *self) {
    const gfb_goal *goal = self->goal;
    const char *const named[] = {goal->curve, NULL};
    const char *const *equations = goal->curve ? named : built_in_curves(goal->field->q);
    candidate *candidates = NULL;
    size_t count = 0;
    GFB_NEW(&self->work, candidates, MAX_CURVES);
    for (; *equations; equations++) {
        gfb_status status = prepare(self, &candidates[count], *equations);
        if (status != GFB_OK && status != GFB_ERR_PLAN) return status;
        count += status == GFB_OK;
    }
    for (size_t round = 0; round < count; round++) { /* the most promising first */
        candidate *next = candidates;
        for (size_t i = 1; i < count; i++)
            if (candidates[i].floor < next->floor) next = &candidates[i];
        GFB_TRY(search_curve(self, next));
        next->floor = UINT_MAX;
    }
    return self->best ? GFB_OK : GFB_ERR_PLAN;
}

gfb_status gfb_search(const gfb_construction **construction, const gfb_goal *goal) {
    search self = {.goal = goal, .cost = UINT_MAX};
    gfb_status status = search_all(&self);
    gfb_arena_free(&self.work);
    if (status == GFB_OK)
        *construction = self.best;
    else
        gfb_construction_free(self.best);
    return status;
}
