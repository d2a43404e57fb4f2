/* Fills in lost values of a polynomial, as a Reed-Solomon decoder does. */
#ifndef GFB_FFT_RECOVER_H
#define GFB_FFT_RECOVER_H

#include "fft/domain.h"

/* The call gfb_recover(), where some of the 2^layers rows are lost and some are not. */
gfb_status gfb_recover_run(const gfb_domain *domain, uint8_t *x, size_t pitch, unsigned layers,
                           size_t cols, const uint8_t *lost);

#endif
