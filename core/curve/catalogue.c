#include "curve/catalogue.h"

#include <limits.h>

/* Q, D1 and D2 may each rule out two places, and a singular T calls for others. */
enum { SPARE_PLACES = 8, MAX_TOTAL = 2 * GFB_MAX_PLAN_N + GFB_MAX_GENUS };

typedef struct lister {
    gfb_arena *arena;
    const gfb_curve *curve;
    size_t degree, room;
    gfb_place *places;
    size_t *count;
} lister;

static gfb_status list_fibre(const lister *self, gfb_poly poly) {
    size_t *count = self->count;
    gfb_fibre fibre;
    GFB_TRY(gfb_places_over(&fibre, self->curve, poly));
    for (size_t i = 0; i < fibre.count && *count < self->room; i++) {
        if (gfb_place_degree(&fibre.places[i]) != self->degree) continue;
        gfb_place *place = &self->places[(*count)++];
        *place = fibre.places[i];
        GFB_NEED(place->name = gfb_arena_format(self->arena, "P%zu_%zu", self->degree, *count));
    }
    return GFB_OK;
}

/* The places of the lister's degree over polynomials of degree `below`. */
static gfb_status list_over_degree(const lister *self, size_t below) {
    const gfb_gfq *field = self->curve->field;
    const uint64_t monic = UINT64_C(1) << field->k * below;
    if (below == 1) GFB_TRY(list_fibre(self, (gfb_poly){0}));
    for (uint64_t index = monic; index < 2 * monic && *self->count < self->room; index++) {
        const gfb_poly poly = gfb_poly_numbered(field, index);
        if (gfb_poly_irreducible(field, poly)) GFB_TRY(list_fibre(self, poly));
    }
    return GFB_OK;
}

gfb_status gfb_catalogue_list(gfb_arena *arena, gfb_catalogue *catalogue, const gfb_curve *curve,
                              size_t degree, size_t most) {
    GFB_NEW(arena, catalogue->places[degree], most);
    const lister self = {arena,
                         curve,
                         degree,
                         most,
                         catalogue->places[degree],
                         &catalogue->counts.of_degree[degree]};
    *self.count = 0;
    if (curve->genus && degree % 2 == 0) GFB_TRY(list_over_degree(&self, degree / 2));
    return list_over_degree(&self, degree);
}

/* Over GF(2) a higher degree can cost less for each unit, so all of them are listed. */
gfb_status gfb_catalogue_new(gfb_arena *arena, gfb_catalogue *catalogue, const gfb_curve *curve,
                             size_t total) {
    const unsigned k = curve->field->k;
    size_t reach = 0;
    *catalogue = (gfb_catalogue){0};
    for (size_t degree = 1; degree <= GFB_MAX_PLACE_DEGREE; degree++) {
        if (!gfb_place_cost(k, degree)) continue;
        GFB_TRY(gfb_catalogue_list(arena, catalogue, curve, degree, total / degree + SPARE_PLACES));
        reach += degree * catalogue->counts.of_degree[degree];
        if (k > 1 && reach >= total + SPARE_PLACES * degree) break;
    }
    return GFB_OK;
}

/* A bounded knapsack: cost[sum] is the least cost of that sum with the degrees so far. */
unsigned gfb_cheapest_profile(gfb_profile *chosen, const gfb_profile *available, unsigned k,
                              size_t total) {
    unsigned cost[MAX_TOTAL + 1] = {0};
    uint16_t taken[GFB_MAX_PLACE_DEGREE + 1][MAX_TOTAL + 1] = {{0}};
    for (size_t sum = 1; sum <= total; sum++) cost[sum] = UINT_MAX;
    for (size_t degree = 1; degree <= GFB_MAX_PLACE_DEGREE; degree++)
        for (size_t sum = total; sum >= degree; sum--)
            for (size_t count = 1; count <= gfb_min(available->of_degree[degree], sum / degree);
                 count++) {
                const unsigned rest = cost[sum - count * degree];
                const unsigned with = rest + (unsigned)count * gfb_place_cost(k, degree);
                if (rest == UINT_MAX || with >= cost[sum]) continue;
                cost[sum] = with;
                taken[degree][sum] = (uint16_t)count;
            }
    if (cost[total] == UINT_MAX) return 0;
    for (size_t degree = GFB_MAX_PLACE_DEGREE, sum = total; degree > 0; degree--) {
        chosen->of_degree[degree] = taken[degree][sum];
        sum -= degree * chosen->of_degree[degree];
    }
    return cost[total];
}
