/* Inverses, quotients and powers, as chains of products. z may be x. */
#ifndef GFB_ARRAYS_POWERS_H
#define GFB_ARRAYS_POWERS_H

#include "arrays/arithmetic.h"

/* An exponent whose value may be secret, and whose length is public. */
typedef struct gfb_exponent {
    gfb_bits value;
    size_t bits;
} gfb_exponent;

/* Reduce a little-endian integer modulo 2^degree - 1, where only zero becomes zero. */
gfb_floor gfb_exponent_read(gfb_exponent *exponent, const uint8_t *bytes, size_t size,
                            size_t degree);

gfb_floor gfb_power_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                        const gfb_exponent *exponent, size_t count);

/* Zero gives zero. */
gfb_floor gfb_invert_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                         size_t count);

/* z = x/y, likewise. z may also be y. */
gfb_floor gfb_divide_run(const gfb_arithmetic *arithmetic, uint8_t *z, const uint8_t *x,
                         const uint8_t *y, size_t count);

#endif
