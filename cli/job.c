#include "job.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

bool options_of(const arguments *given, gfb_options *options) {
    const char *asked = given->value[THREADS], *inherited = getenv("GFB_THREADS");
    uint64_t threads = !asked && inherited && *inherited ? 0 : GFB_ALL_THREADS;
    if (asked && strcasecmp(asked, "all") != 0) {
        TRY(number_flag(given, THREADS, GFB_MAX_THREADS, &threads));
        if (!threads) return FAIL("--threads must be at least 1, or all.");
    }
    *options = (gfb_options){sizeof *options, given->value[BACKEND], given->value[METHOD],
                             (unsigned)threads};
    return true;
}

/* Entry `index` of a flag's list, or its only entry. */
static bool format_flag(const arguments *given, flag which, size_t index, format *found) {
    static const char *const names[] = {"auto", "raw", "npy", "text", "txt", "csv", "hex", NULL};
    const char *entry = given->value[which] ? given->value[which] : "auto";
    for (const bool list = strchr(entry, ','); list && index; index--)
        entry = strchr(entry, ',') ? strchr(entry, ',') + 1 : "auto";
    size_t choice = 0;
    TRY(choice_flag(which, entry, strcspn(entry, ","), names, &choice));
    *found = (format)least(choice, FORMAT_TEXT);
    return true;
}

/* Move the threads from the options to the job. The library settles how many they mean. */
static bool take_threads(job *self, gfb_options *options) {
    gfb_field *smallest = NULL;
    TRY(ok(gfb_field_open(&smallest, "gf(2^1)",
                          &(gfb_options){sizeof *options, "scalar", "direct", options->threads})));
    self->threads = gfb_field_describe(smallest)->threads;
    gfb_field_close(smallest);
    options->threads = 1;
    return true;
}

static bool open_field(job *self) {
    const arguments *given = self->given;
    gfb_options options;
    TRY(options_of(given, &options) &&
        (given->command->reading == WHOLE || take_threads(self, &options)));
    if (!given->value[PLAN]) return ok(gfb_field_open(&self->field, given->value[FIELD], &options));
    return plan_file_read(&self->plan, given->value[PLAN]) &&
           ok(gfb_field_open_plan(&self->field, &self->plan.plan, &options));
}

static bool check_one_standard_input(const arguments *given) {
    size_t readers = 0;
    for (size_t i = 0; i < MOST_FILES; i++)
        readers += given->files[i] && strcmp(given->files[i], "-") == 0;
    for (flag which = 0; which < FLAGS; which++)
        readers += given->value[which] &&
                   strcmp(given->value[which], which == PLAN || which == ADD ? "-" : "@-") == 0;
    return readers <= 1 || FAIL("Only one input can be standard input.");
}

static bool start(job *self) {
    static const char *const styles[] = {"auto", "hex", "decimal", "bytes", NULL};
    const arguments *given = self->given;
    const char *style = given->value[NUMBERS] ? given->value[NUMBERS] : "auto";
    size_t choice = 0;
    reading how = {0};
    TRY(choice_flag(NUMBERS, style, strlen(style), styles, &choice) &&
        number_flag(given, SKIP, UINT32_MAX, &how.skip));
    how.style = self->style = (numbers)choice;
    TRY(check_one_standard_input(given) && open_field(self));
    self->size = gfb_element_size(self->field);
    for (size_t i = 0; i <= MOST_FILES; i++) {
        const char *path = i < MOST_FILES ? given->files[i] : given->value[ADD];
        if (path)
            TRY(format_flag(given, INPUT_FORMAT, i, &how.format) &&
                (self->inputs[i] = reader_open(path, self->field, how)));
    }
    return true;
}

bool run_job(const arguments *given) {
    job self = {.given = given};
    bool succeeded = ((!given->value[FIELD] && !given->value[PLAN]) || start(&self)) &&
                     given->command->run(&self);
    if (self.output.field) succeeded = writer_close(&self.output, succeeded);
    for (size_t i = 0; i <= MOST_FILES; i++) reader_close(self.inputs[i]);
    gfb_field_close(self.field);
    plan_file_free(&self.plan);
    return succeeded;
}

bool open_output(job *self, format usual) {
    const char *path = self->given->value[OUTPUT];
    const bool standard = !path || strcmp(path, "-") == 0;
    format kind = FORMAT_UNKNOWN;
    TRY(format_flag(self->given, OUTPUT_FORMAT, 0, &kind));
    if (!kind) kind = format_of(path);
    if (!kind) kind = !standard ? FORMAT_RAW : isatty(STDOUT_FILENO) ? FORMAT_TEXT : usual;
    return writer_open(&self->output, path, self->field, kind, self->style);
}

bool element_flag(const job *self, flag which, uint8_t *element) {
    const char *value = self->given->value[which];
    if (!value) return true;
    if (value[0] != '@')
        return text_element(element, flag_name(which), value, gfb_field_describe(self->field),
                            self->style);
    /* A raw key of one or two bytes may well look like text. */
    reader *in = reader_open(value + 1, self->field, (reading){format_of(value), self->style, 0});
    uint8_t elements[2 * LARGEST_ELEMENT];
    size_t count = 0;
    const bool read =
        in && reader_read(in, elements, 2, &count) &&
        (count == 1 || FAIL("%s: %s needs exactly one element.", in->in.name, flag_name(which)));
    if (read) memcpy(element, elements, self->size);
    reader_close(in);
    return read;
}
