/* shamir split K SHARE... < secret    any K of the shares recover the secret; fewer reveal only its
 * length shamir join SHARE... > secret
 *
 * Each byte of the secret is the constant term of a random polynomial over GF(256), and share i
 * holds the values at the point i. Both directions are one matrix times a stream of blocks. A share
 * starts with two bytes: K, and its point. Shares are not authenticated. */
#include <string.h>
#include <unistd.h>

#include "check.h"

enum { MOST = 255, BLOCK = 1 << 16 };

static uint8_t matrix[MOST][MOST], in[MOST][BLOCK], out[MOST][BLOCK];
static FILE *shares[MOST];
static gfb_field *field;

static uint8_t times(uint8_t x, uint8_t y) {
    check(gfb_mul(field, &x, &x, &y, 1));
    return x;
}

/* Row i of the matrix is the powers of its point. */
static void split(size_t needed, size_t count) {
    gfb_prepared *powers = NULL;
    for (size_t i = 0; i < count; i++) {
        const uint8_t point = (uint8_t)(i + 1);
        for (size_t j = 0; j < needed; j++) matrix[i][j] = j ? times(matrix[i][j - 1], point) : 1;
        require(fwrite((uint8_t[]){(uint8_t)needed, point}, 2, 1, shares[i]),
                "A share could not be written.");
    }
    check(gfb_prepare(field, &powers, matrix, MOST, count, needed));
    for (size_t length; (length = fread(in[0], 1, BLOCK, stdin)) > 0;) {
        for (size_t at = BLOCK; at < needed * BLOCK; at += 256)
            require(getentropy(&in[at / BLOCK][at % BLOCK], 256) == 0,
                    "There is no source of randomness.");
        check(gfb_matmul_prepared(powers, out, BLOCK, in, BLOCK, length, GFB_OVERWRITE));
        for (size_t i = 0; i < count; i++)
            require(fwrite(out[i], length, 1, shares[i]), "A share could not be written.");
    }
    gfb_prepared_free(powers);
}

/* The one row is Lagrange's weights at 0: the product of p_j / (p_i + p_j) over j other than i. */
static void join(size_t count) {
    uint8_t headers[MOST][2];
    for (size_t i = 0; i < count; i++) {
        require(fread(headers[i], 2, 1, shares[i]) && headers[i][0] == headers[0][0],
                "These are not shares of one secret.");
        require(headers[i][0] <= count, "There are too few shares.");
    }
    for (size_t i = 0; i < count; i++) {
        matrix[0][i] = 1;
        for (size_t j = 0; j < count; j++) {
            uint8_t difference = headers[i][1] ^ headers[j][1];
            require(difference || i == j, "A share is given twice.");
            check(gfb_inv(field, &difference, &difference, 1));
            if (i != j) matrix[0][i] = times(matrix[0][i], times(headers[j][1], difference));
        }
    }
    for (size_t length = BLOCK; length == BLOCK;) {
        length = fread(in[0], 1, BLOCK, shares[0]);
        for (size_t i = 1; i < count; i++)
            require(fread(in[i], 1, BLOCK, shares[i]) == length, "The shares differ in length.");
        check(gfb_matmul(field, out, BLOCK, matrix, MOST, in, BLOCK, 1, count, length));
        require(fwrite(out, 1, length, stdout) == length, "The secret could not be written.");
    }
}

int main(int argc, char **argv) {
    const bool splitting = argc > 3 && strcmp(argv[1], "split") == 0;
    require(splitting || (argc > 2 && strcmp(argv[1], "join") == 0),
            "Usage: shamir split K SHARE... < secret, or shamir join SHARE... > secret");
    const size_t count = (size_t)argc - 2 - splitting,
                 needed = splitting ? strtoul(argv[2], NULL, 10) : count;
    require(needed >= 1 && needed <= count && count <= MOST, "It needs 1 <= K <= shares <= 255.");
    for (size_t i = 0; i < count; i++) {
        shares[i] = fopen(argv[2 + splitting + i], splitting ? "wbx" : "rb");
        require(shares[i], splitting ? "A share exists already, or could not be made."
                                     : "A share could not be opened.");
    }
    check(gfb_field_open(&field, "aes", NULL));
    if (splitting)
        split(needed, count);
    else
        join(count);
    for (size_t i = 0; i < count; i++)
        require(!ferror(shares[i]) && fclose(shares[i]) == 0,
                "A share could not be read or written.");
    require(!ferror(stdin) && fflush(stdout) == 0, "The secret could not be read or written.");
    gfb_field_close(field);
    return 0;
}
