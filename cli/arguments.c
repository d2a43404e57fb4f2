#include "arguments.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const struct {
    const char *name, *value, *help;
} flags[FLAGS] = {
    [FIELD] = {"--field", "SPEC", "a name from `gfbatch fields`, gf(2^m), a modulus or a tower"},
    [PLAN] = {"--plan", "FILE", "instead of --field: a plan from `gfbatch construct`"},
    [OUTPUT] = {"--output", "FILE", "or -o; standard output by default, or with -"},
    [SCALAR] = {"--scalar", "S", "an element, or @FILE to read one"},
    [EXPONENT] = {"--exponent", "E",
                  "an integer, which may be negative, or @FILE to read one as text"},
    [KEY] = {"--key", "K", "an element, or @FILE to read one"},
    [STATE] = {"--state", "S", "the sum so far, likewise; 0 by default"},
    [TO] = {"--to", "SPEC", "another representation of the same field"},
    [ROWS] = {"--rows", "R", "of the first matrix, where the files do not say"},
    [INNER] = {"--inner", "K", "columns of A and rows of B, likewise"},
    [COLS] = {"--cols", "N", "of the last matrix, where the files do not say"},
    [ADD] = {"--add", "FILE", "a matrix to add to the product"},
    [PIVOT_COLS] = {"--pivot-cols", "K", "look for pivots in only the first K columns"},
    [BASIS] = {"--basis", "B", "unit (1, 2, 4, ...; the default), cantor, or @FILE to read one"},
    [SHIFT] = {"--shift", "S", "an element to add to every point, or @FILE to read one"},
    [LOST] = {"--lost", "ROWS", "the rows to fill in, counted from 0, such as 0,3,8-15"},
    [COUNT_FLAG] = {"--count", "N", "how many elements (for matmul, rows), such as 1e6 or 2^20"},
    [SEED] = {"--seed", "S", "0 by default; a seed gives the same result on every machine"},
    [Q] = {"--q", "Q", "the base field's size: 2, 4, 16 or 256"},
    [N] = {"--n", "N", "the degree over it, from 2 to 128, or to 571 with --fewest"},
    [CURVE] = {"--curve", "CURVE", "line, or y^2+y=f(x); the cheapest built-in one by default"},
    [MODULUS] = {"--modulus", "POLY", "of degree N over GF(Q); drawn from the seed by default"},
    [FEWEST] = {"--fewest", "", "go beyond the paper's method, for the fewest products"},
    [FORMAT] = {"--format", "F", "bristol, verilog or qasm"},
    [TEST_KERNELS] = {"--test-kernels", "",
                      "compile and test all of a GPU's kernels for the field"},
    [OPERATION] = {"--operation", "OP",
                   "mul (the default), axpy, dot, matmul, or encode (10+4 shards)"},
    [JSON] = {"--json", "FILE", "write the results as JSON; - replaces the table"},
    [SVG] = {"--svg", "FILE", "plot rate against size"},
    [INPUT_FORMAT] = {"--input-format", "F[,F]",
                      "raw, npy or text, for all inputs or for each in turn"},
    [OUTPUT_FORMAT] = {"--output-format", "F",
                       "raw, npy or text; by the file's extension by default"},
    [NUMBERS] = {"--numbers", "STYLE",
                 "how text spells elements: hex, decimal, or bytes (in memory order)"},
    [SKIP] = {"--skip", "LINES", "ignore this many lines at the top of each text input"},
    [LABELS] = {"--labels", "CELLS", "ignore this many cells at the start of each row of text"},
    [BACKEND] = {"--backend", "NAME",
                 "auto, cuda, cuda:N, or one that `gfbatch info` lists (GFB_BACKEND)"},
    [METHOD] = {"--method", "NAME", "auto, chudnovsky or direct (GFB_METHOD)"},
    [THREADS] = {"--threads", "N", "the most to use, or all (GFB_THREADS)"},
};

const char *flag_name(flag which) {
    return flags[which].name;
}

static flag find_flag(const char *word, size_t length) {
    if (length == 2 && word[1] == 'o') return OUTPUT;
    flag which = 0;
    while (which < FLAGS &&
           (strlen(flags[which].name) != length || strncmp(flags[which].name, word, length) != 0))
        which++;
    return which;
}

size_t typing_slips(const char *name, const char *word, size_t length) {
    enum { LONGEST = 24 };
    size_t slips[LONGEST + 1][LONGEST + 1];
    const size_t rows = least(strlen(name), LONGEST), cols = least(length, LONGEST);
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= cols; j++) {
            size_t *best = &slips[i][j];
            *best = i + j;
            if (!i || !j) continue;
            *best = least(slips[i - 1][j - 1] + (name[i - 1] != (word[j - 1] | 0x20)),
                          least(slips[i - 1][j], slips[i][j - 1]) + 1);
            if (i > 1 && j > 1 && name[i - 1] == word[j - 2] && name[i - 2] == word[j - 1])
                *best = least(*best, slips[i - 2][j - 2] + 1);
        }
    return slips[rows][cols];
}

static bool refuse_flag(const command *chosen, const char *word, size_t length) {
    const char *nearest = NULL;
    size_t fewest = length > 6 ? 3 : 2;
    for (flag which = 0; which < FLAGS; which++) {
        const size_t slips = length > 3 && strncmp(flags[which].name, word, length) == 0
                                 ? 1
                                 : typing_slips(flags[which].name, word, length);
        if ((chosen->required | chosen->optional) & ONLY(which) && slips < fewest)
            fewest = slips, nearest = flags[which].name;
    }
    set_failure("%s has no flag %.*s.", chosen->name, (int)length, word);
    return nearest && FAIL("%s Did you mean %s?", last_failure(), nearest);
}

