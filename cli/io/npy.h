/* NumPy's .npy files, of integers. */
#ifndef GFB_CLI_NPY_H
#define GFB_CLI_NPY_H

#include "io/format.h"
#include "io/source.h"

enum { NPY_HEADER_ROOM = 1024 };

typedef struct npy_reader {
    source *in;
    const gfb_field_info *field;
    shape shape;
    uint64_t count, done;    /* of elements */
    size_t item_size, items; /* an element is `items` integers of the file */
    bool is_signed, big_endian;
    uint8_t *whole; /* all the data, if it is in column-major order */
} npy_reader;

bool is_npy(const source *in);

/* Close it even on failure. With `one_element`, a single axis of words is in no doubt. */
bool npy_open(npy_reader *reader, source *in, const gfb_field_info *field, bool one_element);
void npy_close(npy_reader *reader);

/* In row-major order. Fewer elements come only at the end. Bits within the element's size but
 * above the degree are left for the caller to find. */
bool npy_read(npy_reader *reader, uint8_t *elements, size_t wanted, size_t *got);

/* Returns the length, which is the same for all shapes of up to two axes. */
size_t npy_header(char header[NPY_HEADER_ROOM], const shape *dimensions, size_t element_size);

#endif
