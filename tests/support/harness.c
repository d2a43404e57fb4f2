#include "harness.h"

#include <inttypes.h>
#include <sys/mman.h>
#include <unistd.h>

#include "galois_trap.h"
#include "support/random.h"

enum { GUARD_BYTE = 0xa5, GUARD_SIZE = 256 };

const char *backend = "auto";
bool sampling, emulating;

static gfb_rng rng = {1, 0};

static bool can_open(void) {
    gfb_field *field = NULL;
    const gfb_options options = {sizeof options, backend, NULL, 1};
    const bool opened = gfb_field_open(&field, "aes", &options) == GFB_OK;
    gfb_field_close(field);
    return opened;
}

void start_tests(int argc, char **argv) {
    const char *seed = getenv("GFB_TEST_SEED");
    if (seed) rng.seed = strtoull(seed, NULL, 0);
    if (argc > 1) backend = argv[1];
    unsetenv("GFB_BACKEND");
    unsetenv("GFB_METHOD");
    unsetenv("GFB_THREADS");
    emulating = !can_open() && strcmp(backend, "cuda") != 0 && galois_trap_needed();
    sampling = emulating || getenv("GFB_TEST_SAMPLE");
    restore_emulation();
    if (!can_open()) {
        printf("Skipped: %s\n", gfb_last_error());
        exit(SKIPPED);
    }
    printf("Back end %s%s, seed %" PRIu64 "\n", backend,
           emulating ? " (the instructions that this CPU lacks are emulated)" : "", rng.seed);
#ifdef GFB_PORTABLE_KERNELS
    printf("Instructions beyond AVX2 are emulated by SIMDe, from the kernels' source.\n");
#endif
}

void restore_emulation(void) {
    if (emulating) galois_trap_enable();
}

