#include "curve/fewest.h"

#include "algebra/gf2x.h"
#include "curve/setup.h"

enum { MOST_SUBFIELD_BITS = 8, MOST_TRIES = 40 };

typedef struct option {
    gfb_curve curve;
    gfb_profile available;
    size_t total; /* 2n + genus - 1, and one more after each failure */
    gfb_recipe recipe;
} option;

typedef struct menu {
    gfb_arena work;
    const gfb_ring *ring;
    const gfb_gfq *base;
    gfb_gfq subfields[MOST_SUBFIELD_BITS + 1];
    option *options;
    size_t count;
} menu;

static gfb_status price(const menu *self, option *each) {
    return gfb_cheapest_recipe(&each->recipe, NULL, &each->available, self->base->k,
                               each->curve.field->k, each->total);
}

/* With no `known` counts, its places are listed until there are enough of them. */
static gfb_status add_option(menu *self, const gfb_profile *known) {
    option *added = &self->options[self->count++];
    const unsigned k = added->curve.field->k;
    added->total = 2 * (self->ring->m / k) + added->curve.genus - 1;
    for (size_t degree = 1, reach = 0; !known && degree <= GFB_MAX_LISTED_DEGREE; degree++) {
        if (!gfb_local_cost(self->base->k, k * degree, 1) || degree > added->total + 1 ||
            reach > 4 * added->total)
            continue;
        gfb_arena work = {0};
        gfb_catalogue listed = {0};
        const gfb_status status =
            gfb_catalogue_list(&work, &listed, &added->curve, degree, added->total / degree + 2);
        gfb_arena_free(&work);
        GFB_TRY(status);
        reach += degree * (added->available.of_degree[degree] = listed.counts.of_degree[degree]);
    }
    if (known) added->available = *known;
    return price(self, added);
}

/* Lines come first, so that they win a tie: their tensors are symmetric. */
static gfb_status list_options(menu *self, const char *curve) {
    size_t most = MOST_SUBFIELD_BITS;
    for (const gfb_good_curve *listed = gfb_good_curves; listed->k; listed++) most++;
    GFB_NEW(&self->work, self->options, most);
    if (curve && !gfb_text_is(curve, "line")) {
        GFB_TRY(gfb_curve_parse(&self->options->curve, self->base, curve));
        return add_option(self, NULL);
    }
    for (unsigned k = self->base->k; k <= MOST_SUBFIELD_BITS; k += self->base->k) {
        if (self->ring->m % k) continue;
        GFB_TRY(gfb_gfq_new(&self->work, &self->subfields[k],
                            k == 1 ? GFB_BASE_GF2 : (uint32_t)gfb_sparse_modulus(k).word[0]));
        self->options[self->count].curve.field = &self->subfields[k];
        GFB_TRY(add_option(self, NULL));
    }
    for (const gfb_good_curve *listed = gfb_good_curves; listed->k && !curve; listed++) {
        if (!self->subfields[listed->k].q) continue;
        self->options[self->count].curve = gfb_curve_of(listed, &self->subfields[listed->k]);
        GFB_TRY(add_option(self, &listed->places));
    }
    return GFB_OK;
}

/* A map that is linear over GF(q) is settled by the images of every k-th bit. */
static gfb_status publish_map(gfb_arena *arena, gfb_matrix *matrix, const gfb_linear *map,
                              size_t k) {
    gfb_mat entries;
    GFB_TRY(gfb_mat_new(arena, &entries, map->outputs / k, map->inputs / k));
    for (size_t row = 0; row < entries.rows; row++)
        for (size_t col = 0; col < entries.cols; col++)
            gfb_row(entries, row)[col] = (uint8_t)gfb_get_bits(gfb_image(map, col * k), row * k, k);
    *matrix = gfb_mat_publish(entries);
    return GFB_OK;
}

static char *equation_of(gfb_arena *arena, const gfb_curve *curve) {
    gfb_writer text = {.arena = arena};
    const bool plain = gfb_poly_equal(curve->h, gfb_poly_monomial(1, 0));
    gfb_write(&text, "y^2+");
    if (!plain) gfb_poly_write(&text, curve->h, true);
    gfb_write(&text, "%sy=", plain ? "" : "*");
    gfb_poly_write(&text, curve->g, false);
    return text.characters;
}

static gfb_status publish(gfb_arena *arena, gfb_construction *out, const menu *self,
                          const option *chosen, const gfb_tensor *tensor) {
    const unsigned k = self->base->k, n = self->ring->n;
    uint8_t *modulus = NULL;
    GFB_NEW(arena, modulus, n + 1);
    for (size_t j = 0; j <= n; j++)
        modulus[j] = (uint8_t)(j < n ? gfb_get_bits(self->ring->tail.word, j * k, k) : 1);
    *out = (gfb_construction){
        self->base->q, n, chosen->curve.genus, .subfield = chosen->curve.field->k,
        .tensor = {self->base->modulus, {n + 1, modulus}, .place_count = tensor->count}};
    if (out->genus) GFB_NEED(out->equation = equation_of(arena, &chosen->curve));
    GFB_NEED(out->recipe = gfb_recipe_text(arena, &chosen->recipe));
    GFB_TRY(publish_map(arena, &out->tensor.encode_x, &tensor->encode[0], k));
    GFB_TRY(publish_map(arena, &out->tensor.encode_y, &tensor->encode[1], k));
    GFB_TRY(publish_map(arena, &out->tensor.decode, &tensor->decode, k));
    out->plan = out->tensor;
    return GFB_OK;
}

static gfb_status search(menu *self, gfb_owned_construction *owned, const char *curve,
                         uint64_t seed) {
    GFB_TRY(list_options(self, curve));
    for (size_t tries = 0; tries < MOST_TRIES; tries++) {
        option *best = self->options;
        for (option *each = best; each < self->options + self->count; each++)
            if (each->recipe.cost && (!best->recipe.cost || each->recipe.cost < best->recipe.cost))
                best = each;
        if (!best->recipe.cost || best->recipe.cost > GFB_MAX_PLAN_ROWS)
            return GFB_FAIL(GFB_ERR_PLAN, "The curve has too few places of low degree.");
        gfb_tensor tensor;
        const gfb_status status = gfb_follow_recipe(&self->work, &tensor, self->ring, self->base,
                                                    &best->curve, &best->recipe, seed);
        if (status == GFB_OK) return publish(&owned->arena, &owned->contents, self, best, &tensor);
        if (status != GFB_ERR_PLAN) return status;
        best->total++;
        GFB_TRY(price(self, best));
    }
    return GFB_ERR_PLAN;
}

gfb_status gfb_fewest(const gfb_construction **construction, const gfb_ring *ring,
                      const gfb_gfq *base, const char *curve, uint64_t seed) {
    gfb_arena arena = {0};
    gfb_owned_construction *owned = NULL;
    GFB_NEW(&arena, owned, 1);
    owned->arena = arena;
    menu self = {.ring = ring, .base = base};
    const gfb_status status = search(&self, owned, curve, seed);
    gfb_arena_free(&self.work);
    if (status == GFB_OK)
        *construction = &owned->contents;
    else
        gfb_arena_free(&owned->arena);
    return status;
}
