/* The field and the files that a subcommand's flags name. */
#ifndef GFB_CLI_JOB_H
#define GFB_CLI_JOB_H

#include "arguments.h"
#include "io/plan_file.h"
#include "io/reader.h"
#include "io/writer.h"

typedef struct job {
    const arguments *given;
    gfb_field *field;
    size_t size;      /* of an element */
    unsigned threads; /* for a stream */
    plan_file plan;
    numbers style;
    reader *inputs[MOST_FILES], *addend;
    writer *output; /* the first of `output_count` that are open */
    size_t output_count;
} job;

/* --backend, --method and --threads. All CPUs are used unless something says otherwise. */
bool options_of(const arguments *given, gfb_options *options);

/* gfb_field_open(), with a warning if the spec might have meant another field. */
bool open_spec(gfb_field **field, const char *spec, const gfb_options *options);

/* Open any field and its inputs, run the subcommand, and keep the output only if all went well. */
bool run_job(const arguments *given);

/* Opens each output. `usual` is the format of standard output, unless a flag gives one or it is a
 * terminal. */
bool open_output(job *self, format usual);

/* The element that a flag gives, or names the file of. Leaves it alone if the flag is absent. */
bool element_flag(const job *self, flag which, uint8_t *element);

#endif
