#include "curve/follow.h"

#include "curve/riemann_roch.h"

/* Each test passes about a quarter of the time or better, where it can at all. */
enum { ATTEMPTS = 150, DRAWS_OF_E = 12, SPARE_PLACES = 3, IDLE_PAIRS = 96 };

typedef struct builder {
    const gfb_recipe *recipe;
    gfb_subfield inner; /* the curve's field, in the ring */
    gfb_base base;
    gfb_rng rng;
    gfb_catalogue catalogue;
    gfb_space space;
    size_t e_degree;
    gfb_place place; /* E, or one with a multiplicity */
    gfb_fibre fibre;
    /* From the bits of a function's row: to its value at Q, and to its factors of the products. */
    gfb_linear at_q, factors;
} builder;

static gfb_status bad_draw(void) {
    return GFB_FAIL(GFB_ERR_PLAN, "No draw of places worked.");
}

/* Bit `bit` of a row, as its value at a place. */
static void pack_value(const builder *self, uint64_t *bits, gfb_mat values, size_t bit) {
    const gfb_gfq *field = self->inner.field;
    gfb_gfq_pack(field, bits, 0, (uint8_t)(1 << bit % field->k), values.entries + bit / field->k,
                 values.cols, values.rows);
}

static gfb_status add_factors(gfb_arena *work, builder *self, const gfb_place *place,
                              size_t multiplicity, size_t *used) {
    gfb_linear forms;
    gfb_mat values;
    gfb_place_thicken(&self->place, self->space.curve, place, multiplicity);
    GFB_TRY(gfb_local_forms(work, &forms, self->inner.field, self->base, place, &self->place));
    GFB_TRY(gfb_row_values(work, &values, &self->space, &self->place));
    for (size_t bit = 0; bit < self->factors.inputs; bit++) {
        uint64_t value = 0, factors[2] = {0};
        pack_value(self, &value, values, bit);
        gfb_linear_add_var(&forms, factors, &value);
        for (size_t at = 0; at < forms.outputs; at += 32)
            gfb_xor_bits(gfb_image(&self->factors, bit), *used + at,
                         gfb_min(32, forms.outputs - at), gfb_get_bits(factors, at, 32));
    }
    *used += forms.outputs;
    return GFB_OK;
}

/* The places of each degree are dealt at random. */
static gfb_status draw_places(gfb_arena *work, builder *self) {
    const size_t bits = self->inner.field->k * gfb_row_length(&self->space);
    GFB_TRY(gfb_linear_new(work, &self->factors, bits, self->base.field->k * self->recipe->cost));
    for (size_t degree = 1, used = 0; degree <= GFB_MAX_LISTED_DEGREE; degree++) {
        gfb_place *places = self->catalogue.places[degree];
        size_t left = self->catalogue.counts.of_degree[degree];
        for (size_t times = 1; times <= GFB_MAX_MULTIPLICITY; times++)
            for (size_t i = 0; i < self->recipe->places[degree][times]; i++) {
                if (!left) return bad_draw();
                gfb_place *drawn = places + gfb_rng_below(&self->rng, (unsigned)left--);
                self->place = *drawn, *drawn = places[left], places[left] = self->place;
                GFB_TRY(add_factors(work, self, &places[left], times, &used));
            }
    }
    return GFB_OK;
}

static gfb_bits evaluate(const gfb_subfield *inner, const gfb_poly *polynomial, const gfb_bits *x) {
    gfb_bits value = {{0}};
    for (size_t i = polynomial->length; i--;) {
        const gfb_bits coefficient = gfb_subfield_element(inner, polynomial->at[i]);
        value = gfb_ring_mul_var(inner->ring, &value, x);
        gfb_xor_words(value.word, coefficient.word, GFB_MAX_WORDS);
    }
    return value;
}