static bool check_complete(const arguments *given) {
    const size_t file_count = given->file_count;
    const command *chosen = given->command;
    for (flag which = 0; which < FLAGS; which++)
        if (chosen->required & ONLY(which) && !given->value[which] &&
            !(which == FIELD && given->value[PLAN]))
            return FAIL("%s needs %s %s: %s.", chosen->name, flags[which].name, flags[which].value,
                        flags[which].help);
    if (given->value[FIELD] && given->value[PLAN]) return FAIL("Pass --field or --plan, not both.");
    if (chosen->reading == SHARDED && file_count > MOST_FILES)
        return FAIL("There are %zu shards; the limit is %d.", file_count - 1, MOST_SHARDS);
    if (file_count == chosen->file_count ||
        (chosen->reading == SHARDED && file_count > chosen->file_count))
        return true;
    return FAIL("%s takes %zu input file%s, and was given %zu.", chosen->name, chosen->file_count,
                chosen->file_count == 1 ? "" : "s", file_count);
}

bool parse_arguments(arguments *given, const command *chosen, int argc, char **argv) {
    *given = (arguments){.command = chosen};
    bool only_files = false;
    for (int i = 0; i < argc; i++) {
        const char *word = argv[i];
        if (only_files || word[0] != '-' || !word[1]) {
            if (given->file_count++ < MOST_FILES) given->files[given->file_count - 1] = word;
            continue;
        }
        if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) return given->help = true;
        only_files = strcmp(word, "--") == 0;
        if (only_files) continue;
        const size_t length = strcspn(word, "=");
        const flag which = find_flag(word, length);
        if (which == FLAGS || !((chosen->required | chosen->optional) & ONLY(which)))
            return refuse_flag(chosen, word, length);
        const bool bare = !*flags[which].value;
        if (bare && word[length]) return FAIL("%s takes no value.", flags[which].name);
        if (!bare && !word[length] && i + 1 == argc)
            return FAIL("%s needs a value: %s.", word, flags[which].help);
        if (given->value[which] && (which != OUTPUT || chosen->reading != SHARDED))
            return FAIL("%s is given twice.", flags[which].name);
        given->value[which] = bare ? word : word[length] ? word + length + 1 : argv[++i];
        if (which != OUTPUT) continue;
        if (given->output_count == MOST_SHARDS)
            return FAIL("There are too many outputs; the limit is %d.", MOST_SHARDS);
        given->outputs[given->output_count++] = given->value[which];
    }
    return check_complete(given);
}

void print_help(FILE *out, const command *chosen) {
    (void)fprintf(out, "Usage: gfbatch %s %s\n%s.\n", chosen->name, chosen->usage, chosen->summary);
    if (chosen->required | chosen->optional) (void)fputc('\n', out);
    for (flag which = 0; which < FLAGS; which++)
        if ((chosen->required | chosen->optional) & ONLY(which))
            (void)fprintf(out, "  %s %-*s %s\n", flags[which].name,
                          21 - (int)strlen(flags[which].name), flags[which].value,
                          flags[which].help);
}

/* 1e6 or 2.5e3: the digits, times a power of ten. False unless that is a whole number. */
static bool scale_by_ten(uint64_t *value, char **end, bool *overflowed) {
    long power = 0;
    for (*end += **end == '.'; **end >= '0' && **end <= '9'; ++*end, power--)
        *overflowed |= __builtin_mul_overflow(*value, 10, value) ||
                       __builtin_add_overflow(*value, (unsigned)(**end - '0'), value);
    if ((**end | 0x20) == 'e' && (*end)[1]) power += (long)least(strtoul(*end + 1, end, 10), 99);
    for (; power < 0; power++, *value /= 10) TRY(*value % 10 == 0);
    for (; power > 0; power--) *overflowed |= __builtin_mul_overflow(*value, 10, value);
    return true;
}

bool number_flag(const arguments *given, flag which, uint64_t most, uint64_t *number) {
    const char *text = given->value[which];
    if (!text) return true;
    const size_t power = strncmp(text, "2^", 2) == 0 ? 2 : strncmp(text, "2**", 3) == 0 ? 3 : 0;
    const char *digits = text + power;
    const bool hex = strncasecmp(digits, "0x", 2) == 0;
    char *end = NULL;
    errno = 0;
    uint64_t value = strtoull(digits, &end, hex ? 16 : 10);
    bool overflowed = errno || (power && value > 63);
    const bool scientific = !hex && !power && strpbrk(text, "eE") && !strchr(text, '-');
    if (*digits < '0' || *digits > '9' ||
        (scientific && !scale_by_ten(&value, &end, &overflowed)) || *end)
        return FAIL("%s is \"%.40s\", which is not a whole number.", flags[which].name, text);
    if (power && !overflowed) value = UINT64_C(1) << value;
    if (overflowed || value > most)
        return FAIL("%s is %.40s; the limit is %" PRIu64 ".", flags[which].name, text, most);
    *number = value;
    return true;
}

bool choice_flag(flag which, const char *word, size_t length, const char *const *choices,
                 size_t *index) {
    for (*index = 0; choices[*index]; ++*index)
        if (strlen(choices[*index]) == length && strncasecmp(word, choices[*index], length) == 0)
            return true;
    return FAIL("%s cannot be \"%.*s\". It takes: %s.", flags[which].name, (int)least(length, 40),
                word, flags[which].help);
}
