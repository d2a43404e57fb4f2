#include "support/host.h"

#include <fcntl.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "gfbatch.h"

#ifdef __linux__
#include <link.h>
#include <sys/auxv.h>
#endif

enum { LONGEST_PATH = 1024 };

/* The start of a file, which is empty if it cannot be read. */
static char *read_start(char *text, size_t size, const char *folder, const char *name) {
    char path[LONGEST_PATH + 32];
    (void)snprintf(path, sizeof path, "%s/%s", folder, name);
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    const ssize_t length = file < 0 ? 0 : read(file, text, size - 1);
    if (file >= 0) (void)close(file);
    text[length > 0 ? length : 0] = 0;
    return text;
}

/* Version 2 has "max 100000" or "150000 100000" in one file. Version 1 has two, and -1 for none. */
static size_t quota_of(const char *folder, bool unified) {
    char text[64], *rest = NULL;
    read_start(text, sizeof text, folder, unified ? "cpu.max" : "cpu.cfs_quota_us");
    const long long quota = strtoll(text, &rest, 10);
    if (quota <= 0) return SIZE_MAX;
    const long long period = strtoll(
        unified ? rest : read_start(text, sizeof text, folder, "cpu.cfs_period_us"), NULL, 10);
    if (period <= 0 || quota / period >= GFB_MAX_THREADS) return SIZE_MAX;
    return (size_t)(quota / period) + (quota % period != 0);
}

static bool lists_cpu(const char *controllers) {
    for (size_t length = 0; *controllers; controllers += length + (controllers[length] == ',')) {
        length = strcspn(controllers, ",");
        if (length == 3 && strncmp(controllers, "cpu", 3) == 0) return true;
    }
    return false;
}

/* Each line is "number:controllers:path". In a container the path may start above what is mounted,
 * so folders that are not there are passed over. */
size_t gfb_cpu_quota(const char *root) {
    char list[4096], folder[LONGEST_PATH], *next = NULL;
    size_t least = SIZE_MAX;
    read_start(list, sizeof list, root, "proc/self/cgroup");
    for (char *line = strtok_r(list, "\n", &next); line; line = strtok_r(NULL, "\n", &next)) {
        char *controllers = strchr(line, ':'),
             *path = controllers ? strchr(++controllers, ':') : NULL;
        if (!path) continue;
        *path++ = 0;
        if (*controllers && !lists_cpu(controllers)) continue;
        const size_t mount = (size_t)snprintf(folder, sizeof folder, "%s/sys/fs/cgroup%s", root,
                                              *controllers ? "/cpu" : "");
        if (mount + strlen(path) >= sizeof folder) continue;
        memcpy(folder + mount, path, strlen(path) + 1);
        for (char *end = folder + strlen(folder); end; end = strrchr(folder + mount, '/')) {
            *end = 0;
            least = gfb_min(least, quota_of(folder, !*controllers));
        }
    }
    return least;
}

unsigned gfb_cpu_count(void) {
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) count = CPU_COUNT(&allowed);
#endif
    return count < 1
               ? 1
               : (unsigned)gfb_min(gfb_min((size_t)count, gfb_cpu_quota("")), GFB_MAX_THREADS);
}

#ifdef __linux__
static int add_storage(struct dl_phdr_info *module, size_t size, void *total) {
    (void)size;
    for (size_t i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_TLS)
            *(size_t *)total += module->dlpi_phdr[i].p_memsz + module->dlpi_phdr[i].p_align;
    return 0;
}

/* Only what was there when the program started lies on the stack, so one count holds for good. */
size_t gfb_thread_storage(void) {
    static atomic_size_t known;
    size_t total = known;
    if (total) return total;
    dl_iterate_phdr(add_storage, &total);
    total = gfb_round_up(total + 1, 64 << 10);
    known = total;
    return total;
}

const char *gfb_environment(const char *name) {
    return getauxval(AT_SECURE) ? NULL : getenv(name);
}
#else
size_t gfb_thread_storage(void) {
    return 0;
}

const char *gfb_environment(const char *name) {
    return issetugid() ? NULL : getenv(name);
}
#endif
