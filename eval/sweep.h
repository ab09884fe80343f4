/* The inner loop of an evaluation: every method at every step, on several threads. */
#ifndef EVAL_SWEEP_H
#define EVAL_SWEEP_H

#include "metrics/results.h"

/* Fills the values and tallies of `results`, whose other members are all set. */
panscope_status ps_sweep(panscope_context *context, panscope_results *results);

#endif
