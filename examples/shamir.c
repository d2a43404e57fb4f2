/* shamir split K SHARE... < secret
 * shamir join SHARE... > secret
 *
 * Any K shares recover the secret, and fewer reveal only its length. Each byte is the value at 0 of
 * a polynomial over GF(256), whose values at 1 to K-1 are random. Share i has its value at i, after
 * two bytes: K, and i. Both directions are one Lagrange matrix. Shares are not authenticated. */
#include <string.h>

#include "check.h"

enum { MOST = 255, BLOCK = 1 << 16 };

/* Reads the polynomials' values at some points, and writes those at others. */
static void interpolate(FILE **to, const uint8_t *targets, size_t rows, FILE **from,
                        const uint8_t *points, size_t cols) {
    static uint8_t matrix[MOST][MOST], in[MOST][BLOCK], out[MOST][BLOCK];
    gfb_field *field = NULL;
    check(gfb_field_open(&field, "aes", NULL));
    check(gfb_lagrange(field, matrix, MOST, targets, rows, points, cols));
    for (size_t length; (length = fread(in[0], 1, BLOCK, from[0])) > 0;) {
        for (size_t i = 1; i < cols; i++)
            require(fread(in[i], 1, length, from[i]) == length, "A share is cut short.");
        check(gfb_matmul(field, out, BLOCK, matrix, MOST, in, BLOCK, rows, cols, length));
        for (size_t i = 0; i < rows; i++)
            require(fwrite(out[i], length, 1, to[i]), "The output could not be written.");
    }
    require(!ferror(from[0]) && fflush(NULL) == 0, "A file could not be read or written.");
    gfb_field_close(field);
}

static void split(size_t needed, char **names, size_t count) {
    FILE *shares[MOST], *sources[MOST], *noise = fopen("/dev/urandom", "rb");
    uint8_t points[MOST + 1] = {0};
    require(noise, "There is no source of randomness.");
    for (size_t i = 0; i < count; i++) {
        sources[i] = i ? noise : stdin;
        points[i + 1] = (uint8_t)(i + 1);
        shares[i] = fopen(names[i], "wbx");
        require(shares[i] && fwrite((uint8_t[]){(uint8_t)needed, points[i + 1]}, 2, 1, shares[i]),
                "A share exists already, or could not be made.");
    }
    interpolate(shares, points + 1, count, sources, points, needed);
}

static void join(char **names, size_t count) {
    FILE *shares[MOST];
    uint8_t points[MOST] = {0}, heading[2];
    for (size_t i = 0; i < count; i++) {
        shares[i] = fopen(names[i], "rb");
        require(shares[i] && fread(heading, 2, 1, shares[i]), "A share could not be read.");
        require(heading[0] <= count, "There are too few shares.");
        points[i] = heading[1];
    }
    interpolate((FILE *[]){stdout}, (uint8_t[]){0}, 1, shares, points, count);
    for (size_t i = 0; i < count; i++) require(getc(shares[i]) == EOF, "A share is cut short.");
}

int main(int argc, char **argv) {
    const bool splitting = argc > 3 && strcmp(argv[1], "split") == 0;
    require(splitting || (argc > 2 && strcmp(argv[1], "join") == 0),
            "Usage: shamir split K SHARE... < secret, or shamir join SHARE... > secret");
    const size_t count = (size_t)argc - 2 - splitting,
                 needed = splitting ? strtoul(argv[2], NULL, 10) : count;
    require(needed >= 1 && needed <= count && count <= MOST, "It needs 1 <= K <= shares <= 255.");
    if (splitting)
        split(needed, argv + 3, count);
    else
        join(argv + 2, count);
    return 0;
}
