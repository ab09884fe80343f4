/* Decorrelation: each loudspeaker gets its own all-pass FIR filter of random phase. */
#ifndef RENDER_DECORRELATE_H
#define RENDER_DECORRELATE_H

#include "hrtf/responses.h"

/* 512 at 48 kHz, and as long in time at other rates. */
size_t ps_decorrelator_taps(double rate_hz);

/* Makes `filters[count][taps]`, each of unit energy. */
panscope_status ps_decorrelators(panscope_context *context, ps_pool *pool, size_t count,
                                 double rate_hz, uint64_t seed, float **filters);

/* The responses with those filters before them. */
panscope_status ps_decorrelate(panscope_context *context, ps_pool *pool,
                               const panscope_responses *responses, uint64_t seed,
                               panscope_responses **decorrelated);

#endif
