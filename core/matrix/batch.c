#include "matrix/batch.h"

enum {
    DOT_RUN_BYTES = 8192,
    SPILL = 64,  /* room for gather() to write past its end */
    FEW_ROWS = 8 /* of one entry each, which go as dot products */
};

/* Each row of A meets one vector. Very short rows do better as matrices, bar a few of one entry. */
static bool is_dots(const gfb_batch *batch) {
    const gfb_product *shape = &batch->first;
    return shape->cols == 1 && (shape->rows == 1 || shape->inner * shape->arithmetic->size >= 16 ||
                                (shape->inner == 1 && shape->rows <= FEW_ROWS));
}

/* Whether a call for each dot product would cost more than the product. */
static bool is_short(const gfb_product *shape) {
    const size_t size = shape->arithmetic->size;
    return shape->inner <= 384 / size && shape->rows <= DOT_RUN_BYTES / (shape->inner * size);
}

gfb_batch gfb_batch_upright(const gfb_batch *batch) {
    const gfb_product *shape = &batch->first;
    if (shape->rows != 1 || shape->inner != 1 || shape->cols > FEW_ROWS) return *batch;
    return (gfb_batch){gfb_product_transposed(shape), batch->count, batch->c_step,
                       .a_step = batch->b_step, .b_step = batch->a_step};
}

bool gfb_suits_side_by_side(const gfb_batch *batch) {
    const gfb_product *shape = &batch->first;
    const double terms = (double)shape->rows * (double)shape->inner * (double)shape->cols;
    if (is_dots(batch)) return shape->rows == 1 || is_short(shape);
    return batch->count >= 8 && (terms <= 8 || terms * (double)shape->arithmetic->size <= 2048);
}

/* How many go side by side. */
static size_t width_of(const gfb_batch *batch) {
    const gfb_product *shape = &batch->first;
    const size_t size = shape->arithmetic->size;
    if (is_dots(batch))
        return gfb_min(batch->count, DOT_RUN_BYTES / (shape->rows * shape->inner * size));
    return gfb_min(size <= 2    ? 512
                   : size <= 16 ? 128
                                : 32,
                   gfb_round_up(batch->count, size <= 2 ? GFB_BLOCK : 8));
}

/* An odd number of cache lines, so that the entries of one matrix do not compete for a set. */
static size_t lane_of(const gfb_batch *batch) {
    return gfb_round_up(width_of(batch) * batch->first.arithmetic->size, 64) | 64;
}

size_t gfb_side_by_side_scratch(const gfb_batch *batch) {
    const gfb_product *shape = &batch->first;
    const size_t size = shape->arithmetic->size;
    if (is_dots(batch))
        return is_short(shape) ? (size_t)5 * DOT_RUN_BYTES + (size_t)2 * SPILL : size;
    const size_t a = shape->rows * shape->inner, b = shape->inner * shape->cols,
                 c = shape->rows * shape->cols;
    const size_t block = GFB_BLOCK * gfb_size_for(8 * size * gfb_max(gfb_max(a, b), c));
    return (a + b + c + 1) * lane_of(batch) + (size <= 2 ? 2 * block : 0);
}

static gfb_floor run_long_dots(const gfb_batch *batch, uint8_t *sum) {
    const gfb_product *first = &batch->first;
    const size_t size = first->arithmetic->size;
    const uint8_t *x = gfb_entry(first->a, 0, 0), *y = gfb_entry(first->b, 0, 0);
    gfb_floor floor = gfb_floor_here(GFB_HELPER_STACK);
    for (size_t i = 0; i < batch->count; i++) {
        gfb_lower(&floor,
                  gfb_run(&first->arithmetic->sum, memset(sum, 0, size), x + i * batch->a_step,
                          y + i * batch->b_step, first->inner, NULL));
        gfb_write_row(first->arithmetic,
                      gfb_view_at(gfb_entry(first->c, 0, 0) + i * batch->c_step, 0, size), sum, 1,
                      first->adding, NULL);
    }
    return floor;
}

/* `copies` of each of `count` operands, end to end. They are used where they are if they lie so,
 * and one that repeats is copied only for the first run. */
