#include "algebra/linear.h"

gfb_status gfb_linear_new(gfb_arena *arena, gfb_linear *map, size_t inputs, size_t outputs) {
    *map = (gfb_linear){inputs, outputs, gfb_words_for(outputs), NULL};
    GFB_NEW(arena, map->images, inputs * map->words);
    return GFB_OK;
}

gfb_status gfb_linear_identity(gfb_arena *arena, gfb_linear *map, size_t bits) {
    GFB_TRY(gfb_linear_new(arena, map, bits, bits));
    for (size_t i = 0; i < bits; i++) gfb_flip_bit(gfb_image(map, i), i);
    return GFB_OK;
}

void gfb_linear_apply(const gfb_linear *map, uint64_t *out, const uint64_t *in) {
    memset(out, 0, 8 * map->words);
    for (size_t i = 0; i < map->inputs; i++)
        gfb_xor_masked(out, gfb_image(map, i), gfb_mask(gfb_bit(in, i)), map->words);
}

gfb_bits gfb_linear_element(const gfb_linear *map, const gfb_bits *element) {
    if (!map->images) return *element;
    gfb_bits image = {{0}};
    gfb_linear_apply(map, image.word, element->word);
    return image;
}

/* sum += the images of the bits of `in` below `limit`. */
static void add_images(const gfb_linear *map, uint64_t *sum, const uint64_t *in, size_t limit) {
    for (size_t word = 0; 64 * word < limit; word++) {
        uint64_t bits = in[word];
        if (limit < 64 * word + 64) bits &= gfb_last_word_mask(limit);
        for (; bits; bits &= bits - 1)
            gfb_xor_words(sum, gfb_image(map, 64 * word + (size_t)__builtin_ctzll(bits)),
                          map->words);
    }
}

void gfb_linear_add_var(const gfb_linear *map, uint64_t *sum, const uint64_t *in) {
    add_images(map, sum, in, map->inputs);
}

gfb_bits gfb_linear_element_var(const gfb_linear *map, const gfb_bits *element) {
    if (!map->images) return *element;
    gfb_bits image = {{0}};
    add_images(map, image.word, element->word, map->inputs);
    return image;
}

gfb_status gfb_linear_compose(gfb_arena *arena, gfb_linear *map, const gfb_linear *first,
                              const gfb_linear *second) {
    gfb_linear result = first->images ? *first : *second;
    if (first->images && second->images) {
        GFB_TRY(gfb_linear_new(arena, &result, first->inputs, second->outputs));
        for (size_t i = 0; i < first->inputs; i++)
            add_images(second, gfb_image(&result, i), gfb_image(first, i),
                       gfb_min(first->outputs, second->inputs));
    } else if (result.images) {
        GFB_NEED(result.images =
                     gfb_arena_copy(arena, result.images, 8 * result.inputs * result.words));
    }
    *map = result;
    return GFB_OK;
}

gfb_status gfb_solver_new(gfb_arena *arena, gfb_solver *solver, size_t inputs, size_t outputs) {
    size_t from_words = gfb_words_for(inputs), row_words = from_words + gfb_words_for(outputs);
    *solver = (gfb_solver){inputs, outputs, 0, from_words, row_words, NULL, NULL};
    GFB_NEW(arena, solver->rows, (inputs + 1) * row_words);
    solver->rest = solver->rows + inputs * row_words;
    return GFB_OK;
}

void gfb_solver_reset(gfb_solver *solver) {
    memset(solver->rows, 0, 8 * solver->inputs * solver->row_words);
    solver->rank = 0;
}

/* A row holds `to` and then `from`, so that the words above a pivot need not be touched. */
const uint64_t *gfb_solver_add(gfb_solver *solver, const uint64_t *from, const uint64_t *to) {
    size_t to_words = solver->row_words - solver->from_words, live = solver->from_words;
    uint64_t *rest = solver->rest;
    memcpy(rest, to, 8 * to_words);
    memcpy(rest + to_words, from, 8 * solver->from_words);
    for (int top; (top = gfb_top_bit_var(rest + to_words, live)) >= 0;) {
        uint64_t *row = solver->rows + (size_t)top * solver->row_words;
        live = (size_t)top / 64 + 1;
        if (!row[to_words + live - 1]) {
            memcpy(row, rest, 8 * solver->row_words);
            solver->rank++;
            return NULL;
        }
        gfb_xor_words(rest, row, to_words + live);
    }
    return rest;
}

gfb_status gfb_solver_finish(gfb_arena *arena, gfb_linear *map, const gfb_solver *solver) {
    GFB_TRY(gfb_linear_new(arena, map, solver->inputs, solver->outputs));
    for (size_t i = 0; i < solver->inputs; i++) {
        const uint64_t *row = solver->rows + i * solver->row_words;
        memcpy(gfb_image(map, i), row, 8 * map->words);
        add_images(map, gfb_image(map, i), row + map->words, i);
    }
    return GFB_OK;
}

static gfb_status invert(gfb_arena *arena, gfb_arena *work, gfb_linear *inverse,
                         const gfb_linear *map) {
    gfb_solver solver;
    gfb_linear units;
    GFB_TRY(gfb_solver_new(work, &solver, map->outputs, map->inputs));
    GFB_TRY(gfb_linear_identity(work, &units, map->inputs));
    for (size_t i = 0; i < map->inputs; i++)
        gfb_solver_add(&solver, gfb_image(map, i), gfb_image(&units, i));
    return gfb_solver_finish(arena, inverse, &solver);
}

gfb_status gfb_linear_invert(gfb_arena *arena, gfb_linear *inverse, const gfb_linear *map) {
    gfb_arena work = {0};
    gfb_status status = invert(arena, &work, inverse, map);
    gfb_arena_free(&work);
    return status;
}
