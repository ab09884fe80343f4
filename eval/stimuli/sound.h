/* A stimulus in memory, and what is done to it. */
#ifndef EVAL_STIMULI_SOUND_H
#define EVAL_STIMULI_SOUND_H

#include "core/pool.h"

typedef struct ps_sound {
    float *samples; /* [channels][frames] */
    size_t channels, frames;
    double rate_hz;
} ps_sound;

typedef enum ps_anchor { PS_ANCHOR_LOW, PS_ANCHOR_MID, PS_ANCHOR_SPATIAL, PS_ANCHORS } ps_anchor;

/* Where the stop band of the low or the mid anchor starts; it must be below half the rate. */
double ps_anchor_stop_hz(ps_anchor anchor);

/* Turns a reference into an anchor, with no delay. The low and mid anchors are those of ITU-R
 * BS.1534. The spatial one has the mean of the channels in each, but for those with a `weights`
 * of 0. */
panscope_status ps_sound_degrade(panscope_context *context, ps_sound *sound, ps_anchor anchor,
                                 const double *weights);

/* Convolves each channel with that of `filter`, or with its only one. The length stays, so the
 * sound should end in as much silence as the filter is long. */
panscope_status ps_sound_equalize(panscope_context *context, ps_sound *sound,
                                  const ps_sound *filter);

/* A raised cosine at each end, of at most half the sound. */
void ps_sound_fade(ps_sound *sound, double fade_s);

#endif
