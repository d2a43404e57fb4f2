/* The command line: its flags, the subcommands that take them, and the help for both. */
#ifndef GFB_CLI_ARGUMENTS_H
#define GFB_CLI_ARGUMENTS_H

#include <stdio.h>

#include "io/failure.h"

typedef enum flag {
    FIELD,
    PLAN,
    OUTPUT,
    SCALAR,
    EXPONENT,
    KEY,
    STATE,
    TO,
    ROWS,
    INNER,
    COLS,
    ADD,
    PIVOT_COLS,
    BASIS,
    SHIFT,
    LOST,
    COUNT_FLAG,
    SEED,
    Q,
    N,
    CURVE,
    MODULUS,
    FEWEST,
    FORMAT,
    TEST_KERNELS,
    OPERATION,
    JSON,
    SVG,
    INPUT_FORMAT,
    OUTPUT_FORMAT,
    NUMBERS,
    SKIP,
    LABELS,
    BACKEND,
    METHOD,
    THREADS,
    FLAGS
} flag;

#define ONLY(flag) (UINT64_C(1) << (flag))

enum { MOST_SHARDS = 1024, MOST_FILES = 1 + MOST_SHARDS };

struct job;

typedef struct arguments {
    const struct command *command;
    const char *value[FLAGS]; /* NULL where the flag is absent */
    const char *files[MOST_FILES];
    const char *outputs[MOST_SHARDS]; /* each value of --output */
    size_t file_count, output_count;
    bool help;
} arguments;

typedef struct command {
    const char *name, *usage, *summary;
    size_t file_count;
    uint64_t required, optional; /* flags */
    bool (*run)(struct job *work);
    /* A stream has its own threads, and its field only one. With shards, the last input and the
     * output may each be a list of files. */
    enum { WHOLE, STREAMED, SHARDED } reading;
} command;

/* `argv` starts after the subcommand's name. */
bool parse_arguments(arguments *given, const command *chosen, int argc, char **argv);

void print_help(FILE *out, const command *chosen);

/* As users write it, dashes included. */
const char *flag_name(flag which);

/* How many letters must be changed, added, dropped or swapped to make the word this name. */
size_t typing_slips(const char *name, const char *word, size_t length);

/* A decimal or 0x number, 2^k or 1e6. Leaves *number alone if the flag is absent. */
bool number_flag(const arguments *given, flag which, uint64_t most, uint64_t *number);

/* The index of a word in a list that NULL ends, in any letter case. */
bool choice_flag(flag which, const char *word, size_t length, const char *const *choices,
                 size_t *index);

#endif
