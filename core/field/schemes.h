/* Which plans a field's matrix products use. */
#ifndef GFB_FIELD_SCHEMES_H
#define GFB_FIELD_SCHEMES_H

#include "field/field.h"

/* The scheme, built by the first call that asks. */
gfb_status gfb_field_scheme(const gfb_scheme **scheme, const gfb_field *field, gfb_line_aim aim);

/* At least its shape, which for a line plan needs no building. */
gfb_status gfb_field_scheme_shape(const gfb_scheme **scheme, const gfb_field *field,
                                  gfb_line_aim aim);

#endif
