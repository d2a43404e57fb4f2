/* Between ordinary coefficients and those of the FFT's polynomials, on a Cantor basis. */
#ifndef GFB_FFT_MONOMIALS_H
#define GFB_FFT_MONOMIALS_H

#include "kernels/backend.h"

/* In place, on `terms` coefficients of `size` bytes. It takes only sums. */
gfb_floor gfb_change_polynomial_basis(const gfb_backend *backend, uint8_t *x, size_t terms,
                                      size_t size, bool to_monomials);

#endif
