#include "io/writer.h"

#include <errno.h>
#include <string.h>

#include "io/npy.h"
#include "text/number.h"

bool writer_open(writer *self, const char *path, const gfb_field *field, format kind,
                 numbers style) {
    *self = (writer){
        .field = gfb_field_describe(field), .format = kind, .style = style, .separator = ' '};
    if (has_extension(path, "csv")) self->separator = ',';
    if (has_extension(path, "tsv")) self->separator = '\t';
    return sink_open(&self->out, path);
}

static bool write_header(writer *self) {
    char header[NPY_HEADER_ROOM];
    const bool rows = self->row_length && self->done % self->row_length == 0;
    const shape found = rows ? (shape){2, {self->done / self->row_length, self->row_length}}
                             : (shape){1, {self->done}};
    return sink_write(
        &self->out, header,
        npy_header(header, self->shaped ? &self->shape : &found, self->field->element_size));
}

static bool fail_in_spool(const writer *self) {
    return FAIL("%s: a .npy array of unknown length waits in a temporary file, which failed: %s.",
                self->out.name, strerror(errno));
}

static bool start(writer *self) {
    if (self->started) return true;
    self->started = true;
    if (self->format != FORMAT_NPY) return true;
    if (self->shaped || self->out.target) return write_header(self);
    self->spool = tmpfile();
    return self->spool || fail_in_spool(self);
}

static bool write_text(writer *self, const uint8_t *elements, size_t count) {
    char text[16 * LONGEST_NUMBER];
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        const uint64_t index = self->done + i;
        if (index)
            text[length++] =
                (char)(self->row_length && index % self->row_length ? self->separator : '\n');
        length += spell_element(text + length, elements + i * self->field->element_size,
                                self->field, self->style);
        if (i + 1 < count && length + LONGEST_NUMBER < sizeof text) continue;
        TRY(sink_write(&self->out, text, length));
        length = 0;
    }
    return true;
}

bool writer_write(writer *self, const uint8_t *elements, size_t count) {
    const size_t bytes = count * self->field->element_size;
    TRY(start(self));
    if (self->spool)
        TRY(fwrite(elements, 1, bytes, self->spool) == bytes || fail_in_spool(self));
    else
        TRY(self->format == FORMAT_TEXT ? write_text(self, elements, count)
                                        : sink_write(&self->out, elements, bytes));
    self->done += count;
    return true;
}

static bool copy_spool(writer *self) {
    char run[65536];
    TRY(fseek(self->spool, 0, SEEK_SET) == 0 || fail_in_spool(self));
    TRY(write_header(self));
    for (size_t got; (got = fread(run, 1, sizeof run, self->spool)) > 0;)
        TRY(sink_write(&self->out, run, got));
    return !ferror(self->spool) || fail_in_spool(self);
}

static bool finish(writer *self) {
    TRY(start(self));
    if (self->format == FORMAT_TEXT && self->done) return sink_write(&self->out, "\n", 1);
    if (self->format != FORMAT_NPY || self->shaped) return true;
    if (self->spool) return copy_spool(self);
    TRY(fseek(self->out.file, 0, SEEK_SET) == 0 ||
        FAIL("%s: %s.", self->out.name, strerror(errno)));
    return write_header(self);
}

bool writer_finish(writer *self) {
    return finish(self) && sink_finish(&self->out);
}

bool writer_close(writer *self, bool succeeded) {
    succeeded = sink_close(&self->out, succeeded);
    if (self->spool) (void)fclose(self->spool);
    self->spool = NULL;
    return succeeded;
}
