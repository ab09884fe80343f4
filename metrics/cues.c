#include "metrics/cues.h"

/* A second peak competes for the ITD from this share of the highest. */
static const double rival_share = 0.9;

static const double decibels_per_log = 4.342944819032518; /* 10 / ln 10 */

typedef struct peak {
    double lag, height;
} peak;

/* The top of the parabola through the values around `lags[i]`, kept within ±`limit` frames. */
static peak refine(const float *lags, size_t i, size_t most_lag, double limit, double sign) {
    const double before = sign * lags[i - 1], at = sign * lags[i], after = sign * lags[i + 1];
    const double slope = (after - before) / 2, curve = before - 2 * at + after;
    const double lag = (double)i - (double)most_lag;
    const double top = curve < 0 ? -slope / curve : copysign(slope != 0, slope);
    const double offset = ps_clamp(lag + ps_clamp(top, -1, 1), -limit, limit) - lag;
    return (peak){lag + offset, at + offset * (slope + offset * curve / 2)};
}

static void find_itd(const ps_analysis *analysis, const float *lags, double *values) {
    const size_t last = 2 * analysis->most_lag - 1;
    peak best = {NAN, -INFINITY}, rival = best;
    for (size_t i = 1; i <= last; i++) {
        if ((i > 1 && lags[i] <= lags[i - 1]) || (i < last && lags[i] < lags[i + 1]))
            continue;
        const peak found = refine(lags, i, analysis->most_lag, analysis->rate_hz / 1000, 1);
        if (found.height > best.height) {
            rival = best;
            best = found;
        } else if (found.height > rival.height) {
            rival = found;
        }
    }
    const bool is_silent = best.height == 0 || isnan(best.lag);
    const bool has_rival = best.height - rival.height <= (1 - rival_share) * fabs(best.height);
    values[PS_ITD_US] = is_silent ? NAN : best.lag / analysis->rate_hz * 1e6;
    values[PS_ITD_AMBIGUOUS] = is_silent ? NAN : (double)has_rival;
}

static void find_ild(const ps_analysis *analysis, const float *energies, double *values) {
    double sum = 0, count = 0;
    for (size_t octave = 0; octave < PS_OCTAVES; octave++) {
        const float left = energies[2 * octave], right = energies[2 * octave + 1];
        const double ild_db = left > 0 && right > 0 ? decibels_per_log * logf(left / right) : NAN;
        values[PS_ILD_125_DB + octave] = ild_db;
        if (analysis->bands.bands[octave].count) {
            sum += ild_db;
            count++;
        }
    }
    values[PS_ILD_DB] = sum / count;
}

/* The largest magnitude of an octave's correlation, between the frames too. It is nearly a cosine,
 * and one fitted through three values stays exact at low rates, where a parabola falls short. */
static double largest_magnitude(const ps_analysis *analysis, const float *lags, double centre_hz) {
    const size_t last = 2 * analysis->most_lag - 1;
    const double half_step = 2 * PS_PI * centre_hz / analysis->rate_hz;
    const float least = ps_kernels()->peak(lags + 1, last) * (float)(1 - half_step * half_step / 2);
    double largest = 0;
    for (size_t i = 1; i <= last; i++) {
        if (fabsf(lags[i]) < least)
            continue;
        const double sign = copysign(1, lags[i]), at = sign * lags[i];
        const double before = sign * lags[i - 1], after = sign * lags[i + 1];
        double height = 0;
        if (i == 1 || i == last) {
            height = refine(lags, i, analysis->most_lag, analysis->rate_hz / 1000, sign).height;
        } else if (at > before && at >= after) {
            const double cosine = fmax(0, (before + after) / (2 * at)),
                         slope = (after - before) / 2;
            height = sqrt(at * at + slope * slope / (1 - cosine * cosine));
        }
        largest = height > largest ? height : largest;
    }
    return largest;
}

static double find_iacc(const ps_analysis *analysis, const float *moments) {
    const size_t row = 2 * analysis->most_lag + 1;
    double sum = 0;
    for (size_t i = 0; i < PS_IACC_OCTAVES; i++) {
        const float *energies = moments + PS_EARLY_ENERGIES + 2 * i;
        if (!(energies[0] > 0 && energies[1] > 0))
            return NAN;
        const double largest =
            largest_magnitude(analysis, moments + PS_CORRELATIONS + (1 + i) * row,
                              ps_octave_hz(PS_FIRST_IACC_OCTAVE + i));
        sum += ps_clamp(largest / sqrt((double)energies[0] * energies[1]), 0, 1);
    }
    return sum / PS_IACC_OCTAVES;
}

void ps_cues_from_moments(const ps_analysis *analysis, const float *moments, double *values) {
    find_itd(analysis, moments + PS_CORRELATIONS, values);
    find_ild(analysis, moments + PS_OCTAVE_ENERGIES, values);
    values[PS_IACC_E3] = find_iacc(analysis, moments);
}

void ps_spectral_difference(const float *energies, const float *reference, double *values) {
    double sum = 0, squares = 0, count = 0;
    for (size_t band = 0; band < PS_ERB_BANDS; band++) {
        if (!(energies[band] > 0 && reference[band] > 0))
            continue;
        const double difference_db = decibels_per_log * logf(energies[band] / reference[band]);
        sum += difference_db;
        squares += difference_db * difference_db;
        count++;
    }
    const double mean = count > 0 ? sum / count : NAN;
    values[PS_LEVEL_DB] = mean;
    values[PS_COLORATION_DB] = count > 0 ? sqrt(fabs(squares / count - mean * mean)) : NAN;
}

panscope_status ps_cue_meter_share(panscope_context *context, ps_pool *pool,
                                   const ps_analysis *analysis, ps_cue_meter **meter) {
    ps_cue_meter *self;
    PS_NEW(context, pool, self, 1);
    PS_NEW(context, pool, self->moments, analysis->moment_count);
    PS_TRY(ps_analyser_create(context, pool, analysis, &self->analyser));
    *meter = self;
    return ps_analysis_bins(context, pool, analysis, &self->bins);
}

panscope_status ps_cue_meter_create(panscope_context *context, ps_pool *pool, size_t length_frames,
                                    double rate_hz, ps_cue_meter **meter) {
    const ps_analysis *analysis;
    PS_TRY(ps_analysis_create(context, pool, length_frames, rate_hz, false, &analysis));
    return ps_cue_meter_share(context, pool, analysis, meter);
}

void ps_cue_meter_analyse(ps_cue_meter *meter, const float *ears, size_t onset_frame) {
    ps_analyser *analyser = &meter->analyser;
    const size_t length = analyser->analysis->length_frames;
    const size_t early = ps_early_frames(length, onset_frame, analyser->analysis->rate_hz);
    ps_analyser_transform(analyser, ears, ears + length, length, meter->bins);
    ps_analyser_pair(analyser, meter->bins, meter->bins);
    ps_moments_whole(analyser, meter->moments);
    if (early < length) {
        ps_analyser_transform(analyser, ears, ears + length, early, meter->bins);
        ps_analyser_pair(analyser, meter->bins, meter->bins);
    }
    ps_moments_early(analyser, meter->moments);
}

void ps_cue_meter_measure(ps_cue_meter *meter, const float *ears, size_t onset_frame,
                          double *values) {
    ps_cue_meter_analyse(meter, ears, onset_frame);
    ps_cues_from_moments(meter->analyser.analysis, meter->moments, values);
}
