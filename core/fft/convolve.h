/* Products of polynomials by transforms on a Cantor basis. */
#ifndef GFB_FFT_CONVOLVE_H
#define GFB_FFT_CONVOLVE_H

#include "fft/domain.h"

/* The layers of the transforms that a product takes, where x_terms >= y_terms > 0. */
unsigned gfb_convolution_layers(size_t x_terms, size_t y_terms);

/* The butterflies that it takes, roughly. */
double gfb_convolution_butterflies(size_t x_terms, size_t y_terms);

/* *z = x·y, in memory from `arena`. The domain has that many layers. */
gfb_status gfb_convolve(gfb_arena *arena, const gfb_domain *domain, uint8_t **z, const uint8_t *x,
                        size_t x_terms, const uint8_t *y, size_t y_terms);

#endif
