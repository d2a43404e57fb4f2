/* Curves y^2 + y = f(x) over GF(q), and the projective line. */
#ifndef GFB_CURVE_CURVE_H
#define GFB_CURVE_CURVE_H

#include "algebra/poly.h"

/* The smooth model w^2 + h·w = g, in which w = h·y has no finite pole, and f = g/h^2.
 * deg h <= genus + 1 and deg g <= 2·genus + 2. Genus 0 is the line, which has no h, g or w. */
typedef struct gfb_curve {
    const gfb_gfq *field;
    unsigned genus;
    gfb_poly h, g;
} gfb_curve;

/* "line", or any equation of degree two in y. Poles of even order, and forms such as
 * y^2 + x·y = x^3 + 1, are first removed by a change of y. */
gfb_status gfb_curve_parse(gfb_curve *curve, const gfb_gfq *field, const char *text);

/* The smooth model of w^2 + h·w = g, for h not zero. */
gfb_status gfb_curve_smooth(gfb_curve *curve, const gfb_gfq *field, gfb_poly h, gfb_poly g);

/* f in lowest terms. */
void gfb_curve_fraction(const gfb_curve *curve, gfb_poly *num, gfb_poly *den);

/* "y^2+y=...", for a curve that is not the line. NULL if memory runs out. */
char *gfb_curve_equation(gfb_arena *arena, const gfb_curve *curve);

#endif
