#include "io/npy.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAGIC_LENGTH = 6, LONGEST_HEADER = 16384, RUN_BYTES = 32768, MOST_HELD_MIB = 2048 };

static const char magic[] = "\x93NUMPY";

bool is_npy(const source *in) {
    return in->end >= MAGIC_LENGTH && memcmp(in->buffer, magic, MAGIC_LENGTH) == 0;
}

/* The text after `'key':` in the header's dictionary, or "". */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    if (!at) return "";
    at += strlen(key);
    return at + strspn(at, "'\": ");
}

static bool read_type(npy_reader *reader, const char *type) {
    const size_t length = strcspn(type, "'\"");
    if (length != 3 || !strchr("<>|=", type[0]) || !strchr("ui", type[1]) ||
        !strchr("1248", type[2]))
        return FAIL(
            "%s: its type is '%.*s', not an integer. Save it as unsigned integers, such as uint64.",
            reader->in->name, (int)least(strspn(type, "<>|=[(abcfimuMOSUV0123456789"), 12), type);
    reader->big_endian = type[0] == '>';
    reader->is_signed = type[1] == 'i';
    reader->item_size = (size_t)(type[2] - '0');
    return true;
}

static bool read_shape(npy_reader *reader, const char *at) {
    const char *name = reader->in->name;
    uint64_t bytes = reader->item_size;
    if (*at++ != '(') return FAIL("%s: its .npy header has no shape.", name);
    while (*(at += strspn(at, ", L")) != ')') {
        char *end = NULL;
        errno = 0;
        const uint64_t length = strtoull(at, &end, 10);
        if (*at < '0' || *at > '9')
            return FAIL("%s: the shape in its .npy header is damaged.", name);
        if (reader->shape.axes == MOST_AXES)
            return FAIL("%s: it has more axes than the limit of %d.", name, MOST_AXES);
        if (errno || __builtin_mul_overflow(bytes, length, &bytes) || bytes > INT64_MAX)
            return FAIL("%s: its shape overflows.", name);
        reader->shape.length[reader->shape.axes++] = length;
        at = end;
    }
    reader->count = bytes / reader->item_size;
    return true;
}

/* Above 64 bits, an unsigned array whose last axis fills an element holds words. In any other, each
 * integer is an element. */
static bool find_words(npy_reader *reader, bool one_element) {
    const size_t size = reader->field->element_size, width = reader->item_size;
    const size_t axes = reader->shape.axes;
    const char *name = reader->in->name;
    const bool fills = size > 8 && axes && reader->shape.length[axes - 1] == size / width;
    const bool words = fills && !reader->is_signed;
    if (size > 8 && !fills && width == 8 && !reader->is_signed && axes)
        return FAIL("%s: elements of GF(2^%u) need a last axis of %zu uint64 words, lowest first. "
                    "For an element in each integer, save them as int64.",
                    name, reader->field->degree, size / 8);
    if (words && !one_element && (axes == 1 || width < 8))
        warn_once("%s: its last axis is read as the words of one element. Save it as int64 for an "
                  "element in each integer, or as uint64 with a shape of (n, %zu) for words.",
                  name, size / 8);
    if (fills && !words && axes > 1)
        warn_once("%s: each signed integer is read as an element. If its last axis holds the words "
                  "of one, save it as uint64.",
                  name);
    reader->items = words ? size / width : 1;
    reader->shape.axes -= words;
    reader->count /= reader->items;
    return true;
}

static bool read_data(npy_reader *reader, uint8_t *bytes, size_t wanted) {
    size_t got = 0;
    TRY(source_read(reader->in, bytes, wanted, &got));
    return got == wanted ||
           FAIL("%s: it ends before the %" PRIu64 " elements that its header promises.",
                reader->in->name, reader->count);
}

/* Memory grows as the data really arrives, whatever the header claims. */
static bool hold_whole(npy_reader *reader, uint64_t bytes) {
    if (bytes > (uint64_t)MOST_HELD_MIB << 20)
        return FAIL("%s: a column-major array is held in memory, and the limit is %d MiB. Save it "
                    "with numpy.ascontiguousarray.",
                    reader->in->name, MOST_HELD_MIB);
    for (size_t held = 0; held < bytes;) {
        const size_t more = least(held + RUN_BYTES, (size_t)bytes - held);
        uint8_t *grown = realloc(reader->whole, held + more);
        if (!grown)
            return FAIL("%s: there is not enough memory to hold this column-major array.",
                        reader->in->name);
        reader->whole = grown;
        TRY(read_data(reader, grown + held, more));
        held += more;
    }
    return true;
}

