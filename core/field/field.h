/* An open field. */
#ifndef GFB_FIELD_FIELD_H
#define GFB_FIELD_FIELD_H

#include <stdatomic.h>

#include "field/operations.h"
#include "field/options.h"
#include "field/spec.h"
#include "matrix/matrix_plan.h"

/* Tables that only some callers need. Each is built by the first call that does. */
typedef enum gfb_part {
    GFB_PART_STAGES,
    GFB_PART_BYTE_PLAN,
    GFB_PART_NIBBLE_PLAN,
    GFB_PART_SQUARE_ROOT,
    GFB_PART_TRACE,
    GFB_PART_CANTOR_BASIS,
    GFB_PART_CONVOLVER,
    GFB_PART_COUNT
} gfb_part;

struct gfb_field {
    gfb_arena arena;
    const gfb_operations *operations;
    gfb_field_info info;
    gfb_spec spec;
    gfb_settings settings;
    const gfb_bitplan *given_plan; /* from gfb_field_open_plan(); otherwise NULL */
    gfb_arithmetic arithmetic;
    gfb_matrix_plan line_shapes[2]; /* without their cells, for each gfb_lane_field */
    gfb_field *owner; /* of the parts, and of all but the arena: itself, unless it borrows */
    struct gfb_device *device; /* NULL on a CPU back end */
    struct gfb_queue *queue;   /* NULL unless this is a view, whose arrays are in device memory */
    _Atomic(struct gfb_built_part *) parts[GFB_PART_COUNT];
};

/* Fill in a zeroed field as another handle to the same one, with no arena. */
void gfb_field_borrow(gfb_field *copy, const gfb_field *field);

/* Whether its plan is the paper's or a caller's, and not the line plan. */
static inline bool gfb_has_own_plan(const gfb_field *field) {
    return field->given_plan || field->spec.instance;
}

/* The plan that the method "chudnovsky" and the stages run. It may refer to the field. */
gfb_status gfb_field_plan(gfb_arena *arena, gfb_bitplan *plan, const gfb_field *field);

typedef gfb_status gfb_part_builder(gfb_arena *arena, const void **contents,
                                    const gfb_field *field);

/* Racing threads may each build the part, and all get the first one finished. There is no lock,
 * so fork() cannot strand one. */
gfb_status gfb_field_part(const void **contents, const gfb_field *field, gfb_part part,
                          gfb_part_builder *build);

void gfb_field_free_parts(gfb_field *field);

#endif