/* w² + h·w is linear in w. About half of all x have a solution. */
static gfb_status draw_point(gfb_arena *work, builder *self, gfb_bits *x, gfb_bits *w) {
    const gfb_ring *ring = self->inner.ring;
    const gfb_curve *curve = self->space.curve;
    *x = gfb_draw_element(&self->rng, ring->m), *w = (gfb_bits){{0}};
    if (!curve->genus) return GFB_OK;
    const gfb_bits h = evaluate(&self->inner, &curve->h, x),
                   g = evaluate(&self->inner, &curve->g, x);
    gfb_solver solver;
    GFB_TRY(gfb_solver_new(work, &solver, ring->m, ring->m));
    for (size_t bit = 0; bit < ring->m; bit++) {
        const gfb_bits unit = gfb_unit_bits(bit);
        gfb_bits image = h;
        gfb_flip_bit(image.word, bit);
        image = gfb_ring_mul_var(ring, &image, &unit);
        gfb_solver_add(&solver, image.word, unit.word);
    }
    const uint64_t *solution = gfb_solver_add(&solver, g.word, w->word);
    if (!solution) return bad_draw();
    memcpy(w->word, solution, 8 * gfb_words_for(ring->m));
    return GFB_OK;
}

static gfb_status draw_q(gfb_arena *work, builder *self) {
    const gfb_ring *ring = self->inner.ring;
    const size_t k = self->inner.field->k;
    gfb_bits x, w, power = {{1}};
    GFB_TRY(draw_point(work, self, &x, &w));
    GFB_TRY(gfb_linear_new(work, &self->at_q, k * gfb_row_length(&self->space), ring->m));
    for (size_t column = 0; column < gfb_row_length(&self->space); column++) {
        if (column == self->space.degree + 1) power = w;
        for (size_t bit = 0; bit < k; bit++) {
            const gfb_bits value = gfb_ring_mul_var(ring, &power, &self->inner.units[bit]);
            memcpy(gfb_image(&self->at_q, column * k + bit), value.word, 8 * self->at_q.words);
        }
        power = gfb_ring_mul_var(ring, &power, &x);
    }
    return GFB_OK;
}

static gfb_status draw_e(gfb_arena *work, builder *self, gfb_mat *values) {
    const gfb_gfq *field = self->inner.field;
    if (!self->e_degree) return gfb_mat_new(work, values, 0, gfb_row_length(&self->space));
    for (self->fibre.count = 0; self->fibre.count != 2;) {
        const gfb_poly poly = gfb_poly_draw(field, &self->rng, self->e_degree);
        if (gfb_poly_irreducible(field, poly))
            GFB_TRY(gfb_places_over(&self->fibre, self->space.curve, poly));
    }
    return gfb_row_values(work, values, &self->space,
                          &self->fibre.places[gfb_rng_below(&self->rng, 2)]);
}

/* The values at Q and at E, side by side, must settle the function. Those at E are then zero. */
static gfb_status find_encoder(gfb_arena *work, builder *self, gfb_linear *encode) {
    const size_t degree = self->inner.ring->m, words = self->at_q.words;
    uint64_t *both = NULL;
    gfb_solver solver;
    GFB_TRY(gfb_solver_new(work, &solver, 64 * words + self->at_q.inputs - degree,
                           self->factors.outputs));
    GFB_NEW(work, both, solver.from_words + 1);
    for (size_t draw = 0; solver.rank < self->at_q.inputs; draw++) {
        gfb_mat at_e;
        if (draw == (self->e_degree ? DRAWS_OF_E : 1)) return bad_draw();
        GFB_TRY(draw_e(work, self, &at_e));
        gfb_solver_reset(&solver);
        for (size_t bit = 0; bit < self->at_q.inputs; bit++) {
            memcpy(memset(both, 0, 8 * solver.from_words), gfb_image(&self->at_q, bit), 8 * words);
            pack_value(self, both + words, at_e, bit);
            gfb_solver_add(&solver, both, gfb_image(&self->factors, bit));
        }
    }
    GFB_TRY(gfb_solver_finish(work, encode, &solver));
    encode->inputs = degree;
    return GFB_OK;
}

static void multiply_factors(const gfb_gfq *base, uint64_t *left, const uint64_t *right,
                             size_t count) {
    for (size_t word = 0; base->k == 1 && word < gfb_words_for(count); word++)
        left[word] &= right[word];
    for (size_t at = 0; base->k > 1 && at < count * base->k; at += base->k) {
        const uint8_t u = (uint8_t)gfb_get_bits(left, at, base->k);
        gfb_xor_bits(left, at, base->k,
                     u ^ gfb_gfq_mul(base, u, (uint8_t)gfb_get_bits(right, at, base->k)));
    }
}

