/* Operations that are chains of products, sums and linear maps. */
#include "launch.h"

/* Up to `count` elements, of which `arrays` fit in a chain's scratch. */
static size_t run_within(const gfb_launcher *self, size_t count, size_t arrays) {
    return gfb_min(count, gfb_power_within(self->device->scratch_limit / 8 / arrays / self->size));
}

/* A bit-sliced kernel needs each array to be aligned. */
static size_t room_for(const gfb_launcher *self, size_t count) {
    return gfb_round_up(count * self->size, 16);
}

static gfb_status multiply(const gfb_launcher *self, gfb_address z, gfb_address x, gfb_address y,
                           size_t count) {
    return gfb_launch_products(self, z, x, gfb_along(self, y), count, false);
}

static gfb_status apply(const gfb_launcher *self, size_t map, gfb_address z, gfb_address x,
                        size_t count) {
    const bool converting = map == GFB_MAP_CONVERSION;
    const size_t words = gfb_divide_up(self->size, 4);
    gfb_kernel_arguments in =
        self->device->tables[converting ? GFB_TABLES_CONVERSION : GFB_TABLES_POWERS];
    in.decode += converting ? 0 : 128 * words * words * (map - GFB_MAP_SQUARE_ROOT);
    in.z = z, in.x = x, in.count = count;
    return GFB_RUN(self, GFB_MODULE_BASICS, "map", gfb_blocks_for(self, count), in);
}

gfb_status gfb_launch_map(const gfb_launcher *self, const gfb_device_call *call) {
    return apply(self, call->map, gfb_address_of(call->z), gfb_address_of(call->x), call->x.cols);
}

/* Itoh and Tsujii's chain. z is x^(2^k - 1), where k is the leading bits of m - 1. */
static gfb_status invert(const gfb_launcher *self, gfb_address z, gfb_address x, gfb_address spare,
                         size_t count) {
    const unsigned last = gfb_last_power(self->device);
    GFB_TRY(gfb_copy_elements(self, z, x, count, false));
    for (size_t bit = (size_t)gfb_degree_var(last), map = GFB_MAP_SQUARE; bit--; map++) {
        GFB_TRY(apply(self, map, spare, z, count));
        GFB_TRY(multiply(self, z, z, spare, count));
        if (!(last >> bit & 1)) continue;
        GFB_TRY(apply(self, GFB_MAP_SQUARE, spare, z, count));
        GFB_TRY(multiply(self, z, spare, x, count));
    }
    return apply(self, GFB_MAP_SQUARE, z, z, count);
}

gfb_status gfb_launch_div(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t count = call->x.cols, run = run_within(self, count, 2);
    gfb_address inverses = 0;
    GFB_TRY(gfb_scratch(self, &inverses, GFB_FOR_CHAINS, 2 * room_for(self, run)));
    for (size_t done = 0; done < count; done += run) {
        const size_t length = gfb_min(run, count - done), at = done * self->size;
        const gfb_address z = gfb_address_of(call->z) + at;
        GFB_TRY(invert(self, inverses, gfb_address_of(call->x) + at, inverses + room_for(self, run),
                       length));
        GFB_TRY(call->y.rows ? multiply(self, z, inverses, gfb_address_of(call->y) + at, length)
                             : gfb_copy_elements(self, z, inverses, length, false));
    }
    return GFB_OK;
}

/* The exponent is secret, so each bit multiplies: by 1 + (x + 1) under a mask. */
gfb_status gfb_launch_pow(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t count = call->x.cols, run = run_within(self, count, 2);
    const gfb_kernel_walk one = {.start = self->device->tables[GFB_TABLES_POWERS].table};
    gfb_address changes = 0;
    GFB_TRY(gfb_scratch(self, &changes, GFB_FOR_CHAINS, 2 * room_for(self, run)));
    const gfb_address factors = changes + room_for(self, run);
    for (size_t done = 0; done < count; done += run) {
        const gfb_address z = gfb_address_of(call->z) + done * self->size;
        gfb_strided job = {gfb_along(self, changes),
                           gfb_along(self, gfb_address_of(call->x) + done * self->size),
                           one,
                           1,
                           gfb_min(run, count - done),
                           .terms = 1};
        GFB_TRY(gfb_run_sums(self, &job));
        job.z.start = z, job.x.start = changes, job.cleared = UINT32_MAX;
        GFB_TRY(gfb_run_sums(self, &job));
        job.z.start = factors;
        for (size_t bit = 8 * call->exponent_size; bit--;) {
            job.cleared = (uint32_t)(call->exponent[bit / 8] >> bit % 8 & 1) - 1;
            GFB_TRY(gfb_run_sums(self, &job));
            GFB_TRY(multiply(self, z, z, z, job.cols));
            GFB_TRY(multiply(self, z, z, factors, job.cols));
        }
    }
    return GFB_OK;
}

