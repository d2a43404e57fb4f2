/* The tables that only some callers need: a field's stages, and its plans for matrix products. */
#ifndef GFB_CHOOSE_LAZY_TABLES_H
#define GFB_CHOOSE_LAZY_TABLES_H

#include "arrays/values.h"
#include "field/field.h"

/* These two are built by the first call that asks. */
gfb_status gfb_field_stages(const gfb_stages **stages, const gfb_field *field);
gfb_status gfb_field_matrix_plan(const gfb_matrix_plan **plan, const gfb_field *field,
                                 gfb_lane_field lane_field);

/* At least its shape, which for a line plan needs no building. */
gfb_status gfb_field_matrix_plan_shape(const gfb_matrix_plan **plan, const gfb_field *field,
                                       gfb_lane_field lane_field);

#endif
