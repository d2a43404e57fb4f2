#include "curve/recipe.h"

/* A knapsack in which each place offers each of its multiplicities. */
typedef struct knapsack {
    size_t total, places;
    unsigned *costs;  /* the least for each sum, with the places so far; 0 if it is out of reach */
    uint8_t *taken;   /* for each place and sum, its multiplicity */
    uint8_t *degrees; /* of each place */
} knapsack;

static void offer_place(knapsack *self, size_t degree, const unsigned *prices) {
    uint8_t *taken = self->taken + self->places * (self->total + 1);
    self->degrees[self->places++] = (uint8_t)degree;
    for (size_t sum = self->total; sum; sum--)
        for (size_t times = 1; times <= GFB_MAX_MULTIPLICITY && prices[times]; times++) {
            const size_t rest = sum - gfb_min(sum, degree * times);
            const unsigned cost = self->costs[rest] + prices[times];
            if ((rest && !self->costs[rest]) || (self->costs[sum] && cost >= self->costs[sum]))
                continue;
            self->costs[sum] = cost, taken[sum] = (uint8_t)times;
        }
}

static gfb_status solve(gfb_arena *work, gfb_recipe *recipe, knapsack *self,
                        const gfb_profile *available, unsigned base_bits, unsigned k) {
    size_t useful[GFB_MAX_LISTED_DEGREE + 1], all = 0;
    for (size_t degree = 1; degree <= GFB_MAX_LISTED_DEGREE; degree++)
        all += useful[degree] =
            gfb_min(available->of_degree[degree], gfb_divide_up(self->total, degree));
    GFB_NEW(work, self->costs, self->total + 1);
    GFB_NEW(work, self->taken, all * (self->total + 1));
    GFB_NEW(work, self->degrees, all);
    for (size_t degree = 1; degree <= GFB_MAX_LISTED_DEGREE; degree++) {
        unsigned prices[GFB_MAX_MULTIPLICITY + 1] = {0};
        for (size_t times = 1; times <= GFB_MAX_MULTIPLICITY; times++)
            prices[times] = gfb_local_cost(base_bits, k * degree, times);
        for (size_t i = 0; prices[1] && i < useful[degree]; i++) offer_place(self, degree, prices);
    }
    *recipe = (gfb_recipe){.cost = self->costs[self->total]};
    for (size_t place = self->places, sum = self->total; recipe->cost && place--;) {
        const size_t times = self->taken[place * (self->total + 1) + sum];
        if (times) recipe->places[self->degrees[place]][times]++;
        sum -= gfb_min(sum, self->degrees[place] * times);
    }
    return GFB_OK;
}

gfb_status gfb_cheapest_recipe(gfb_recipe *recipe, unsigned *costs, const gfb_profile *available,
                               unsigned base_bits, unsigned k, size_t total) {
    gfb_arena work = {0};
    knapsack self = {.total = total};
    const gfb_status status = solve(&work, recipe, &self, available, base_bits, k);
    if (status == GFB_OK && costs) memcpy(costs, self.costs, (total + 1) * sizeof *costs);
    gfb_arena_free(&work);
    return status;
}

char *gfb_recipe_text(gfb_arena *arena, const gfb_recipe *recipe) {
    gfb_writer text = {.arena = arena};
    for (size_t degree = 1; degree <= GFB_MAX_LISTED_DEGREE; degree++)
        for (size_t times = 1; times <= GFB_MAX_MULTIPLICITY; times++) {
            const unsigned count = recipe->places[degree][times];
            if (count) gfb_write(&text, "%s%ux%zu", text.length ? ", " : "", count, degree);
            if (count && times > 1) gfb_write(&text, "^%zu", times);
        }
    return text.characters;
}

static gfb_poly from_hex(const char *digits) {
    gfb_poly a = {0};
    for (; *digits; digits += 2)
        a.at[a.length++] = (uint8_t)(16 * gfb_hex_digit(digits[0]) + gfb_hex_digit(digits[1]));
    return a;
}

gfb_curve gfb_curve_of(const gfb_good_curve *listed, const gfb_gfq *field) {
    return (gfb_curve){field, listed->genus, from_hex(listed->h), from_hex(listed->g)};
}
