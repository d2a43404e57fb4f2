/* hasher ghash|polyval KEY < message
 * Prints the hash of a message, padded with zeros to blocks of 16 bytes. KEY is 32 hex digits. The
 * two hashes are the same rule in two fields. */
#include <string.h>

#include "check.h"

int main(int argc, char **argv) {
    static uint8_t blocks[1 << 18];
    uint8_t key[16], state[16] = {0};
    gfb_field *field = NULL;
    gfb_hasher *hasher = NULL;
    require(argc == 3 && strlen(argv[2]) == 32 && strspn(argv[2], "0123456789abcdefABCDEF") == 32,
            "Usage: hasher ghash|polyval KEY < message");
    check(gfb_field_open(&field, argv[1], NULL));
    require(gfb_element_size(field) == 16, "The field must have blocks of 16 bytes.");
    for (size_t i = 0; i < 16; i++)
        key[i] = (uint8_t)strtoul((char[]){argv[2][2 * i], argv[2][2 * i + 1], 0}, NULL, 16);
    check(gfb_hasher_open(&hasher, field, key));

    for (size_t length; (length = fread(blocks, 1, sizeof blocks, stdin)) > 0;) {
        memset(blocks + length, 0, (0 - length) % 16);
        check(gfb_hash(hasher, state, blocks, (length + 15) / 16));
    }
    require(!ferror(stdin), "The message could not be read.");
    for (size_t i = 0; i < 16; i++) printf("%02x", state[i]);
    printf("\n");
    gfb_hasher_close(hasher);
    gfb_field_close(field);
    return 0;
}
