/* The cost model for matrix products: see costs.h. */
#ifndef GFB_CHOOSE_MATRIX_COSTS_H
#define GFB_CHOOSE_MATRIX_COSTS_H

#include "matrix/product.h"

double gfb_matrix_cycles(const gfb_matrix_algorithm *algorithm, const gfb_product *product);

/* Lower bounds for gfb_by_evaluation that are quick to work out: with any plan, and with this one.
 */
double gfb_least_coding_cycles(const gfb_product *product);
double gfb_least_evaluated_cycles(const gfb_product *product);

#endif
