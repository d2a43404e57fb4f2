/* reed_solomon < data > parity
 * For each stripe of 10 data shards of 64 KiB, writes 4 parity shards. The last stripe is padded
 * with zeros. The matrix is that of ISA-L's gf_gen_cauchy1_matrix(), so ISA-L can decode them. */
#include <string.h>

#include "check.h"

enum { DATA = 10, PARITY = 4, SHARD = 1 << 16 };

int main(void) {
    static uint8_t data[DATA * SHARD], parity[PARITY * SHARD];
    uint8_t cauchy[PARITY][DATA];
    gfb_field *field = NULL;
    gfb_prepared *encoder = NULL;
    check(gfb_field_open(&field, "rs", NULL));
    for (size_t i = 0; i < PARITY; i++)
        for (size_t j = 0; j < DATA; j++) cauchy[i][j] = (uint8_t)((DATA + i) ^ j);
    check(gfb_inv(field, cauchy, cauchy, sizeof cauchy));
    check(gfb_prepare(field, &encoder, cauchy, DATA, PARITY, DATA));

    for (size_t length; (length = fread(data, 1, sizeof data, stdin)) > 0;) {
        memset(data + length, 0, sizeof data - length);
        check(gfb_matmul_prepared(encoder, parity, SHARD, data, SHARD, SHARD, GFB_OVERWRITE));
        require(fwrite(parity, sizeof parity, 1, stdout), "The parity could not be written.");
    }
    require(!ferror(stdin) && fflush(stdout) == 0,
            "The data could not be read, or the parity written.");
    gfb_prepared_free(encoder);
    gfb_field_close(field);
    return 0;
}
