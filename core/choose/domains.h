/* Builds the tables of an additive FFT, and the forms that may hold its rows. */
#ifndef GFB_CHOOSE_DOMAINS_H
#define GFB_CHOOSE_DOMAINS_H

#include "fft/domain.h"

/* Fill in a domain that has its arena, arithmetic, threads and dimension. `basis` is NULL for the
 * elements 1, 2, 4, ... GFB_ERR_ARGUMENT if it is dependent. */
gfb_status gfb_domain_fill(gfb_domain *domain, const uint8_t *basis);

#endif