bool npy_open(npy_reader *reader, source *in, const gfb_field_info *field, bool one_element) {
    *reader = (npy_reader){.in = in, .field = field};
    const uint8_t *head = in->buffer;
    if (!is_npy(in) || in->end < 12)
        return FAIL(
            "%s: it is not a .npy file. Pass --input-format raw or text if it is one of those.",
            in->name);
    if (head[6] < 1 || head[6] > 3)
        return FAIL("%s: .npy version %u is not known.", in->name, head[6]);
    const size_t start = head[6] == 1 ? 10 : 12, length = head[8] | (size_t)head[9] << 8;
    if (length > LONGEST_HEADER || (start == 12 && (head[10] || head[11])))
        return FAIL("%s: its .npy header is longer than the limit of %d bytes.", in->name,
                    LONGEST_HEADER);
    if (start + length > in->end) return FAIL("%s: it ends within its .npy header.", in->name);
    char header[LONGEST_HEADER + 1] = "";
    memcpy(header, head + start, length);
    in->next = start + length;
    TRY(read_type(reader, value_of(header, "descr")) &&
        read_shape(reader, value_of(header, "shape")) && find_words(reader, one_element));
    const char order = *value_of(header, "fortran_order");
    if (order != 'T' && order != 'F')
        return FAIL("%s: its .npy header does not give the order of its axes.", in->name);
    const uint64_t bytes = reader->count * reader->items * reader->item_size;
    if (in->sized && in->size - in->next != bytes)
        return FAIL("%s: its header promises %" PRIu64 " bytes of data, and it has %" PRIu64 ".",
                    in->name, bytes, in->size - in->next);
    return order == 'F' || reader->shape.axes + (reader->items > 1) < 2 ||
           hold_whole(reader, bytes);
}

void npy_close(npy_reader *reader) {
    free(reader->whole);
    reader->whole = NULL;
}

/* Where element `index` of the row-major order starts in a column-major array. */
static size_t column_major_index(const shape *dimensions, uint64_t index) {
    uint64_t turned = 0;
    for (size_t axis = dimensions->axes; axis--; index /= dimensions->length[axis])
        turned = turned * dimensions->length[axis] + index % dimensions->length[axis];
    return (size_t)turned;
}

/* The element's integers lie `step` bytes apart. */
static bool convert(const npy_reader *reader, uint8_t *element, const uint8_t *items, size_t step,
                    uint64_t index) {
    const size_t size = reader->field->element_size, width = reader->item_size;
    memset(element, 0, size);
    for (size_t item = 0; item < reader->items; item++, items += step) {
        if (reader->is_signed && items[reader->big_endian ? 0 : width - 1] >> 7)
            return FAIL("%s: element %" PRIu64 " is negative.", reader->in->name, index);
        for (size_t i = 0; i < width; i++) {
            const uint8_t byte = items[reader->big_endian ? width - 1 - i : i];
            if (i < size)
                element[item * width + i] = byte;
            else if (byte)
                return FAIL("%s: element %" PRIu64 " is outside GF(2^%u).", reader->in->name, index,
                            reader->field->degree);
        }
    }
    return true;
}

static bool read_converting(npy_reader *reader, uint8_t *elements, size_t count) {
    const size_t size = reader->field->element_size, width = reader->item_size,
                 stored = reader->items * width, most = RUN_BYTES / stored;
    uint8_t run[RUN_BYTES];
    for (size_t i = 0; i < count; i++) {
        const uint64_t index = reader->done + i;
        if (reader->whole) {
            TRY(convert(reader, elements + i * size,
                        reader->whole + column_major_index(&reader->shape, index) * width,
                        (size_t)reader->count * width, index));
            continue;
        }
        if (i % most == 0) TRY(read_data(reader, run, least(most, count - i) * stored));
        TRY(convert(reader, elements + i * size, run + i % most * stored, width, index));
    }
    return true;
}

bool npy_read(npy_reader *reader, uint8_t *elements, size_t wanted, size_t *got) {
    const size_t size = reader->field->element_size;
    const bool as_stored = !reader->whole && !reader->is_signed && !reader->big_endian &&
                           reader->items * reader->item_size == size;
    *got = reader->count - reader->done < wanted ? (size_t)(reader->count - reader->done) : wanted;
    TRY(as_stored ? read_data(reader, elements, *got * size)
                  : read_converting(reader, elements, *got));
    reader->done += *got;
    if (reader->done < reader->count) return true;
    const int after = source_byte(reader->in);
    return after == END_OF_FILE ||
           (after != READ_FAILED &&
            FAIL("%s: it goes on after the array that its header describes.", reader->in->name));
}

size_t npy_header(char header[NPY_HEADER_ROOM], const shape *dimensions, size_t element_size) {
    enum { START = 10, ALIGNMENT = 128 };
    const size_t axes = dimensions->axes + (element_size > 8);
    size_t length =
        START + (size_t)sprintf(header + START,
                                "{'descr': '%cu%zu', 'fortran_order': False, 'shape': (",
                                element_size == 1 ? '|' : '<', least(element_size, 8));
    for (size_t axis = 0; axis < axes; axis++)
        length +=
            (size_t)sprintf(header + length, "%s%" PRIu64, axis ? ", " : "",
                            axis < dimensions->axes ? dimensions->length[axis] : element_size / 8);
    length += (size_t)sprintf(header + length, "%s), }", axes == 1 ? "," : "");
    while (++length % ALIGNMENT) header[length - 1] = ' ';
    header[length - 1] = '\n';
    for (size_t i = 0; i < MAGIC_LENGTH; i++) header[i] = magic[i];
    memcpy(header + MAGIC_LENGTH,
           (uint8_t[]){1, 0, (uint8_t)(length - START), (uint8_t)((length - START) >> 8)}, 4);
    return length;
}
