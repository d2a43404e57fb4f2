/* The gfbatch command. It exits with 1 if the work fails, and with 2 if the command line is wrong.
 */
#include <errno.h>
#include <string.h>

#include "commands/commands.h"

#define RUNNING (ONLY(PLAN) | ONLY(BACKEND) | ONLY(METHOD) | ONLY(THREADS))
#define READING (RUNNING | ONLY(NUMBERS) | ONLY(INPUT_FORMAT) | ONLY(SKIP) | ONLY(LABELS))
#define WRITING (RUNNING | ONLY(NUMBERS) | ONLY(OUTPUT) | ONLY(OUTPUT_FORMAT))
#define FILES (WRITING | ONLY(INPUT_FORMAT) | ONLY(SKIP) | ONLY(LABELS))
#define TABLE (FILES | ONLY(ROWS) | ONLY(COLS))
#define SHAPES (TABLE | ONLY(INNER))

static const command commands[] = {
    {"mul", "--field SPEC X Y -o Z", "Multiply element by element", 2, ONLY(FIELD), FILES, run_mul,
     STREAMED},
    {"add", "--field SPEC X Y -o Z", "Add element by element", 2, ONLY(FIELD), FILES, run_add,
     STREAMED},
    {"square", "--field SPEC X -o Z", "Square each element", 1, ONLY(FIELD), FILES, run_square,
     STREAMED},
    {"inv", "--field SPEC X -o Z", "Invert each element; 0 gives 0", 1, ONLY(FIELD), FILES, run_inv,
     STREAMED},
    {"div", "--field SPEC X Y -o Z", "Divide element by element; a divisor of 0 gives 0", 2,
     ONLY(FIELD), FILES, run_div, STREAMED},
    {"sqrt", "--field SPEC X -o Z", "Take each element's square root", 1, ONLY(FIELD), FILES,
     run_sqrt, STREAMED},
    {"trace", "--field SPEC X -o Z", "Take each element's trace, which is 0 or the identity", 1,
     ONLY(FIELD), FILES, run_trace, STREAMED},
    {"pow", "--field SPEC --exponent E X -o Z", "Raise each element to a power", 1,
     ONLY(FIELD) | ONLY(EXPONENT), FILES, run_pow, STREAMED},
    {"scale", "--field SPEC --scalar S X -o Z", "Compute S*X", 1, ONLY(FIELD) | ONLY(SCALAR), FILES,
     run_scale, STREAMED},
    {"axpy", "--field SPEC --scalar S X Y -o Z", "Compute S*X + Y", 2, ONLY(FIELD) | ONLY(SCALAR),
     FILES, run_scale, STREAMED},
    {"sum", "--field SPEC X", "Sum the elements of X", 1, ONLY(FIELD), FILES, run_sum, STREAMED},
    {"dot", "--field SPEC X Y", "Sum the products of X and Y", 2, ONLY(FIELD), FILES, run_sum,
     STREAMED},
    {"horner", "--field SPEC --key K X", "Hash: state = (state + x)*K for each x", 1,
     ONLY(FIELD) | ONLY(KEY), FILES | ONLY(STATE), run_sum, STREAMED},
    {"matmul", "--field SPEC A B... -o C...",
     "Multiply two matrices; B and C may have a file for each row", 2, ONLY(FIELD),
     SHAPES | ONLY(ADD), run_matmul, SHARDED},
    {"apply", "--field SPEC --cols N A BLOCKS... -o C...",
     "Multiply each block of a stream by the matrix A", 2, ONLY(FIELD) | ONLY(COLS), SHAPES,
     run_apply, SHARDED},
    {"solve", "--field SPEC A B -o X", "Solve A*X = B for a square matrix A", 2, ONLY(FIELD), FILES,
     run_solve, WHOLE},
    {"matinv", "--field SPEC A -o X", "Invert a square matrix", 1, ONLY(FIELD), FILES, run_solve,
     WHOLE},
    {"row-reduce", "--field SPEC A -o R", "Bring a matrix to reduced row echelon form", 1,
     ONLY(FIELD), TABLE | ONLY(PIVOT_COLS), run_row_reduce, WHOLE},
    {"rank", "--field SPEC A", "Print a matrix's rank", 1, ONLY(FIELD),
     READING | ONLY(ROWS) | ONLY(COLS), run_rank, WHOLE},
    {"fft", "--field SPEC X -o Z", "Take the additive FFT of each column", 1, ONLY(FIELD),
     TABLE | ONLY(BASIS) | ONLY(SHIFT), run_transform, WHOLE},
    {"ifft", "--field SPEC X -o Z", "Take its inverse, from values to coefficients", 1, ONLY(FIELD),
     TABLE | ONLY(BASIS) | ONLY(SHIFT), run_transform, WHOLE},
    {"recover", "--field SPEC --lost ROWS X -o Z", "Fill in the lost rows of a Reed-Solomon code",
     1, ONLY(FIELD) | ONLY(LOST), TABLE | ONLY(BASIS), run_recover, WHOLE},
    {"poly-mul", "--field SPEC P Q -o R", "Multiply two polynomials, given from degree 0 upward", 2,
     ONLY(FIELD), FILES, run_poly_mul, WHOLE},
    {"poly-eval", "--field SPEC P POINTS -o Z", "Evaluate a polynomial at each point", 2,
     ONLY(FIELD), FILES, run_poly_eval, WHOLE},
    {"lagrange", "--field SPEC TARGETS POINTS -o A",
     "Make the matrix from values at POINTS to values at TARGETS", 2, ONLY(FIELD), FILES,
     run_lagrange, WHOLE},
    {"convert", "--field SPEC --to SPEC X -o Z", "Change to another representation of the field", 1,
     ONLY(FIELD) | ONLY(TO), FILES, run_convert, STREAMED},
    {"random", "--field SPEC --count N -o X", "Write seeded operands, for tests and never for keys",
     0, ONLY(FIELD) | ONLY(COUNT_FLAG), WRITING | ONLY(SEED), run_random, STREAMED},
    {"info", "[--field SPEC]", "Describe a field, and what runs it on this machine", 0, 0,
     ONLY(FIELD) | RUNNING | ONLY(TEST_KERNELS), run_info, WHOLE},
    {"fields", "", "List the named fields", 0, 0, 0, run_fields, WHOLE},
    {"construct", "--q Q --n N -o PLAN", "Build and prove a Chudnovsky algorithm for GF(Q^N)", 0,
     ONLY(Q) | ONLY(N), ONLY(CURVE) | ONLY(MODULUS) | ONLY(FEWEST) | ONLY(SEED) | ONLY(OUTPUT),
     run_construct, WHOLE},
    {"verify", "PLAN", "Prove a plan file on all pairs of basis elements", 1, 0, 0, run_verify,
     WHOLE},
    {"circuit", "--field SPEC --format F -o FILE", "Write a multiplier with the fewest AND gates",
     0, ONLY(FIELD) | ONLY(FORMAT), ONLY(PLAN) | ONLY(OUTPUT), run_circuit, WHOLE},
    {"selftest", "", "Check every back end against known answers", 0, 0, RUNNING & ~ONLY(PLAN),
     run_selftest, WHOLE},
    {"bench", "--field SPEC", "Time every back end and method, CPU against GPU", 0, ONLY(FIELD),
     RUNNING | ONLY(OPERATION) | ONLY(COUNT_FLAG) | ONLY(JSON) | ONLY(SVG), run_bench, WHOLE},
};