/* Pairs are added until many in a row tell nothing new. Whatever they do not reach goes to zero. */
static gfb_status find_decoder(gfb_arena *work, builder *self, gfb_tensor *tensor) {
    const gfb_ring *ring = self->inner.ring;
    const size_t words = self->factors.words;
    gfb_solver solver;
    uint64_t *left = NULL;
    GFB_TRY(gfb_solver_new(work, &solver, self->factors.outputs, ring->m));
    GFB_NEW(work, left, 2 * words);
    for (size_t idle = 0; idle < IDLE_PAIRS;) {
        const gfb_bits x = gfb_draw_element(&self->rng, ring->m),
                       y = gfb_draw_element(&self->rng, ring->m);
        const gfb_bits product = gfb_ring_mul_var(ring, &x, &y);
        gfb_linear_add_var(&tensor->encode[0], memset(left, 0, 16 * words), x.word);
        gfb_linear_add_var(&tensor->encode[1], left + words, y.word);
        multiply_factors(self->base.field, left, left + words, tensor->count);
        const uint64_t *conflict = gfb_solver_add(&solver, left, product.word);
        if (conflict && gfb_top_bit_var(conflict, gfb_words_for(ring->m)) >= 0) return bad_draw();
        idle = conflict ? idle + 1 : 0;
    }
    for (size_t bit = 0; solver.rank < solver.inputs; bit++) {
        gfb_flip_bit(memset(left, 0, 8 * words), bit);
        gfb_solver_add(&solver, left, (gfb_bits){{0}}.word);
    }
    return gfb_solver_finish(work, &tensor->decode, &solver);
}

static gfb_status attempt(gfb_arena *arena, gfb_arena *work, builder *self, gfb_tensor *tensor) {
    const gfb_linear identity = {0};
    gfb_tensor found = {.count = self->recipe->cost};
    GFB_TRY(draw_q(work, self));
    GFB_TRY(draw_places(work, self));
    for (size_t side = 0; side < 2; side++) GFB_TRY(find_encoder(work, self, &found.encode[side]));
    GFB_TRY(find_decoder(work, self, &found));
    tensor->count = found.count;
    for (size_t side = 0; side < 2; side++)
        GFB_TRY(gfb_linear_compose(arena, &tensor->encode[side], &found.encode[side], &identity));
    return gfb_linear_compose(arena, &tensor->decode, &found.decode, &identity);
}

/* The functions that vanish at E are as many as the elements. */
static gfb_status prepare(gfb_arena *work, builder *self, const gfb_ring *ring,
                          const gfb_curve *curve) {
    const size_t n = ring->m / curve->field->k, genus = curve->genus;
    const size_t least = gfb_max(GFB_MAX_LISTED_DEGREE + 1, genus + 4);
    self->e_degree = genus ? least + (least + n + genus - 1) % 2 : 0;
    self->space =
        (gfb_space){curve, .degree = genus ? (n + genus - 1 + self->e_degree) / 2 : n - 1};
    gfb_subfield_find(&self->inner, ring, curve->field);
    for (gfb_bits image = {{0}};
         self->base.field->k > 1 && !gfb_bits_equal_var(&image, &(gfb_bits){{2}});)
        image = gfb_subfield_element(&self->inner, ++self->base.generator);
    for (size_t degree = 1; degree <= GFB_MAX_LISTED_DEGREE; degree++) {
        size_t wanted = 0;
        for (size_t times = 1; times <= GFB_MAX_MULTIPLICITY; times++)
            wanted += self->recipe->places[degree][times];
        if (wanted)
            GFB_TRY(
                gfb_catalogue_list(work, &self->catalogue, curve, degree, wanted + SPARE_PLACES));
    }
    return GFB_OK;
}

gfb_status gfb_follow_recipe(gfb_arena *arena, gfb_tensor *tensor, const gfb_ring *ring,
                             const gfb_gfq *base, const gfb_curve *curve, const gfb_recipe *recipe,
                             uint64_t seed) {
    gfb_arena kept = {0};
    builder *self = NULL;
    GFB_NEW(&kept, self, 1);
    self->recipe = recipe, self->base.field = base, self->rng.seed = seed;
    gfb_status status = prepare(&kept, self, ring, curve);
    for (size_t i = 0; i < ATTEMPTS && status == (i ? GFB_ERR_PLAN : GFB_OK); i++) {
        gfb_arena work = {0};
        status = attempt(arena, &work, self, tensor);
        gfb_arena_free(&work);
    }
    gfb_arena_free(&kept);
    return status;
}
