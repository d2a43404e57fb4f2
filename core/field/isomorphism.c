/* A root is found by Berlekamp's trace algorithm: for any c, the gcd of f and Tr(c·X) keeps the
 * roots r of f with Tr(c·r) = 0, which is about half of them. Everything here is public. */
#include "field/isomorphism.h"

#include "algebra/gf2x.h"
#include "arrays/by_clmul.h"
#include "field/options.h"

/* Coefficients in the flat form, as an array of elements. */
typedef struct polynomial {
    size_t length;
    uint8_t *at;
} polynomial;

typedef struct search {
    gfb_backend backend;
    gfb_modulus modulus;
    gfb_routine mul;
    gfb_bits flat;
    size_t degree, size;
    uint8_t *spare;
    gfb_bits *frobenius; /* X^(2^i) modulo f, for i < degree */
} search;

static gfb_bits multiply(const search *self, const gfb_bits *x, const gfb_bits *y) {
    uint8_t operands[2][GFB_MAX_ELEMENT_SIZE];
    gfb_store_element(operands[0], x->word, self->degree);
    gfb_store_element(operands[1], y->word, self->degree);
    gfb_run(&self->mul, operands[0], operands[0], operands[1], 1, NULL);
    return gfb_load_element(operands[0], self->degree);
}

static gfb_bits coefficient(const search *self, const polynomial *a, size_t index) {
    return gfb_load_element(a->at + index * self->size, self->degree);
}

static void trim(const search *self, polynomial *a) {
    static const uint8_t zero[GFB_MAX_ELEMENT_SIZE];
    while (a->length && memcmp(a->at + (a->length - 1) * self->size, zero, self->size) == 0)
        a->length--;
}

/* self->spare = factor·a. */
static const uint8_t *scale(const search *self, const polynomial *a, const gfb_bits *factor) {
    uint8_t element[GFB_MAX_ELEMENT_SIZE];
    gfb_store_element(element, factor->word, self->degree);
    if (a->length) gfb_run(&self->mul, self->spare, a->at, NULL, a->length, element);
    return self->spare;
}

static gfb_bits leading_inverse(const search *self, const polynomial *a) {
    const gfb_bits leading = coefficient(self, a, a->length - 1);
    return gfb_gf2x_inverse(&leading, &self->flat);
}

static void reduce(const search *self, polynomial *a, const polynomial *divisor) {
    const gfb_bits normaliser = leading_inverse(self, divisor);
    for (; a->length >= divisor->length; trim(self, a)) {
        gfb_bits quotient = coefficient(self, a, a->length - 1);
        quotient = multiply(self, &quotient, &normaliser);
        uint8_t *top = a->at + (a->length - divisor->length) * self->size;
        self->backend.add(top, top, scale(self, divisor, &quotient), divisor->length * self->size,
                          UINT64_MAX);
    }
}

/* Tr(c·X) modulo f. */
static void find_trace(const search *self, polynomial *trace, gfb_bits c) {
    uint8_t conjugate[GFB_MAX_ELEMENT_SIZE];
    memset(trace->at, 0, self->degree * self->size);
    for (size_t i = 0; i < self->degree; i++, c = multiply(self, &c, &c)) {
        gfb_store_element(conjugate, c.word, self->degree);
        for (size_t j = 0; j < self->degree; j++) {
            uint8_t *sum = trace->at + j * self->size;
            if (gfb_bit(self->frobenius[i].word, j)) gfb_add_bytes(sum, sum, conjugate, self->size);
        }
    }
    trace->length = self->degree;
    trim(self, trace);
}

static void copy(const search *self, polynomial *to, const polynomial *from) {
    memcpy(to->at, from->at, from->length * self->size);
    to->length = from->length;
}

static void set_modulus(search *self, const gfb_bits *modulus) {
    self->flat = *modulus;
    self->modulus = gfb_modulus_new(modulus, 0);
    self->mul = gfb_modulus_product(&self->backend, &self->modulus);
}