/* Horner's rule on rows of 2^levels elements, the first of which is padded in front. Then the first
 * half of the row, times a power of the key, is added to the second, until one element is left. */
gfb_status gfb_launch_horner(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t size = self->size, count = call->x.cols;
    const gfb_address state = gfb_address_of(call->z), x = gfb_address_of(call->x);
    if (!count) return gfb_copy_elements(self, state, 0, 1, true); /* it clears the spare bits */
    const size_t width = gfb_power_within(run_within(self, 2 * count - 1, 2)),
                 levels = (size_t)gfb_degree_var(width), first = (count - 1) % width + 1;
    gfb_address row = 0;
    GFB_TRY(gfb_scratch(self, &row, GFB_FOR_CHAINS, (2 * width + levels + 1) * size));
    const gfb_address powers = row + 2 * width * size; /* key^(2^i) */
    gfb_address next = row + width * size;
    GFB_TRY(gfb_copy_elements(self, powers, gfb_address_of(call->y), 1, false));
    for (gfb_address power = powers; power < powers + levels * size; power += size)
        GFB_TRY(multiply(self, power + size, power, power, 1));
    GFB_TRY(gfb_copy_elements(self, row, 0, width - first, false));
    GFB_TRY(gfb_copy_elements(self, next - first * size, x, first, false));
    GFB_TRY(gfb_copy_elements(self, next - first * size, state, 1, true));
    for (size_t done = first; done < count; done += width) {
        const gfb_address old = row;
        row = next, next = old;
        GFB_TRY(gfb_copy_elements(self, row, x + done * size, width, false));
        GFB_TRY(gfb_launch_products(
            self, row, old, (gfb_kernel_walk){.start = powers + levels * size}, width, true));
    }
    for (size_t level = levels; level--; row += size << level)
        GFB_TRY(gfb_launch_products(self, row + (size << level), row,
                                    (gfb_kernel_walk){.start = powers + level * size},
                                    (size_t)1 << level, true));
    return multiply(self, state, row, powers, 1);
}

/* In each block, the upper rows u and lower rows v become u + t·v and that plus v; or the reverse.
 */
static gfb_status butterflies(const gfb_launcher *self, const gfb_device_call *call, unsigned layer,
                              gfb_kernel_arguments twiddles) {
    const uint64_t pitch = call->z.stride * self->size, half = pitch << layer;
    const gfb_kernel_walk u = {gfb_address_of(call->z) + 2 * half * twiddles.first, half, pitch,
                               self->size, 0};
    gfb_kernel_walk v = u;
    v.start += half;
    const size_t rows = (size_t)twiddles.count << layer;
    const gfb_strided sums = {v, u, {0}, rows, call->z.cols, 1, layer, .adding = true},
                      products = {u,
                                  v,
                                  {.start = twiddles.z, .block = self->size},
                                  rows,
                                  call->z.cols,
                                  1,
                                  layer,
                                  .adding = true};
    GFB_TRY(
        GFB_RUN(self, GFB_MODULE_BASICS, "span", gfb_blocks_for(self, twiddles.count), twiddles));
    if (call->inverse) GFB_TRY(gfb_run_sums(self, &sums));
    GFB_TRY(gfb_run_products(self, &products));
    return call->inverse ? GFB_OK : gfb_run_sums(self, &sums);
}

gfb_status gfb_launch_fft(const gfb_launcher *self, const gfb_device_call *call) {
    const size_t size = self->size, rows = call->z.rows, layers = (size_t)gfb_degree_var(rows);
    const size_t run = run_within(self, rows / 2, 1), steps = room_for(self, layers * layers);
    gfb_kernel_arguments twiddles = gfb_no_tables(self->device);
    gfb_address scratch = 0;
    GFB_TRY(gfb_scratch(self, &scratch, GFB_FOR_CHAINS, steps + run * size));
    GFB_TRY(gfb_send(self, scratch, call->steps, layers * layers * size));
    if (call->z.start != call->x.start || !layers)
        GFB_TRY(gfb_copy_matrix(self, call->z, call->x, false));
    for (size_t done = 0; done < layers; done++) {
        const size_t layer = call->inverse ? done : layers - 1 - done, blocks = rows / 2 >> layer;
        twiddles.x = scratch + layer * layers * size, twiddles.z = scratch + steps;
        twiddles.count = gfb_min(run, blocks);
        for (twiddles.first = 0; twiddles.first < blocks; twiddles.first += twiddles.count)
            GFB_TRY(butterflies(self, call, (unsigned)layer, twiddles));
    }
    return GFB_OK;
}
