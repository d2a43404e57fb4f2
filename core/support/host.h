/* What the process that hosts the library allows it. */
#ifndef GFB_SUPPORT_HOST_H
#define GFB_SUPPORT_HOST_H

#include "support/compiler.h"

/* The CPUs that this process may use, by its affinity and its quota. */
unsigned gfb_cpu_count(void);

/* The least quota of its cgroups and their ancestors, in CPUs rounded up; SIZE_MAX if there is
 * none. `root` goes before every path. */
size_t gfb_cpu_quota(const char *root);

/* The bytes of thread-local storage that the C library may take from a new thread's stack. */
size_t gfb_thread_storage(void);

/* getenv(), but NULL in a process that has more privilege than whoever started it. */
const char *gfb_environment(const char *name);

#endif
