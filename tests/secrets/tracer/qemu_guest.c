/* Traces a cross-compiled program, which runs under qemu-user with qemu_plugin.c. */
#include <endian.h>
#include <fcntl.h>
#include <unistd.h>

#include "../../support/harness.h"
#include "tracer.h"

const bool tracing_is_slow = false;

/* The plugin shares the guest's descriptors, so it can answer through a pipe. */
static int ends[2];

void trace_start(void) {
    if (!ends[1]) assert_int_equal(pipe2(ends, O_NONBLOCK), 0);
    syscall(TRACE_START_CALL);
}

trace trace_stop(void) {
    trace answer;
    syscall(TRACE_STOP_CALL, ends[1]);
    if (read(ends[0], &answer, sizeof answer) != sizeof answer)
        FAIL("no trace came back: is qemu_plugin.c loaded?");
    return (trace){le64toh(answer.digest), le64toh(answer.steps)};
}
