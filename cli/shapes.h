/* Matrices that are held whole, and the shapes that files and flags give them. */
#ifndef GFB_CLI_SHAPES_H
#define GFB_CLI_SHAPES_H

#include "job.h"

#define UNKNOWN UINT64_MAX

typedef struct matrix {
    const reader *in;
    uint8_t *entries;
    size_t count;
} matrix;

/* One of rows, inner and cols, and what gave it. */
typedef struct dimension {
    uint64_t length;
    const char *source;
} dimension;

typedef struct dimensions {
    dimension rows, inner, cols;
} dimensions;

/* From --rows, --inner and --cols. */
bool read_dimensions(const job *work, dimensions *found);

/* Set a dimension, or check it if it is known. `things` are what the length counts. */
bool agree(dimension *known, uint64_t length, const matrix *from, const char *things);

/* A file's own rows and columns count; a plain list takes the shape that the rest gives it. */
bool load_matrix(matrix *loaded, reader *in, dimension *rows, dimension *cols);

/* Complete a matrix's shape from its count, if one side is known. */
bool complete_shape(const matrix *loaded, dimension *rows, dimension *cols);

/* Whether its file says that it has just one axis. */
bool is_vector(const matrix *loaded);

/* To the job's one output, which is open. A vector has one column, and keeps only its rows. */
bool write_matrix(job *work, const uint8_t *entries, size_t rows, size_t cols, bool vector);

/* Run with three empty matrices, and free their entries. */
bool with_matrices(job *work, bool (*run)(job *, matrix *held));

#endif
