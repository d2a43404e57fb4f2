/* Which plans a field's matrix products use. */
#ifndef GFB_FIELD_LAZY_TABLES_H
#define GFB_FIELD_LAZY_TABLES_H

#include "field/field.h"

/* The plan, built by the first call that asks. */
gfb_status gfb_field_matrix_plan(const gfb_matrix_plan **plan, const gfb_field *field,
                                 gfb_lane_field lane_field);

/* At least its shape, which for a line plan needs no building. */
gfb_status gfb_field_matrix_plan_shape(const gfb_matrix_plan **plan, const gfb_field *field,
                                       gfb_lane_field lane_field);

#endif
