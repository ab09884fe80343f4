/* Loudness and true peak by ITU-R BS.1770, for any number of channels. */
#ifndef EVAL_STIMULI_LOUDNESS_H
#define EVAL_STIMULI_LOUDNESS_H

#include <panscope/layout.h>

#include "eval/stimuli/sound.h"

/* A sound needs one whole block of 400 ms to have a loudness; webMUSHRA loops no less than this. */
#define PS_SHORTEST_SOUND_S 0.5

typedef struct ps_loudness {
    double *blocks; /* [count] weighted mean squares over 400 ms, every 100 ms */
    size_t count;
    double peak_db; /* the true peak; minus infinity for digital silence */
} ps_loudness;

/* Sets the weight of each of the layout's channels; 0 for those without a loudspeaker. */
void ps_loudness_weights(const panscope_layout *layout, double *weights);

panscope_status ps_loudness_measure(panscope_context *context, ps_pool *pool, const ps_sound *sound,
                                    const double *weights, ps_loudness *loudness);

/* The gated loudness that the sound has after `gain_db`; minus infinity if all is gated out. */
double ps_loudness_lufs(const ps_loudness *loudness, double gain_db);

/* The gain that gives `target_lufs`; NaN for digital silence. */
double ps_loudness_gain_db(const ps_loudness *loudness, double target_lufs);

#endif
