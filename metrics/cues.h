/* The binaural cues of one pair of ear signals. */
#ifndef METRICS_CUES_H
#define METRICS_CUES_H

#include "core/pool.h"
#include "metrics/columns.h"

/* It has buffers of its own, so each thread needs one. */
typedef struct ps_cue_meter ps_cue_meter;

panscope_status ps_cue_meter_create(panscope_context *context, ps_pool *pool, size_t length_frames,
                                    double rate_hz, ps_cue_meter **meter);

/* Sets PS_ITD_US to PS_ITD_AMBIGUOUS of `values[PS_METRICS]` from `ears[2][length_frames]`; NaN
 * for silence. IACC_E3 ends 80 ms after `onset_frame` (see ps_onset_frame). Does not allocate. */
void ps_cue_meter_measure(ps_cue_meter *meter, const float *ears, size_t onset_frame,
                          double *values);

#endif
