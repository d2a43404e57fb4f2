/* Moves elements into and out of a gfb_form, and runs a layer where no kernel has one of its own.
 */
#ifndef GFB_FFT_FORMS_H
#define GFB_FFT_FORMS_H

#include "fft/domain.h"

/* z may be x. For planes, the count is a multiple of the grain. Entering clears the spare bits. */
gfb_floor gfb_form_enter(const gfb_arithmetic *arithmetic, const gfb_form *form, uint8_t *z,
                         const uint8_t *x, size_t count);
gfb_floor gfb_form_leave(const gfb_arithmetic *arithmetic, const gfb_form *form, uint8_t *z,
                         const uint8_t *x, size_t count);

/* The planes that a public twiddle needs, given in the form's basis: 0 if it is zero, and more than
 * the form has if it lies outside their subfield. */
size_t gfb_span_of(const gfb_form *form, const uint8_t *coordinates, size_t size);

/* Its cells, if it lies inside. */
void gfb_twiddle_cells(const gfb_backend *backend, const gfb_form *form, uint8_t *cells,
                       const uint8_t *coordinates);

/* The context is the gfb_arithmetic, and elements are in the form of its chain. */
gfb_layer_kernel gfb_layer_by_routines;

#endif
