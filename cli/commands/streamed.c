/* The subcommands that stream through their inputs. */
#include <stdlib.h>
#include <string.h>

#include "commands/commands.h"
#include "stream.h"

enum { LONGEST_EXPONENT = 4096 }; /* in bytes */

static bool map_elements(job *work, stream how) {
    how.writes = true;
    return open_output(work, work->inputs[0] ? work->inputs[0]->format : FORMAT_RAW) &&
           run_stream(work, how);
}

typedef struct element_call {
    gfb_status (*unary)(const gfb_field *, void *, const void *, size_t);
    gfb_status (*binary)(const gfb_field *, void *, const void *, const void *, size_t);
} element_call;

static bool call_step(const job *work, void *context, chunk *part) {
    const element_call *call = context;
    return ok(call->unary ? call->unary(work->field, part->x, part->x, part->count)
                          : call->binary(work->field, part->x, part->x, part->y, part->count));
}

static bool map_call(job *work, element_call call) {
    return map_elements(work, (stream){.step = call_step, .context = &call});
}

bool run_mul(job *work) {
    return map_call(work, (element_call){.binary = gfb_mul});
}

bool run_add(job *work) {
    return map_call(work, (element_call){.binary = gfb_add});
}

bool run_div(job *work) {
    return map_call(work, (element_call){.binary = gfb_div});
}

bool run_square(job *work) {
    return map_call(work, (element_call){.unary = gfb_square});
}

bool run_inv(job *work) {
    return map_call(work, (element_call){.unary = gfb_inv});
}

bool run_sqrt(job *work) {
    return map_call(work, (element_call){.unary = gfb_sqrt});
}

bool run_trace(job *work) {
    return map_call(work, (element_call){.unary = gfb_trace});
}

static bool scale_step(const job *work, void *scalar, chunk *part) {
    if (!work->inputs[1]) return ok(gfb_scale(work->field, part->x, part->x, scalar, part->count));
    TRY(ok(gfb_axpy(work->field, part->y, part->x, scalar, part->count)));
    memcpy(part->x, part->y, part->count * work->size);
    return true;
}

bool run_scale(job *work) {
    uint8_t scalar[LARGEST_ELEMENT];
    return element_flag(work, SCALAR, scalar) &&
           map_elements(work, (stream){.step = scale_step, .context = scalar});
}

typedef struct exponent {
    uint8_t bytes[LONGEST_EXPONENT];
    size_t size;
    bool negative;
} exponent;

/* Its size follows the length of the text, so leading zeros hide that of a secret one. */
static bool parse_exponent(exponent *parsed, char *text) {
    text += strspn(text, " \t\n");
    for (size_t length = strlen(text); length && strchr(" \t\n", text[length - 1]);)
        text[--length] = 0;
    text += parsed->negative = text[0] == '-';
    const bool hex = spelling_of(text) == PREFIXED_HEX, binary = spelling_of(text) == BINARY;
    if (!hex && !binary && (!*text || text[strspn(text, "0123456789")]))
        return FAIL("--exponent is \"%.40s\", which is not a decimal, 0x or 0b integer.", text);
    parsed->size = least((strlen(text) - (hex ? 2 : 0) + 1) / 2, LONGEST_EXPONENT);
    return parse_integer(parsed->bytes, parsed->size, 8 * parsed->size, text,
                         hex      ? 16
                         : binary ? 2
                                  : 10) ||
           FAIL("--exponent is longer than the limit of %d bytes.", LONGEST_EXPONENT);
}

static bool read_exponent(exponent *parsed, const char *value) {
    source *in = allocate(1, sizeof *in);
    char *text = NULL;
    if (in && value[0] != '@') {
        text = allocate(strlen(value) + 1, 1);
        if (text) memcpy(text, value, strlen(value) + 1);
    } else if (in && source_open(in, value + 1) &&
               (in->ended || FAIL("%s: it is too long for an exponent.", in->name))) {
        const characters decoder = characters_of(in);
        size_t length = 0;
        text = peek_characters(&decoder, &length);
        if (text && strlen(text) < length) text[strlen(text)] = OTHER_CHARACTER;
    }
    const bool read = text && parse_exponent(parsed, text);
    if (in) source_close(in);
    free(in);
    free(text);
    return read;
}

static bool pow_step(const job *work, void *context, chunk *part) {
    const exponent *power = context;
    if (power->negative) TRY(ok(gfb_inv(work->field, part->x, part->x, part->count)));
    return ok(gfb_pow(work->field, part->x, part->x, power->bytes, power->size, part->count));
}

bool run_pow(job *work) {
    exponent power;
    return read_exponent(&power, work->given->value[EXPONENT]) &&
           map_elements(work, (stream){.step = pow_step, .context = &power});
}

static bool convert_step(const job *work, void *converter, chunk *part) {
    (void)work;
    return ok(gfb_convert(converter, part->x, part->x, part->count));
}

bool run_convert(job *work) {
    gfb_options options;
    gfb_field *to = NULL;
    gfb_converter *converter = NULL;
    TRY(options_of(work->given, &options));
    options.threads = 1;
    const bool converted = open_spec(&to, work->given->value[TO], &options) &&
                           ok(gfb_converter_open(&converter, to, work->field)) &&
                           map_elements(work, (stream){.step = convert_step, .context = converter});
    gfb_converter_close(converter);
    gfb_field_close(to);
    return converted;
}

static bool random_step(const job *work, void *seed, chunk *part) {
    return ok(gfb_random(work->field, part->x, *(uint64_t *)seed, part->first, part->count));
}

bool run_random(job *work) {
    uint64_t seed = 0, count = 0;
    TRY(number_flag(work->given, SEED, UINT64_MAX, &seed) &&
        number_flag(work->given, COUNT_FLAG, INT64_MAX / work->size, &count));
    TRY(open_output(work, FORMAT_RAW));
    work->output->shaped = true;
    work->output->shape = (shape){1, {count}};
    return run_stream(work, (stream){random_step, &seed, true, count});
}

typedef struct total {
    uint8_t sum[LARGEST_ELEMENT], key[LARGEST_ELEMENT];
} total;

static bool sum_step(const job *work, void *context, chunk *part) {
    total *so_far = context;
    if (work->given->value[KEY])
        return ok(gfb_horner(work->field, so_far->sum, part->x, so_far->key, part->count));
    uint8_t term[LARGEST_ELEMENT];
    TRY(ok(work->inputs[1] ? gfb_dot(work->field, term, part->x, part->y, part->count)
                           : gfb_sum(work->field, term, part->x, part->count)));
    for (size_t i = 0; i < work->size; i++) so_far->sum[i] ^= term[i];
    return true;
}

bool run_sum(job *work) {
    total so_far = {{0}, {0}};
    TRY(element_flag(work, KEY, so_far.key) && element_flag(work, STATE, so_far.sum));
    TRY(open_output(work, FORMAT_TEXT) &&
        run_stream(work, (stream){.step = sum_step, .context = &so_far}));
    work->output->shaped = true;
    work->output->shape.axes = 0;
    return writer_write(work->output, so_far.sum, 1);
}
