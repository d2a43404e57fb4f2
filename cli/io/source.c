#include "io/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_fully(source *in, uint8_t *bytes, size_t wanted, size_t *got) {
    for (*got = 0; *got < wanted && !in->ended;) {
        const ssize_t count = read(in->descriptor, bytes + *got, wanted - *got);
        if (count < 0 && errno == EINTR) continue;
        if (count < 0) return FAIL("%s: %s.", in->name, strerror(errno));
        in->ended = count == 0;
        *got += (size_t)count;
    }
    return true;
}

bool source_open(source *in, const char *path) {
    const bool standard = strcmp(path, "-") == 0;
    struct stat status;
    in->name = standard ? "standard input" : path;
    in->next = in->end = 0;
    in->ended = false;
    in->descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (in->descriptor < 0 || fstat(in->descriptor, &status) != 0)
        return FAIL("%s: %s.", in->name, strerror(errno));
    const off_t position = lseek(in->descriptor, 0, SEEK_CUR);
    /* Files of the kernel's own claim to be empty. */
    in->sized = S_ISREG(status.st_mode) && position >= 0 && status.st_size > position;
    in->size = in->sized ? (uint64_t)(status.st_size - position) : 0;
    TRY(read_fully(in, in->buffer, SOURCE_BUFFER, &in->end));
    if (in->ended) in->sized = true, in->size = in->end;
    return true;
}

void source_hold(source *in, const char *name, const char *text, size_t length) {
    in->name = name, in->descriptor = -1, in->ended = true, in->next = 0;
    memcpy(in->buffer, text, in->end = least(length, SOURCE_BUFFER));
}

bool source_top_up(source *in) {
    size_t more = 0;
    memmove(in->buffer, in->buffer + in->next, in->end -= in->next);
    in->next = 0;
    TRY(read_fully(in, in->buffer + in->end, SOURCE_BUFFER - in->end, &more));
    in->end += more;
    return true;
}

void source_close(source *in) {
    if (in->descriptor > STDIN_FILENO) (void)close(in->descriptor);
    in->descriptor = -1;
}

bool source_read(source *in, void *bytes, size_t wanted, size_t *got) {
    const size_t held = least(wanted, in->end - in->next);
    memcpy(bytes, in->buffer + in->next, held);
    in->next += held;
    TRY(read_fully(in, (uint8_t *)bytes + held, wanted - held, got));
    *got += held;
    return true;
}

int source_refill(source *in) {
    in->next = in->end = 0;
    if (!read_fully(in, in->buffer, SOURCE_BUFFER, &in->end)) return READ_FAILED;
    return in->end ? in->buffer[in->next++] : END_OF_FILE;
}
