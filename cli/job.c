#include "job.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>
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

/* Small moduli are also common degrees, and AES's is that of a NIST curve. */
bool open_spec(gfb_field **field, const char *spec, const gfb_options *options) {
    TRY(ok(gfb_field_open(field, spec, options)));
    const unsigned long number = spec[strspn(spec, " 0123456789")] ? 0 : strtoul(spec, NULL, 10);
    if (number && (number < 256 || number == 283))
        warn_once(
            "%lu is read as the modulus %s. Write 0x%lx to say so, or gf(2^%lu) for that degree.",
            number, gfb_field_describe(*field)->modulus, number, number);
    return true;
}

static bool open_field(job *self) {
    const arguments *given = self->given;
    gfb_options options;
    TRY(options_of(given, &options) &&
        (given->command->reading != STREAMED || take_threads(self, &options)));
    if (!(given->command->optional & ONLY(METHOD))) /* so it hardly computes */
        options = (gfb_options){sizeof options, "scalar", "direct", 1};
    if (!given->value[PLAN]) return open_spec(&self->field, given->value[FIELD], &options);
    return plan_file_read(&self->plan, given->value[PLAN]) &&
           ok(gfb_field_open_plan(&self->field, &self->plan.plan, &options));
}

static bool check_one_standard_input(const arguments *given) {
    size_t readers = 0;
    for (size_t i = 0; i < given->file_count; i++) readers += strcmp(given->files[i], "-") == 0;
    for (flag which = 0; which < FLAGS; which++)
        readers += given->value[which] &&
                   strcmp(given->value[which], which == PLAN || which == ADD ? "-" : "@-") == 0;
    return readers <= 1 || FAIL("Only one input can be standard input.");
}

/* If this fails, so may a later open(), which then says why. */
static void allow_many_files(void) {
    struct rlimit files;
    const rlim_t enough = (rlim_t)4 * MOST_FILES;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_cur >= enough) return;
    files.rlim_cur = files.rlim_max < enough ? files.rlim_max : enough;
    (void)setrlimit(RLIMIT_NOFILE, &files);
}

static bool start(job *self) {
    static const char *const styles[] = {"auto", "hex", "decimal", "bytes", NULL};
    const arguments *given = self->given;
    const char *style = given->value[NUMBERS] ? given->value[NUMBERS] : "auto";
    size_t choice = 0;
    reading how = {0};
    TRY(choice_flag(NUMBERS, style, strlen(style), styles, &choice) &&
        number_flag(given, SKIP, UINT32_MAX, &how.skip) &&
        number_flag(given, LABELS, UINT32_MAX, &how.labels));
    how.skip_stated = given->value[SKIP], how.labels_stated = given->value[LABELS];
    how.style = self->style = (numbers)choice;
    TRY(check_one_standard_input(given) && open_field(self));
    self->size = gfb_element_size(self->field);
    if (given->command->reading == SHARDED) allow_many_files();
    for (size_t i = 0; i < given->file_count; i++) {
        /* A list of formats names A's, then that of all the shards, then that of --add. */
        TRY(format_flag(given, INPUT_FORMAT, least(i, 1), &how.format) &&
            (self->inputs[i] = reader_open(given->files[i], self->field, how)));
    }
    return !given->value[ADD] ||
           (format_flag(given, INPUT_FORMAT, 2, &how.format) &&
            (self->addend = reader_open(given->value[ADD], self->field, how)));
}

/* No output takes its name until all of them are whole. */
static bool close_outputs(job *self, bool succeeded) {
    for (size_t i = 0; i < self->output_count; i++)
        succeeded = succeeded && writer_finish(&self->output[i]);
    for (size_t i = 0; i < self->output_count; i++)
        succeeded = writer_close(&self->output[i], succeeded);
    free(self->output);
    return succeeded;
}

bool run_job(const arguments *given) {
    job self = {.given = given};
    bool succeeded = ((!given->value[FIELD] && !given->value[PLAN]) || start(&self)) &&
                     given->command->run(&self);
    succeeded = close_outputs(&self, succeeded);
    for (size_t i = 0; i < given->file_count; i++) reader_close(self.inputs[i]);
    reader_close(self.addend);
    gfb_field_close(self.field);
    plan_file_free(&self.plan);
    return succeeded;
}

static bool open_next_output(job *self, const char *path, format usual) {
    const bool standard = !path || strcmp(path, "-") == 0;
    format kind = FORMAT_UNKNOWN;
    TRY(format_flag(self->given, OUTPUT_FORMAT, 0, &kind));
    if (!kind && foreign_format(path, NULL, 0))
        warn_once("%s is named as %s, but gets raw bytes. Name it .npy or .csv, or pass "
                  "--output-format raw if that is meant.",
                  path, foreign_format(path, NULL, 0));
    if (!kind) kind = format_of(path);
    if (!kind) kind = !standard ? FORMAT_RAW : isatty(STDOUT_FILENO) ? FORMAT_TEXT : usual;
    writer *next = &self->output[self->output_count++];
    TRY(writer_open(next, path, self->field, kind, self->style));
    for (const writer *earlier = self->output; earlier < next; earlier++)
        if (sink_same(&earlier->out, &next->out))
            return FAIL("The outputs %s and %s are one and the same.", earlier->out.name,
                        next->out.name);
    return true;
}

bool open_output(job *self, format usual) {
    const size_t count = self->given->output_count ? self->given->output_count : 1;
    TRY(self->output = allocate(count, sizeof *self->output));
    for (size_t i = 0; i < count; i++) TRY(open_next_output(self, self->given->outputs[i], usual));
    return true;
}

bool element_flag(const job *self, flag which, uint8_t *element) {
    const char *value = self->given->value[which];
    if (!value) return true;
    if (value[0] != '@')
        return text_element(element, flag_name(which), value, gfb_field_describe(self->field),
                            self->style);
    /* A raw key of one or two bytes may well look like text. */
    reader *in = reader_open(value + 1, self->field,
                             (reading){format_of(value), self->style, .one_element = true});
    uint8_t elements[2 * LARGEST_ELEMENT];
    size_t count = 0;
    const bool read =
        in && reader_read(in, elements, 2, &count) &&
        (count == 1 || FAIL("%s: %s needs exactly one element.", in->in.name, flag_name(which)));
    if (read) memcpy(element, elements, self->size);
    reader_close(in);
    return read;
}
