/* Checks on a plan that a caller supplies. */
#ifndef GFB_PLAN_VERIFY_H
#define GFB_PLAN_VERIFY_H

#include "gfbatch.h"

/* The modulus of a place, which is t where the plan lists none. */
gfb_polynomial gfb_plan_place_modulus(const gfb_plan *plan, size_t place);

#endif