static const uint8_t *gather(uint8_t *room, gfb_view from, size_t step, size_t bytes, size_t copies,
                             size_t count, bool first) {
    const uint8_t *start = gfb_entry(from, 0, 0);
    if (step == bytes && copies == 1) return start;
    if (!step && !first) return room;
    if (bytes == 1 && copies <= 8) {
#pragma GCC unroll 4
        for (size_t i = 0; i < count; i++)
            gfb_store_word(room + i * copies, start[i * step] * (UINT64_MAX / 255), 8);
        return room;
    }
    for (size_t i = 0; copies <= count && i < copies; i++)
        gfb_copy_strided(room + i * bytes, copies * bytes, start, step, bytes, count);
    for (size_t i = 0; copies > count && i < count; i++)
        gfb_copy_strided(room + i * copies * bytes, bytes, start + i * step, 0, bytes, copies);
    return room;
}

/* The sum of each `length` terms. Adding the array to itself, shifted by 1, 2, 4, ..., leaves sums
 * of 2, 4, 8, ... neighbours, and the length takes one such sum for each of its bits. */
static void add_neighbours(const gfb_arithmetic *arithmetic, uint8_t *totals, uint8_t *terms,
                           size_t length, size_t count, uint8_t *spare) {
    const size_t size = arithmetic->size, bytes = length * size;
    for (size_t run = size, taken = 0; length; run *= 2, length /= 2) {
        if (length % 2) {
            gfb_copy_strided(taken ? spare : totals, size, terms + taken, bytes, size, count);
            if (taken) arithmetic->backend->add(totals, totals, spare, count * size, UINT64_MAX);
            taken += run;
        }
        if (length > 1)
            arithmetic->backend->add(terms, terms, terms + run, count * bytes - run, UINT64_MAX);
    }
}

static gfb_floor run_short_dots(const gfb_batch *batch, uint8_t *scratch) {
    const gfb_arithmetic *arithmetic = batch->first.arithmetic;
    const size_t size = arithmetic->size, bytes = batch->first.inner * size,
                 rows = batch->first.rows;
    uint8_t *vectors = scratch + DOT_RUN_BYTES + SPILL, *terms = vectors + DOT_RUN_BYTES + SPILL;
    uint8_t *spare = terms + DOT_RUN_BYTES, *totals = bytes == size ? terms : spare + DOT_RUN_BYTES;
    gfb_floor floor = gfb_floor_here(GFB_HELPER_STACK);
    for (size_t done = 0, width = width_of(batch); done < batch->count; done += width) {
        const size_t count = gfb_min(width, batch->count - done);
        const gfb_product at = gfb_batch_item(batch, done);
        gfb_lower(&floor,
                  gfb_run(&arithmetic->mul, terms,
                          gather(scratch, at.a, batch->a_step, rows * bytes, 1, count, !done),
                          gather(vectors, at.b, batch->b_step, bytes, rows, count, !done),
                          count * rows * at.inner, NULL));
        if (totals != terms)
            add_neighbours(arithmetic, totals, terms, at.inner, count * rows, spare);
        /* The results are one row of C's entries, unless there are gaps between vectors. */
        const size_t run = rows == 1 || batch->c_step == rows * size ? count * rows : rows;
        for (size_t i = 0; i < count * rows / run; i++)
            gfb_write_row(arithmetic,
                          gfb_view_at(gfb_entry(at.c, 0, 0) + i * batch->c_step, 0,
                                      rows == 1 ? batch->c_step : size),
                          totals + i * run * size, run, at.adding, spare);
    }
    return floor;
}

/* Some matrices in the caller's memory, and the same with a row of `lane` bytes for each entry. */
typedef struct stack {
    uint8_t *start, *lanes;
    size_t step, entries;
} stack;

typedef struct mover {
    const gfb_backend *backend;
    size_t size, lane, count;
    uint8_t *spare;
} mover;

/* Short elements go a block at a time, through the kernels that make planes. Matrices that are not
 * as long as some element are moved with what follows them, which the last of all lacks. */
static size_t move_blocks(const mover *self, stack matrices, bool back, bool last) {
    const size_t size = self->size, bytes = matrices.entries * size,
                 padded = gfb_size_for(8 * bytes);
    uint8_t *planes = self->spare, *copies = planes + GFB_BLOCK * padded;
    if (size > 2 || matrices.step != bytes || matrices.entries == 1) return 0;
    size_t done = 0;
    for (; done + GFB_BLOCK + (padded > bytes && last) <= self->count; done += GFB_BLOCK) {
        uint8_t *first = matrices.start + done * bytes, *block = padded > bytes ? copies : first;
        if (!back && block != first)
            gfb_copy_strided(block, padded, first, bytes, padded, GFB_BLOCK);
        if (!back) self->backend->split(planes, block, padded);
        for (size_t e = 0; e < matrices.entries; e++) {
            uint8_t *lane = matrices.lanes + e * self->lane + done * size;
            uint8_t *plane = planes + e * size * GFB_BLOCK;
            if (size == 1)
                memcpy(back ? plane : lane, back ? lane : plane, GFB_BLOCK);
            else if (back)
                self->backend->split(plane, lane, size);
            else
                self->backend->join(lane, plane, size, NULL);
        }
        if (back) self->backend->join(block, planes, padded, NULL);
        if (back && block != first)
            gfb_copy_strided(first, bytes, block, padded, padded, GFB_BLOCK);
    }
    return done;
}