/* Some root of f in GF(2)[x]/flat, both of degree above 1. Leaves `self` working in that field. */
static gfb_status find_root(gfb_arena *work, search *self, gfb_bits *root, const gfb_bits *f,
                            const gfb_bits *flat) {
    const size_t room = (self->degree + 1) * self->size;
    polynomial factor = {self->degree + 1, NULL}, pair[2];
    GFB_NEW(work, factor.at, room);
    GFB_NEW(work, pair[0].at, room);
    GFB_NEW(work, pair[1].at, room);
    GFB_NEW(work, self->spare, room);
    GFB_NEW(work, self->frobenius, self->degree);
    set_modulus(self, f);
    self->frobenius[0] = gfb_unit_bits(1);
    for (size_t i = 1; i < self->degree; i++)
        self->frobenius[i] = multiply(self, &self->frobenius[i - 1], &self->frobenius[i - 1]);
    for (size_t j = 0; j < factor.length; j++)
        factor.at[j * self->size] = (uint8_t)gfb_bit(f->word, j);

    set_modulus(self, flat);
    for (uint64_t attempt = 0; factor.length > 2; attempt++) {
        find_trace(self, &pair[0], gfb_candidate_element(attempt, (unsigned)self->degree));
        copy(self, &pair[1], &factor);
        int last = 0;
        for (; pair[!last].length; last = !last) reduce(self, &pair[last], &pair[!last]);
        if (pair[last].length > 1) copy(self, &factor, &pair[last]);
    }
    const gfb_bits normaliser = leading_inverse(self, &factor),
                   constant = coefficient(self, &factor, 0);
    *root = multiply(self, &constant, &normaliser);
    return GFB_OK;
}

static bool is_less(const gfb_bits *a, const gfb_bits *b) {
    size_t i = GFB_MAX_WORDS;
    while (i && a->word[i] == b->word[i]) i--;
    return a->word[i] < b->word[i];
}

/* The map from gf(2^m) to the ring; the optional identity if they are the same. */
static gfb_status tie_to_standard(gfb_arena *work, gfb_linear *map,
                                  const gfb_definition *definition) {
    const gfb_flat *flat = &definition->flat;
    const unsigned degree = definition->ring.m;
    const gfb_bits standard = gfb_sparse_modulus(degree);
    *map = (gfb_linear){0};
    if (degree == 1 || (!flat->from.images && gfb_bits_equal_var(&flat->modulus, &standard)))
        return GFB_OK;
    search self = {.degree = degree, .size = gfb_size_for(degree)};
    gfb_backend_fastest(&self.backend);
    gfb_bits conjugate, root = {{0}}, least = gfb_unit_bits(degree), power = {{1}};
    GFB_TRY(find_root(work, &self, &conjugate, &standard, &flat->modulus));
    for (size_t i = 0; i < degree; i++, conjugate = multiply(&self, &conjugate, &conjugate)) {
        const gfb_bits in_ring = gfb_linear_element_var(&flat->from, &conjugate);
        if (!is_less(&in_ring, &least)) continue;
        least = in_ring;
        root = conjugate;
    }
    GFB_TRY(gfb_linear_new(work, map, degree, degree));
    for (size_t i = 0; i < degree; i++, power = multiply(&self, &power, &root))
        memcpy(gfb_image(map, i), power.word, 8 * map->words);
    return gfb_linear_compose(work, map, map, &flat->from);
}

gfb_status gfb_isomorphism(gfb_arena *arena, gfb_linear *map, const gfb_definition *to,
                           const gfb_definition *from) {
    GFB_TRY(gfb_linear_identity(arena, map, from->ring.m));
    GFB_TRY(gfb_linear_compose(arena, map, map, &from->into_ring));
    if (!gfb_ring_equal(&to->ring, &from->ring)) {
        gfb_linear tie;
        GFB_TRY(tie_to_standard(arena, &tie, from));
        if (tie.images) {
            gfb_linear inverse;
            GFB_TRY(gfb_linear_invert(arena, &inverse, &tie));
            GFB_TRY(gfb_linear_compose(arena, map, map, &inverse));
        }
        GFB_TRY(tie_to_standard(arena, &tie, to));
        GFB_TRY(gfb_linear_compose(arena, map, map, &tie));
    }
    return gfb_linear_compose(arena, map, map, &to->from_ring);
}
