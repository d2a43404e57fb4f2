#include "matrix/batch.h"

enum { DOT_RUN_BYTES = 8192 };

static bool is_dots(const gfb_batch *batch) {
    return batch->first.rows == 1 && batch->first.cols == 1;
}

bool gfb_suits_side_by_side(const gfb_batch *batch) {
    const gfb_product *shape = &batch->first;
    const double terms = (double)shape->rows * (double)shape->inner * (double)shape->cols;
    const size_t size = shape->arithmetic->size;
    if (is_dots(batch)) return batch->count > 1 && terms * (double)size <= 256;
    return batch->count >= 8 && (terms <= 8 || terms * (double)size <= 2048);
}

/* How many go side by side. */
static size_t width_of(const gfb_batch *batch) {
    const size_t size = batch->first.arithmetic->size;
    if (is_dots(batch)) return gfb_min(batch->count, DOT_RUN_BYTES / (batch->first.inner * size));
    return gfb_min(size <= 2    ? 512
                   : size <= 16 ? 128
                                : 32,
                   gfb_round_up(batch->count, size == 1 ? GFB_BLOCK : 8));
}

/* For a block of matrices of bytes, each padded as an element would be. */
static size_t block_bytes(size_t entries) {
    return GFB_BLOCK * gfb_size_for(8 * entries);
}

size_t gfb_side_by_side_scratch(const gfb_batch *batch) {
    const gfb_product *shape = &batch->first;
    const size_t lane = gfb_round_up(width_of(batch) * shape->arithmetic->size, 64);
    const size_t a = shape->rows * shape->inner, b = shape->inner * shape->cols,
                 c = shape->rows * shape->cols;
    if (is_dots(batch)) return (3 * shape->inner + 2) * lane;
    return (a + b + c + 1) * lane +
           (shape->arithmetic->size == 1 ? 2 * block_bytes(gfb_max(gfb_max(a, b), c)) : 0);
}

/* Vectors that lie end to end are used where they are. One that repeats is copied only once. */
static const uint8_t *gather(uint8_t *room, gfb_view from, size_t step, size_t bytes, size_t count,
                             bool first) {
    if (step == bytes) return gfb_entry(from, 0, 0);
    if (step || first) gfb_copy_strided(room, bytes, gfb_entry(from, 0, 0), step, bytes, count);
    return room;
}

/* Adding the array to itself, shifted by 1, 2, 4, ..., leaves sums of 2, 4, 8, ... neighbours. A
 * length that is no power of two takes one such sum for each of its bits. */
static gfb_floor run_dots(const gfb_batch *batch, uint8_t *scratch) {
    const gfb_arithmetic *arithmetic = batch->first.arithmetic;
    const size_t size = arithmetic->size, bytes = batch->first.inner * size,
                 width = width_of(batch);
    const size_t lane = gfb_round_up(width * size, 64), room = batch->first.inner * lane;
    uint8_t *terms = scratch + 2 * room, *totals = terms + room, *spare = totals + lane;
    gfb_floor floor = gfb_floor_here(GFB_HELPER_STACK);
    for (size_t done = 0; done < batch->count; done += width) {
        const size_t count = gfb_min(width, batch->count - done);
        const gfb_product at = gfb_batch_item(batch, done);
        gfb_lower(&floor, gfb_run(&arithmetic->mul, terms,
                                  gather(scratch, at.a, batch->a_step, bytes, count, !done),
                                  gather(scratch + room, at.b, batch->b_step, bytes, count, !done),
                                  count * at.inner, NULL));
        for (size_t run = size, taken = 0, left = at.inner; left; run *= 2, left /= 2) {
            if (left % 2) {
                gfb_copy_strided(taken ? spare : totals, size, terms + taken, bytes, size, count);
                if (taken)
                    arithmetic->backend->add(totals, totals, spare, count * size, UINT64_MAX);
                taken += run;
            }
            if (left > 1)
                arithmetic->backend->add(terms, terms, terms + run, count * bytes - run,
                                         UINT64_MAX);
        }
        gfb_write_row(arithmetic, gfb_view_at(gfb_entry(at.c, 0, 0), 0, batch->c_step), totals,
                      count, at.adding, spare);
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

/* Bytes go a block at a time, through the kernels that make planes. Matrices that are not as long
 * as some element are read with what follows them, so the last few go a byte at a time. */
static size_t move_blocks(const mover *self, stack matrices, bool back, bool last) {
    const size_t padded = gfb_size_for(8 * matrices.entries);
    const bool fitting = matrices.step == padded && matrices.entries == padded;
    uint8_t *planes = self->spare, *copies = planes + GFB_BLOCK * padded;
    if (self->size > 1 || padded > GFB_MAX_ELEMENT_SIZE || matrices.step != matrices.entries)
        return 0;
    size_t done = 0;
    for (; done + GFB_BLOCK + (!fitting && last) <= self->count; done += GFB_BLOCK) {
        uint8_t *first = matrices.start + done * matrices.step, *block = fitting ? first : copies;
        if (back) {
            gfb_copy_strided(planes, GFB_BLOCK, matrices.lanes + done, self->lane, GFB_BLOCK,
                             matrices.entries);
            self->backend->join(block, planes, padded, NULL);
            if (!fitting) gfb_copy_strided(first, matrices.step, block, padded, padded, GFB_BLOCK);
            continue;
        }
        if (!fitting) gfb_copy_strided(block, padded, first, matrices.step, padded, GFB_BLOCK);
        self->backend->split(planes, block, padded);
        gfb_copy_strided(matrices.lanes + done, self->lane, planes, GFB_BLOCK, GFB_BLOCK,
                         matrices.entries);
    }
    return done;
}

/* `last` says that no matrix follows these. */
static void move(mover self, stack matrices, bool back, bool last) {
    const size_t done = move_blocks(&self, matrices, back, last), left = self.count - done;
    for (size_t e = 0; left && e < matrices.entries; e++) {
        uint8_t *entry = matrices.start + done * matrices.step + e * self.size;
        uint8_t *lane = matrices.lanes + e * self.lane + done * self.size;
        if (back)
            gfb_copy_strided(entry, matrices.step, lane, self.size, self.size, left);
        else
            gfb_copy_strided(lane, self.size, entry, matrices.step, self.size, left);
    }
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
    if (is_dots(batch)) return run_dots(batch, scratch);
    const gfb_arithmetic *arithmetic = batch->first.arithmetic;
    const size_t width = width_of(batch), lane = gfb_round_up(width * arithmetic->size, 64);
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
