#include "support/parallel.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

#include "support/host.h"

enum { STACK_SIZE = 2 << 20, MOST_ON_STACK = 16 /* workers */ };

typedef struct worker {
    gfb_task *task;
    void *context;
    gfb_share share;
    pthread_t thread;
    bool started;
} worker;

unsigned gfb_threads_for(unsigned threads, double cycles) {
    const double worth =
        cycles / 400000; /* starting and joining one costs about a quarter of that */
    return worth >= threads ? threads : worth < 1 ? 1 : (unsigned)worth;
}

static void *run_worker(void *argument) {
    worker *self = argument;
    gfb_wipe_stack(self->task(self->context, self->share));
    return NULL;
}

/* Workers block asynchronous signals, which belong to the application's own threads. */
static void start_workers(worker *workers, size_t count) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP};
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) return;
    (void)pthread_attr_setstacksize(&attributes, STACK_SIZE + gfb_thread_storage());
    sigset_t blocked, previous;
    sigfillset(&blocked);
    for (size_t i = 0; i < GFB_COUNT(faults); i++) sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &previous);
    for (worker *next = workers; next < workers + count; next++)
        next->started = pthread_create(&next->thread, &attributes, run_worker, next) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
}

size_t gfb_share_size(unsigned threads, size_t count, size_t grain) {
    return threads <= 1 ? count
                        : gfb_min(count, gfb_round_up(gfb_divide_up(count, threads), grain));
}

void gfb_parallel(unsigned threads, size_t count, size_t grain, gfb_task *task, void *context) {
    if (threads <= 1 || count <= grain) {
        if (count) gfb_wipe_stack(task(context, (gfb_share){0, count, 0}));
        return;
    }
    size_t each = gfb_share_size(threads, count, grain);
    size_t shares = gfb_divide_up(count, each);
    worker few[gfb_min(shares, MOST_ON_STACK)];
    worker *workers = shares <= MOST_ON_STACK ? few : malloc(shares * sizeof *workers);
    if (!workers) {
        for (size_t i = 0; i < shares; i++)
            gfb_wipe_stack(
                task(context, (gfb_share){i * each, gfb_min(each, count - i * each), (unsigned)i}));
        return;
    }
    for (size_t i = 0; i < shares; i++) {
        gfb_share share = {i * each, gfb_min(each, count - i * each), (unsigned)i};
        workers[i] = (worker){.task = task, .context = context, .share = share};
    }
    /* The workers use this stack frame, so the caller must not be cancelled while it waits. */
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    start_workers(workers + 1, shares - 1);
    for (size_t i = 0; i < shares; i++)
        if (!workers[i].started) run_worker(&workers[i]);
    for (size_t i = 0; i < shares; i++)
        if (workers[i].started) pthread_join(workers[i].thread, NULL);
    pthread_setcancelstate(cancel_state, NULL);
    if (workers != few) free(workers);
}