void fail_at(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_refusal(gfb_status got, gfb_status expected, const char *words, const char *file,
                   int line) {
    if (got != expected || !strstr(gfb_last_error(), words))
        fail_at(file, line, "expected status %d and \"%s\"; got %d and \"%s\"", expected, words,
                got, gfb_last_error());
}

gfb_field *open_threaded(const char *spec, const char *method, unsigned threads) {
    gfb_field *field = NULL;
    const gfb_options options = {sizeof options, backend, method, threads};
    if (gfb_field_open(&field, spec, &options) != GFB_OK)
        FAIL("%.200s: %s", spec, gfb_last_error());
    return field;
}

gfb_field *open_field(const char *spec, const char *method) {
    return open_threaded(spec, method, 1);
}

static bool has_plan(unsigned degree) {
    unsigned most = degree % 8 == 0 ? 1024 : degree % 4 == 0 ? 512 : degree % 2 == 0 ? 256 : 128;
    return degree <= most;
}

gfb_field *open_if_served(const char *spec, const char *method) {
    gfb_field *field = open_field(spec, "direct");
    const bool served =
        has_plan(gfb_field_describe(field)->degree) || strcmp(method, "chudnovsky") != 0;
    gfb_field_close(field);
    if (served) return open_field(spec, method);
    const gfb_options options = {sizeof options, backend, method, 1};
    assert_refused(gfb_field_open(&field, spec, &options), GFB_ERR_UNSUPPORTED, "has no plan");
    return NULL;
}

gfb_field *open_judge(const char *spec) {
    const char *tested = backend;
    if (emulating || strcmp(backend, "cuda") == 0)
        backend = gfb_available_backend(emulating && gfb_available_backend(1));
    gfb_field *field = open_field(spec, "direct");
    backend = tested;
    return field;
}

uint64_t random_word(void) {
    return gfb_rng_next(&rng);
}

size_t random_below(size_t bound) {
    return (size_t)(random_word() % bound);
}

uint8_t *new_bytes(size_t size) {
    uint8_t *bytes = calloc(size + !size, 1);
    if (!bytes) FAIL("out of memory");
    return bytes;
}

static void set_bits(uint8_t *element, size_t first, size_t end, bool value) {
    for (size_t bit = first; bit < end; bit++)
        element[bit / 8] =
            (uint8_t)((element[bit / 8] & ~(1U << bit % 8)) | (unsigned)value << bit % 8);
}

uint8_t *new_operands(const gfb_field *field, size_t count, bool dirty) {
    const gfb_field_info *info = gfb_field_describe(field);
    const size_t size = info->element_size, degree = info->degree;
    uint8_t *operands = new_bytes(count * size);
    for (uint8_t *element = operands; element < operands + count * size; element += size) {
        const size_t kind = random_below(16), bit = random_below(degree);
        for (size_t i = 0; i < size; i++) element[i] = (uint8_t)random_word();
        if (kind < 4) set_bits(element, 0, degree, kind == 3);
        if (kind == 1) set_bits(element, bit, bit + 1, true);
        if (kind == 2) set_bits(element, bit, bit + 1 + random_below(degree - bit), true);
        if (kind == 4) memcpy(element, info->one, size);
        if (!dirty) set_bits(element, degree, 8 * size, false);
    }
    return operands;
}

uint8_t *new_uniform(const gfb_field *field, size_t count) {
    uint8_t *elements = new_bytes(count * gfb_element_size(field));
    for (size_t i = 0; i < count * gfb_element_size(field); i++)
        elements[i] = (uint8_t)random_word();
    return elements;
}

uint8_t *new_copies(const gfb_field *field, const void *element, size_t count) {
    const size_t size = gfb_element_size(field);
    uint8_t *copies = new_bytes(count * size);
    for (size_t i = 0; i < count; i++) memcpy(copies + i * size, element, size);
    return copies;
}

void add_reference(const gfb_field *field, uint8_t *z, const uint8_t *x, size_t count) {
    const size_t size = gfb_element_size(field);
    for (size_t at = 0; at < count * size; at++) z[at] ^= x[at];
    for (size_t i = 0; i < count; i++)
        set_bits(z + i * size, gfb_field_describe(field)->degree, 8 * size, false);
}

uint8_t *new_products(const gfb_field *field, const void *x, const void *y, size_t count) {
    uint8_t *products = new_bytes(count * gfb_element_size(field));
    assert_ok(gfb_mul_reference(field, products, x, y, count));
    return products;
}

size_t read_hex(uint8_t *bytes, const char *digits) {
    const size_t count = strlen(digits) / 2;
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)strtoul((const char[]){digits[2 * i], digits[2 * i + 1], 0}, NULL, 16);
    return count;
}

void check_elements(const gfb_field *field, const void *got, const void *expected, size_t count,
                    const char *file, int line) {
    const gfb_field_info *info = gfb_field_describe(field);
    const uint8_t *ours = got, *theirs = expected;
    for (size_t at = 0; at < count * info->element_size; at++)
        if (ours[at] != theirs[at])
            fail_at(file, line,
                    "%.200s (%s, %s): element %zu of %zu has %02x at byte %zu, not %02x",
                    info->name, info->backend, info->method, at / info->element_size, count,
                    ours[at], at % info->element_size, theirs[at]);
}

guarded guard(const void *contents, size_t size, size_t misalignment) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    const size_t usable = (size + (size_t)3 * GUARD_SIZE + page) / page * page;
    guarded array = {.size = size, .mapped = usable + page};
    array.mapping =
        mmap(NULL, array.mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (array.mapping == MAP_FAILED) FAIL("out of memory");
    assert_int_equal(mprotect(array.mapping + usable, page, PROT_NONE), 0);
    memset(array.mapping, GUARD_BYTE, usable);
    array.bytes = array.mapping + (misalignment ? GUARD_SIZE + misalignment % 64 : usable - size);
    if (contents) memcpy(array.bytes, contents, size);
    return array;
}

void release(guarded array) {
    const uint8_t *end = array.mapping + array.mapped - sysconf(_SC_PAGESIZE);
    memset(array.bytes, GUARD_BYTE, array.size);
    for (const uint8_t *at = array.mapping; at < end; at++)
        if (*at != GUARD_BYTE)
            FAIL("byte %td of an array of %zu was overwritten", at - array.bytes, array.size);
    munmap(array.mapping, array.mapped);
}