static void move_elements(uint8_t *entry, size_t entry_step, uint8_t *lane, size_t lane_step,
                          size_t size, size_t count, bool back) {
    if (back)
        gfb_copy_strided(entry, entry_step, lane, lane_step, size, count);
    else
        gfb_copy_strided(lane, lane_step, entry, entry_step, size, count);
}

/* `last` says that no matrix follows these. Small matrices go an entry at a time. In larger ones,
 * the same entry of each may compete for one set of the cache, so they go a matrix at a time. */
static void move(mover self, stack matrices, bool back, bool last) {
    const size_t done = move_blocks(&self, matrices, back, last), left = self.count - done,
                 size = self.size;
    if (!left) return;
    uint8_t *start = matrices.start + done * matrices.step, *lanes = matrices.lanes + done * size;
    if (matrices.entries * size < 128)
        for (size_t e = 0; e < matrices.entries; e++)
            move_elements(start + e * size, matrices.step, lanes + e * self.lane, size, size, left,
                          back);
    else
        for (size_t i = 0; i < left; i++)
            move_elements(start + i * matrices.step, size, lanes + i * size, self.lane, size,
                          matrices.entries, back);
}

static gfb_floor multiply_lanes(const gfb_product *shape, uint8_t *a, size_t lane, size_t count) {
    const gfb_arithmetic *arithmetic = shape->arithmetic;
    uint8_t *b = a + shape->rows * shape->inner * lane, *c = b + shape->inner * shape->cols * lane;
    uint8_t *term = c + shape->rows * shape->cols * lane;
    gfb_floor floor = gfb_floor_here(GFB_HELPER_STACK);
    for (size_t i = 0; i < shape->rows; i++)
        for (size_t j = 0; j < shape->cols; j++, c += lane)
            for (size_t k = 0; k < shape->inner; k++) {
                const bool adding = k || shape->adding;
                gfb_lower(&floor, gfb_run(&arithmetic->mul, adding ? term : c,
                                          a + (i * shape->inner + k) * lane,
                                          b + (k * shape->cols + j) * lane, count, NULL));
                if (adding) gfb_add_arrays(arithmetic->add.context, c, c, term, count, NULL);
            }
    return floor;
}

gfb_floor gfb_side_by_side(const gfb_batch *batch, uint8_t *scratch) {
    if (is_dots(batch))
        return (is_short(&batch->first) ? run_short_dots : run_long_dots)(batch, scratch);
    const gfb_arithmetic *arithmetic = batch->first.arithmetic;
    const size_t width = width_of(batch), lane = lane_of(batch);
    gfb_floor floor = gfb_floor_here(GFB_BLOCK_FRAMES);
    for (size_t done = 0; done < batch->count; done += width) {
        const gfb_product at = gfb_batch_item(batch, done);
        const stack a = {gfb_entry(at.a, 0, 0), scratch, batch->a_step, at.rows * at.inner};
        const stack b = {gfb_entry(at.b, 0, 0), a.lanes + a.entries * lane, batch->b_step,
                         at.inner * at.cols};
        const stack c = {gfb_entry(at.c, 0, 0), b.lanes + b.entries * lane, batch->c_step,
                         at.rows * at.cols};
        const mover how = {arithmetic->backend, arithmetic->size, lane,
                           gfb_min(width, batch->count - done), c.lanes + (c.entries + 1) * lane};
        /* Going back, a padded copy would spill into the next C, which matters if that is added to.
         */
        const bool last = done + width >= batch->count;
        if (a.step || !done) move(how, a, false, last);
        if (b.step || !done) move(how, b, false, last);
        if (at.adding) move(how, c, false, last);
        gfb_lower(&floor, multiply_lanes(&at, scratch, lane, how.count));
        move(how, c, true, last || at.adding);
    }
    return floor;
}
