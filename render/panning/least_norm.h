/* The least nonnegative gains that meet up to four linear conditions:
 *
 *     min |g|^2  with  sum g_i l_i = p,  g >= 0,  and optionally  sum g_i = s.
 *
 * The answer is g_i = max(0, y0 + y . l_i), where (y0, y) minimises the convex, piecewise quadratic
 * dual function |g|^2 / 2 - y0 s - y . p (Franck, Fazi and Hamdan). */
#ifndef RENDER_PANNING_LEAST_NORM_H
#define RENDER_PANNING_LEAST_NORM_H

#include <stdbool.h>

#include "core/vector.h"

typedef struct ps_least_norm_problem {
    const ps_vec *vectors; /* [count], at most PANSCOPE_MAX_LOUDSPEAKERS */
    size_t count;
    ps_vec target;
    double sum; /* 0 leaves it free */
} ps_least_norm_problem;

/* Newton's method from `dual`, which is (y.x, y.y, y.z, y0); zeros will do. It becomes the optimum,
 * and `gains[count]` the answer. False if the conditions cannot be met. */
bool ps_least_norm(const ps_least_norm_problem *problem, double dual[4], double *gains);

#endif
