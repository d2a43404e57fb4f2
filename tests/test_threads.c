/* Threads of the library's, threads of the caller's, and fork(). */
#include <pthread.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/harness.h"
#include "support/host.h"
#include "support/parallel.h"

enum { CALLERS = 8, FEW = 300, MANY = 300007 };

typedef struct caller {
    pthread_barrier_t *start;
    const gfb_field *shared; /* NULL: open one */
    bool right;
} caller;

static bool stages_multiply(const gfb_field *field, size_t count) {
    uint8_t *x = malloc(count * (3 * 8 + 2 * 27)), *y = x + 8 * count, *z = y + 8 * count;
    uint8_t *left = z + 8 * count, *right = left + 27 * count;
    const bool same =
        x && !gfb_random(field, x, 1, 0, 2 * count) && !gfb_mul(field, z, x, y, count) &&
        !gfb_evaluate(field, left, count, x, count, GFB_LEFT) &&
        !gfb_evaluate(field, right, count, y, count, GFB_RIGHT) &&
        !gfb_bilinear(field, left, left, right, count, 0, 27, 0, count, GFB_OVERWRITE) &&
        !gfb_interpolate(field, x, left, count, count) && memcmp(x, z, 8 * count) == 0;
    free(x);
    return same;
}

/* The first entry of a matrix product is a dot product. */
static bool matrices_multiply(const gfb_field *field) {
    enum { SIDE = 40 };
    uint64_t a[SIDE][SIDE], b[SIDE][FEW], c[SIDE][FEW], column[SIDE], sum = 0;
    if (gfb_random(field, a, 1, 0, sizeof a / 8) || gfb_random(field, b, 2, 0, sizeof b / 8))
        return false;
    for (size_t k = 0; k < SIDE; k++) column[k] = b[k][0];
    return !gfb_matmul(field, c, FEW, a, SIDE, b, FEW, SIDE, SIDE, FEW) &&
           !gfb_dot(field, &sum, a, column, SIDE) && sum == c[0][0];
}

static void *call(void *argument) {
    caller *self = argument;
    gfb_field *own = NULL;
    pthread_barrier_wait(self->start);
    if (!self->shared && gfb_field_open(&own, "paper-16-13", NULL) != GFB_OK) return NULL;
    self->right = stages_multiply(own ? own : self->shared, FEW) &&
                  matrices_multiply(own ? own : self->shared) && !*gfb_last_error();
    gfb_field_close(own);
    return NULL;
}

static void race(const gfb_field *shared) {
    pthread_barrier_t start;
    pthread_t threads[CALLERS];
    caller callers[CALLERS];
    pthread_attr_t roomy;
    assert_true(!pthread_attr_init(&roomy) && !pthread_attr_setstacksize(&roomy, 8 << 20));
    pthread_barrier_init(&start, NULL, CALLERS);
    for (size_t i = 0; i < CALLERS; i++) {
        callers[i] = (caller){&start, shared, false};
        assert_int_equal(pthread_create(&threads[i], &roomy, call, &callers[i]), 0);
    }
    for (size_t i = 0; i < CALLERS; i++) pthread_join(threads[i], NULL);
    for (size_t i = 0; i < CALLERS; i++) assert_true(callers[i].right);
    pthread_barrier_destroy(&start), pthread_attr_destroy(&roomy);
}

TEST(callers_race_to_open_and_to_use_a_field) {
    gfb_field *field = NULL;
    assert_refused(gfb_field_open(&field, "?", NULL), GFB_ERR_SPEC,
                   "a term"); /* this thread's only */
    race(NULL);
    field = open_threaded("paper-16-13", "chudnovsky", 2);
    race(field);
    gfb_field_close(field);
}

TEST(threads_change_no_result) {
    gfb_field *one = open_field("paper-16-13", "direct");
    uint8_t *x = new_operands(one, MANY, true), *y = new_operands(one, MANY, true);
    uint8_t *expected = new_bytes((size_t)8 * MANY);
    assert_ok(gfb_mul(one, expected, x, y, MANY));
    static const unsigned counts[] = {2, 3, GFB_MAX_THREADS, GFB_ALL_THREADS};
    for (size_t i = 0; i < COUNT(counts); i++) {
        gfb_field *field = open_threaded("paper-16-13", "chudnovsky", counts[i]);
        guarded z = guard(x, (size_t)8 * MANY, i);
        assert_ok(gfb_mul(field, z.bytes, z.bytes, y, MANY));
        assert_elements(field, z.bytes, expected, MANY);
        assert_true(stages_multiply(field, MANY));
        release(z);
        gfb_field_close(field);
    }
    free(x), free(y), free(expected);
    gfb_field_close(one);
}

