#include "io/reader.h"

#include "text/likeness.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool refuse_torn(const reader *self, uint64_t bytes) {
    const size_t size = gfb_element_size(self->field);
    return FAIL("%s: the last element is torn: element %" PRIu64 ", at byte %" PRIu64
                ", has %" PRIu64 " of its %zu bytes.",
                self->in.name, bytes / size, bytes - bytes % size, bytes % size, size);
}

/* A missing file must not pass for an element, so a word that could be a name needs --numbers. */
static bool is_literal(const char *path, numbers style) {
    if (strpbrk(path, "./") || strlen(path) > SOURCE_BUFFER || access(path, F_OK) == 0 ||
        (errno != ENOENT && errno != ENAMETOOLONG))
        return false;
    const spelling kind = spelling_of(path);
    if (kind != NOT_A_NUMBER && (!is_bare(kind) || style != NUMBERS_UNKNOWN)) return true;
    if (isdigit((unsigned char)*path)) return !path[strspn(path, "0123456789abcdefABCDEFxX,; ")];
    return *path == '[' || strchr(path, '^') || strstr(path, " + ");
}

/* Where nothing has stated the format, and the name does not say text. */
static bool tell_raw_from_text(reader *self, const char *path, reading how) {
    const char *name = self->in.name,
               *foreign = foreign_format(path, self->in.buffer, self->in.end);
    likeness found = UNLIKE_TEXT;
    TRY(weigh_as_text(&self->in, &found));
    if (!self->format && (found == SURELY_TEXT || (found == LIKE_TEXT && how.style)))
        return self->format = FORMAT_TEXT, true;
    if (found >= LIKE_TEXT)
        return FAIL("%s, line 1: this looks like text, but would be read as raw bytes. Pass "
                    "--input-format text or --input-format raw.",
                    name);
    if (foreign)
        warn_once("%s looks like %s, but is read as raw bytes. Save the array as .npy or text, or "
                  "pass --input-format raw if its bytes are meant.",
                  name, foreign);
    else if (found == PERHAPS_TEXT)
        warn_once("%s looks like text, but is read as raw bytes. Pass --input-format text or "
                  "--input-format raw.",
                  name);
    self->format = FORMAT_RAW;
    return true;
}

static bool start(reader *self, const char *path, reading how) {
    const gfb_field_info *field = gfb_field_describe(self->field);
    if (is_literal(path, how.style)) {
        source_hold(&self->in, path, path, strlen(path));
        self->format = FORMAT_TEXT;
        return text_open(&self->text, &self->in, field, (reading){.style = how.style});
    }
    TRY(source_open(&self->in, path));
    self->format = how.format ? how.format : is_npy(&self->in) ? FORMAT_NPY : format_of(path);
    if (!how.format && self->format <= FORMAT_RAW) TRY(tell_raw_from_text(self, path, how));
    how.hex = has_extension(path, "hex"), how.tab_separated = has_extension(path, "tsv");
    how.comma_separated = has_extension(path, "csv");
    if (self->format == FORMAT_NPY) return npy_open(&self->npy, &self->in, field, how.one_element);
    if (self->format == FORMAT_TEXT) return text_open(&self->text, &self->in, field, how);
    return !self->in.sized || self->in.size % field->element_size == 0 ||
           refuse_torn(self, self->in.size);
}

reader *reader_open(const char *path, const gfb_field *field, reading how) {
    reader *self = allocate(1, sizeof *self);
    if (!self) return NULL;
    self->field = field;
    if (start(self, path, how)) return self;
    reader_close(self);
    return NULL;
}

void reader_close(reader *self) {
    if (!self) return;
    npy_close(&self->npy);
    source_close(&self->in);
    free(self);
}

static bool read_raw(reader *self, uint8_t *elements, size_t wanted, size_t *got) {
    const size_t size = gfb_element_size(self->field);
    size_t bytes = 0;
    TRY(source_read(&self->in, elements, wanted * size, &bytes));
    *got = bytes / size;
    return bytes % size == 0 || refuse_torn(self, self->done * size + bytes);
}

bool reader_read(reader *self, uint8_t *elements, size_t wanted, size_t *got) {
    const gfb_field_info *field = gfb_field_describe(self->field);
    TRY(self->format == FORMAT_RAW   ? read_raw(self, elements, wanted, got)
        : self->format == FORMAT_NPY ? npy_read(&self->npy, elements, wanted, got)
                                     : text_read(&self->text, elements, wanted, got));
    size_t first = 0;
    if (gfb_check(self->field, &first, elements, *got) != GFB_OK) {
        const uint64_t index = self->done + first;
        if (self->format != FORMAT_RAW)
            return FAIL("%s: element %" PRIu64 " is outside GF(2^%u).", self->in.name, index,
                        field->degree);
        return FAIL("%s: element %" PRIu64 ", at byte %" PRIu64
                    ", is outside GF(2^%u): it has a bit set above bit %u.",
                    self->in.name, index, index * field->element_size, field->degree,
                    field->degree - 1);
    }
    self->done += *got;
    self->ended = *got < wanted;
    return true;
}

bool reader_read_all(reader *self, uint8_t **elements, size_t *count) {
    const size_t size = gfb_element_size(self->field);
    uint64_t known = 0;
    *elements = NULL;
    /* A pipe's header may promise more than will come. */
    size_t more = self->in.sized && reader_count(self, &known) && known < SIZE_MAX / size / 2
                      ? (size_t)known + 1
                      : 65536;
    for (*count = 0; !self->ended; more = *count) {
        uint8_t *grown =
            *count + more < SIZE_MAX / size / 2 ? realloc(*elements, (*count + more) * size) : NULL;
        if (!grown) return FAIL("%s: there is not enough memory to hold it.", self->in.name);
        *elements = grown;
        size_t got = 0;
        TRY(reader_read(self, grown + *count * size, more, &got));
        *count += got;
    }
    return true;
}

bool reader_count(const reader *self, uint64_t *count) {
    if (self->ended) return *count = self->done, true;
    if (self->format == FORMAT_NPY) return *count = self->npy.count, true;
    if (self->format != FORMAT_RAW || !self->in.sized) return false;
    *count = self->in.size / gfb_element_size(self->field);
    return true;
}

uint64_t reader_row_length(const reader *self) {
    const shape *axes = &self->npy.shape;
    if (self->format == FORMAT_NPY) return axes->axes > 1 ? axes->length[axes->axes - 1] : 0;
    const text_reader *text = &self->text;
    return self->format == FORMAT_TEXT && text->rows > 1 && text->cols > 1 && !text->ragged_line
               ? text->cols
               : 0;
}
