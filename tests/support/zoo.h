/* Layouts of every shape that panning must cope with, and short ways to pan on them. */
#ifndef TESTS_ZOO_H
#define TESTS_ZOO_H

#include "render/layout.h"
#include "render/panner.h"

/* Each lives until the tests end. */
const panscope_layout *test_layout(const char *name);
const panscope_layout *test_layout_of(const char *name, const ps_vec *directions, size_t count);
const panscope_panner *test_panner(const panscope_layout *layout, const char *method);

/* Standard layouts, then awkward ones, then seeded random ones; NULL past the last. */
const panscope_layout *test_zoo(size_t index);

/* The raw gains, with the method's own spread. */
unsigned test_pan(const panscope_panner *panner, ps_vec direction, double *gains);

/* Lg */
ps_vec test_velocity(const panscope_layout *layout, const double *gains);

#endif
