/* The form in which an FFT holds its rows as planes.
 *
 * It serves where the twiddles have at most 32 bits: in a small field, or in a subfield of any. */
#ifndef GFB_CHOOSE_PLANE_FORM_H
#define GFB_CHOOSE_PLANE_FORM_H

#include "choose/costs.h"
#include "fft/domain.h"

/* Fill in domain->planes if they may serve. `steps` are in the field's own form. */
gfb_status gfb_offer_plane_form(gfb_arena *work, gfb_domain *domain, const uint8_t *steps);

#endif
