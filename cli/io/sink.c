#include "io/sink.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 };

static const int fatal_signals[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT,
                                    SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2};

/* The list only grows, so a signal's handler may walk it at any time. */
typedef struct temporary {
    struct temporary *older;
    volatile sig_atomic_t exists;
    char path[];
} temporary;

static temporary *volatile newest;

static void remove_and_die(int number) {
    for (const temporary *each = newest; each; each = each->older)
        if (each->exists) (void)unlink(each->path);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

/* Returns the signals that it now handles. Those that the caller ignores stay ignored. */
static sigset_t handle_signals(void) {
    sigset_t handled;
    sigemptyset(&handled);
    for (size_t i = 0; i < COUNT(fatal_signals); i++) {
        struct sigaction action;
        if (sigaction(fatal_signals[i], NULL, &action) != 0 || action.sa_handler == SIG_IGN)
            continue;
        (void)sigaction(fatal_signals[i], &(struct sigaction){.sa_handler = remove_and_die}, NULL);
        sigaddset(&handled, fatal_signals[i]);
    }
    return handled;
}

static bool fail_with_errno(const sink *out) {
    return FAIL("%s: %s.", out->name, strerror(errno));
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash + 1 - path) : 0;
}

/* The file that a chain of symbolic links ends at, whether or not it exists. NULL sets errno. */
static char *follow_links(const char *path) {
    char *current = strdup(path), link[PATH_MAX];
    for (int links = 0; current && links < MOST_LINKS; links++) {
        const ssize_t length = readlink(current, link, sizeof link);
        if (length <= 0) break;
        char *next = NULL;
        if (asprintf(&next, "%.*s%.*s", link[0] == '/' ? 0 : folder_length(current), current,
                     (int)length, link) < 0)
            next = NULL;
        free(current);
        current = next;
    }
    return current;
}

static bool open_temporary(sink *out, const struct stat *old) {
    const size_t room = strlen(out->target) + sizeof ".gfbatch-XXXXXX";
    temporary *made = out->temporary = allocate(1, sizeof *made + room);
    TRY(made);
    (void)snprintf(made->path, room, "%.*s.gfbatch-XXXXXX", folder_length(out->target),
                   out->target);
    made->older = newest;
    const sigset_t handled = handle_signals();
    sigset_t previous;
    pthread_sigmask(SIG_BLOCK, &handled, &previous);
    const int descriptor = mkstemp(made->path), cause = errno;
    made->exists = descriptor >= 0;
    newest = made;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    if (descriptor < 0)
        return FAIL("%s: cannot create a file in its folder: %s.", out->name, strerror(cause));
    const mode_t mask = umask(0);
    umask(mask);
    /* The old file's permissions may be all that protects a secret, so they need its group too. */
    const bool same_group = old && (fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                                    fchown(descriptor, (uid_t)-1, old->st_gid) == 0);
    (void)fchmod(descriptor, old ? old->st_mode & (same_group ? 0777 : 0707) : 0666 & ~mask);
    out->file = fdopen(descriptor, "wb");
    return out->file || fail_with_errno(out);
}

bool sink_open(sink *out, const char *path) {
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0) {
        *out = (sink){.name = "standard output", .file = stdout};
        return true;
    }
    *out = (sink){.name = path};
    if (!*path) return FAIL("The output's name is empty.");
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    if (exists ? access(path, W_OK) != 0 : errno != ENOENT) return fail_with_errno(out);
    if (exists && !S_ISREG(old.st_mode)) {
        out->file = fopen(path, "wb");
        return out->file || fail_with_errno(out);
    }
    out->target = follow_links(path);
    return out->target ? open_temporary(out, exists ? &old : NULL) : fail_with_errno(out);
}

bool sink_write(sink *out, const void *bytes, size_t count) {
    return fwrite(bytes, 1, count, out->file) == count || fail_with_errno(out);
}

static bool folder_of(const char *path, struct stat *folder) {
    char name[PATH_MAX];
    (void)snprintf(name, sizeof name, "%.*s.", folder_length(path), path);
    return stat(name, folder) == 0;
}

bool sink_same(const sink *a, const sink *b) {
    struct stat first, second;
    if (!a->target || !b->target) return a->file == b->file;
    return strcmp(a->target + folder_length(a->target), b->target + folder_length(b->target)) ==
               0 &&
           folder_of(a->target, &first) && folder_of(b->target, &second) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* errno says why it fails. */
static bool release_file(sink *out) {
    FILE *file = out->file;
    out->file = NULL;
    if (!file) return true;
    const bool sound = !ferror(file);
    return (file == stdout ? fflush(stdout) : fclose(file)) == 0 && sound;
}

bool sink_finish(sink *out) {
    return release_file(out) || fail_with_errno(out);
}

bool sink_close(sink *out, bool succeeded) {
    if (!release_file(out) && succeeded) succeeded = fail_with_errno(out);
    if (out->temporary && out->temporary->exists) {
        succeeded =
            succeeded && (rename(out->temporary->path, out->target) == 0 || fail_with_errno(out));
        if (!succeeded) (void)unlink(out->temporary->path);
        out->temporary->exists = false;
    }
    free(out->target);
    *out = (sink){0};
    return succeeded;
}