static void print_overview(FILE *out) {
    (void)fputs("Usage: gfbatch COMMAND [FLAGS] [FILES]\nArithmetic on large arrays of elements of "
                "GF(2^m).\n\n",
                out);
    for (size_t i = 0; i < COUNT(commands); i++)
        (void)fprintf(out, "  %-10s %s\n", commands[i].name, commands[i].summary);
    (void)fputs(
        "\nFor example:\n"
        "  gfbatch mul --field aes 0x57 0x83\n"
        "  gfbatch random --field paper-16-13 --count 1000000 --seed 1 -o x.bin\n"
        "  gfbatch mul --field paper-16-13 x.bin x.bin -o z.bin\n\n"
        "Files are raw (.bin), NumPy (.npy) or text (.txt, .csv, .hex); - is a pipe.\n"
        "`gfbatch COMMAND --help` lists a command's flags, and `gfbatch --version` the version.\n",
        out);
}

static int finish(bool succeeded) {
    if (succeeded && (fflush(stdout) != 0 || ferror(stdout)))
        succeeded = FAIL("standard output: %s.", strerror(errno));
    if (!succeeded) (void)fprintf(stderr, "gfbatch: %s\n", last_failure());
    return !succeeded;
}

static int refuse_usage(const char *name) {
    (void)fprintf(stderr, "gfbatch: %s\nSee `gfbatch %s%s--help`.\n", last_failure(), name,
                  *name ? " " : "");
    return 2;
}

static int refuse_command(const char *name) {
    set_failure("There is no command \"%.40s\".", name);
    for (size_t i = 0; i < COUNT(commands); i++)
        if (typing_slips(commands[i].name, name, strlen(name)) <= 1) {
            set_failure("%s Did you mean %s?", last_failure(), commands[i].name);
            break;
        }
    return refuse_usage("");
}

int main(int argc, char **argv) {
    if (argc < 2) return print_overview(stderr), 2;
    if (strcmp(argv[1], "--version") == 0) return finish(printf("gfbatch %s\n", gfb_version()));
    const bool helping = strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0 ||
                         strcmp(argv[1], "help") == 0;
    if (helping && argc == 2) return print_overview(stdout), finish(true);
    const char *name = argv[1 + helping];
    const command *chosen = commands;
    while (chosen < commands + COUNT(commands) && strcmp(chosen->name, name) != 0) chosen++;
    if (chosen == commands + COUNT(commands)) return refuse_command(name);
    arguments given = {.help = helping};
    if (!helping && !parse_arguments(&given, chosen, argc - 2, argv + 2)) return refuse_usage(name);
    if (given.help) return print_help(stdout, chosen), finish(true);
    return finish(run_job(&given));
}