TEST(a_forked_child_still_uses_threads) {
    gfb_field *field = open_threaded("paper-16-13", NULL, 4);
    assert_true(stages_multiply(field, MANY));
    const pid_t child = fork();
    if (child == 0) _exit(!stages_multiply(field, MANY));
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    gfb_field_close(field);
}

/* The C library takes this from the stack of every new thread. */
_Thread_local volatile uint8_t host_storage[2000 << 10];

static gfb_floor inspect_thread(void *sound, gfb_share share) {
    volatile uint8_t deep[1 << 20]; /* as much as any method takes */
    sigset_t mask;
    for (size_t at = sizeof deep; at; at -= 1024) deep[at - 1] = host_storage[at - 1];
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    ((bool *)sound)[share.index] =
        sigismember(&mask, SIGINT) == (share.index > 0) && !sigismember(&mask, SIGSEGV);
    return GFB_NOTHING_TO_WIPE;
}

TEST(workers_have_room_and_leave_signals_to_the_host) {
    enum { SHARES = 20 };
    bool sound[SHARES] = {0};
    sigset_t mask, before;
    sigemptyset(&mask), sigaddset(&mask, SIGUSR1);
    pthread_sigmask(SIG_SETMASK, &mask, &before);
    gfb_parallel(SHARES, SHARES, 1, inspect_thread, sound);
    pthread_sigmask(SIG_SETMASK, &before, &mask);
    for (size_t i = 0; i < SHARES; i++) assert_true(sound[i]);
    assert_true(sigismember(&mask, SIGUSR1) && !sigismember(&mask, SIGINT));
}

/* Paths and contents in turn, until NULL. They are removed again. */
static size_t quota_among(const char *const *files) {
    char root[] = "/tmp/gfbatch-XXXXXX", paths[8][128];
    size_t count = 0;
    assert_true(mkdtemp(root));
    for (; files[2 * count]; count++) {
        char *path = paths[count];
        (void)snprintf(path, sizeof paths[0], "%s/%s", root, files[2 * count]);
        for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/')
            *slash = 0, mkdir(path, 0700);
        FILE *file = fopen(path, "w");
        assert_true(file && fputs(files[2 * count + 1], file) >= 0 && fclose(file) == 0);
    }
    const size_t quota = gfb_cpu_quota(root);
    while (count--)
        while (strlen(paths[count]) >= strlen(root) && remove(paths[count]) == 0)
            *strrchr(paths[count], '/') = 0;
    return quota;
}

#define QUOTA(...) quota_among((const char *[]){"proc/self/cgroup", __VA_ARGS__, NULL})

TEST(all_threads_means_those_that_the_cgroup_allows) {
    assert_int_equal(QUOTA("0::/\n", "sys/fs/cgroup/cpu.max", "150000 100000\n"), 2);
    assert_true(QUOTA("0::/\n", "sys/fs/cgroup/cpu.max", "max 100000\n") == SIZE_MAX);
    assert_int_equal(QUOTA("0::/a/b\n", "sys/fs/cgroup/a/b/cpu.max", "800000 100000\n",
                           "sys/fs/cgroup/a/cpu.max", "300000 100000\n"),
                     3);
    assert_int_equal(QUOTA("5:cpuset:/\n4:cpu,cpuacct:/not/mounted\n",
                           "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "50000\n",
                           "sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"),
                     1);
    assert_true(QUOTA("4:cpu:/\n", "sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n") == SIZE_MAX);
    assert_in_range(gfb_cpu_count(), 1, gfb_cpu_quota(""));
}

RUN_TESTS(CASE(workers_have_room_and_leave_signals_to_the_host),
          CASE(all_threads_means_those_that_the_cgroup_allows),
          CASE(callers_race_to_open_and_to_use_a_field), CASE(threads_change_no_result),
          CASE(a_forked_child_still_uses_threads))
