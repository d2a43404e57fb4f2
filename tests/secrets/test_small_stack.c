/* With "auto", every call fits on a thread of 64 KiB; and one that does not fit stops at the guard.
 */
#include <pthread.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "workload.h"

enum { SMALL = 64 << 10, BELOW = 1 << 20, PAINT = 0x5a };

int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument);

/* Painted memory, a guard page, and then the stack. A child of fork() shares them. */
static uint8_t *new_stack(void) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *memory =
        mmap(NULL, BELOW + SMALL, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_true(memory != MAP_FAILED);
    memset(memory, PAINT, BELOW + SMALL);
    assert_int_equal(mprotect(memory + BELOW - page, page, PROT_NONE), 0);
    return memory;
}

static void run_on(uint8_t *memory, void *(*task)(void *), const void *argument) {
    pthread_attr_t attributes;
    pthread_t thread;
    assert_true(!pthread_attr_init(&attributes) &&
                !pthread_attr_setstack(&attributes, memory + BELOW, SMALL) &&
                !__real_pthread_create(&thread, &attributes, task, (void *)argument) &&
                !pthread_join(thread, NULL));
    pthread_attr_destroy(&attributes);
}

static void check_fits(void *(*task)(void *), const char *spec) {
    uint8_t *memory = new_stack();
    run_on(memory, task, spec);
    size_t left = 0;
    while (memory[BELOW + left] == PAINT) left++;
    if (left < 4096) FAIL("%s leaves only %zu bytes for its caller", spec, left);
    munmap(memory, BELOW + SMALL);
}

static void *run_every_step(void *spec) {
    gfb_field *field = open_field(spec, "direct");
    const size_t size = gfb_element_size(field);
    gfb_field_close(field);
    workload_close(workload_open(spec, "auto",
                                 size <= 16   ? 40000 / size + 1
                                 : size <= 96 ? 600
                                              : 200));
    if (size <= 64) workload_close(workload_open(spec, "threads", 400));
    return NULL;
}

static void *set_up(void *spec) {
    gfb_field *field = open_field(spec, "auto"), *refused = NULL;
    gfb_converter *converter = NULL;
    const gfb_construction *built = NULL;
    assert_ok(gfb_converter_open(&converter, field, field));
    assert_ok(gfb_construct(&built, &(gfb_request){.q = 2, .n = 40, .curve = "y^2+y=x/(x^3+x+1)"}));
    gfb_construction_free(built);
    assert_ok(gfb_construct(&built, &(gfb_request){sizeof(gfb_request), 2, 127, .fewest = 1}));
    gfb_construction_free(built);
    assert_ok(gfb_construct(&built, &(gfb_request){.q = 16, .n = 13, .modulus = "paper-16-13"}));
    assert_refused(gfb_field_open(&refused, "0x400007", NULL), GFB_ERR_SPEC, "reducible");
    gfb_construction_free(built), gfb_converter_close(converter), gfb_field_close(field);
    return NULL;
}

TEST(every_call_fits) {
    static const char *const specs[] = {
        "aes",      "par2",     "tower32",      "paper-16-13",  "gf(2^64)",     "ghash",
        "tower128", "b163",     "normal(b233)", "normal(b283)", "normal(b409)", "normal(gf(2^512))",
        "b571",     "faest768", "gf(2^1024)",   "gf(2^2048)"};
    if (sysconf(_SC_THREAD_STACK_MIN) > SMALL) skip_because("no thread here may be so small");
    if (emulating) skip_because("its emulator needs the stack too");
    check_fits(set_up, "normal(b163)");
    for (size_t f = 0; f < COUNT(specs); f++)
        if (strcmp(backend, "scalar") != 0 || f % 5 == 1 || f == 9)
            check_fits(run_every_step, specs[f]);
}

static void *overflow(void *field) {
    static uint8_t x[10000 * 24];
    return gfb_inv(field, x, x, sizeof x / 24) == GFB_OK ? NULL : field;
}

/* Other methods take more than this thread has. */
TEST(no_frame_jumps_the_guard) {
    if (sysconf(_SC_THREAD_STACK_MIN) > SMALL) skip_because("no thread here may be so small");
    if (emulating) skip_because("its emulator needs the stack too");
    gfb_field *field = open_field("b163", "direct");
    uint8_t *memory = new_stack();
    const pid_t child = fork();
    if (!child) (void)signal(SIGSEGV, SIG_DFL), run_on(memory, overflow, field), _exit(0);
    int status = 0;
    assert_true(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    assert_true(memory[0] == PAINT &&
                !memcmp(memory, memory + 1, BELOW - (size_t)sysconf(_SC_PAGESIZE) - 1));
    munmap(memory, BELOW + SMALL);
    gfb_field_close(field);
}

RUN_TESTS(CASE(every_call_fits), CASE(no_frame_jumps_the_guard))
