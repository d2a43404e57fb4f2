/* The tables that only some callers need: a field's stages, plans for matrix products and roots. */
#ifndef GFB_CHOOSE_LAZY_TABLES_H
#define GFB_CHOOSE_LAZY_TABLES_H

#include "arrays/values.h"
#include "field/field.h"

/* These are built by the first call that asks. */
gfb_status gfb_field_square_root(const gfb_routine **map, const gfb_field *field);
gfb_status gfb_field_trace(const gfb_routine **map, const gfb_field *field);
gfb_status gfb_field_cantor_basis(const uint8_t **basis, const gfb_field *field); /* the longest */
gfb_status gfb_field_stages(const gfb_stages **stages, const gfb_field *field);
gfb_status gfb_field_matrix_plan(const gfb_matrix_plan **plan, const gfb_field *field,
                                 gfb_lane_field lane_field);

/* At least its shape, which for a line plan needs no building. */
gfb_status gfb_field_matrix_plan_shape(const gfb_matrix_plan **plan, const gfb_field *field,
                                       gfb_lane_field lane_field);

/* The longest Cantor basis of any field, as elements. */
gfb_status gfb_list_cantor_basis(gfb_arena *arena, const uint8_t **basis,
                                 const gfb_definition *definition);

#endif
