/* FIPS 197's first example product. This is also valid C++. */
#include <gfbatch.h>

int main(void) {
    gfb_field *field = NULL;
    uint8_t x = 0x57, y = 0x83, z = 0;
    const int failed =
        gfb_field_open(&field, "aes", NULL) || gfb_mul(field, &z, &x, &y, 1) || z != 0xc1;
    gfb_field_close(field);
    return failed;
}
