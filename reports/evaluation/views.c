/* How each metric is titled, explained and scaled. */
#include "reports/evaluation/parts.h"

const ps_view ps_views[] = {
    {PS_ITD_US, "At the ears", "Interaural time difference", "ITD",
     "Below 1 kHz; the main cue for left and right.", PS_PALETTE_DIVERGING, false},
    {PS_ILD_DB, NULL, "Interaural level difference", "ILD", "The mean of the octaves.",
     PS_PALETTE_DIVERGING, false},
    {PS_IACC_E3, NULL, "Interaural correlation", "IACC_{E3}", "A lower value sounds wider.",
     PS_PALETTE_SEQUENTIAL, false},
    {PS_COLORATION_DB, NULL, "Coloration", "Coloration",
     "How unevenly the spectrum departs from the real source's.", PS_PALETTE_MAGNITUDE, true},
    {PS_LEVEL_DB, NULL, "Level", "Level", "At both ears, against the real source.",
     PS_PALETTE_DIVERGING, true},
    {PS_WIDTH_DEG, NULL, "Width", "Width", "As r_{E} predicts it for a source in front.",
     PS_PALETTE_SEQUENTIAL, true},
    {PS_RV, "Vectors", "Velocity vector", "Length of r_{V}",
     "Predicts low frequencies; a real source has 1.", PS_PALETTE_SEQUENTIAL, true},
    {PS_RE, NULL, "Energy vector", "Length of r_{E}",
     "Predicts high frequencies; a real source has 1.", PS_PALETTE_SEQUENTIAL, true},
    {PS_RV_ERROR_DEG, NULL, "Direction error of r_{V}", "Error of r_{V}",
     "The angle from the velocity vector to the source.", PS_PALETTE_MAGNITUDE, true},
    {PS_RE_ERROR_DEG, NULL, "Direction error of r_{E}", "Error of r_{E}",
     "The angle from the energy vector to the source.", PS_PALETTE_MAGNITUDE, true},
    {PS_ACTIVE, "Gains", "Active loudspeakers", "Active loudspeakers",
     "Those within 120 dB of the loudest.", PS_PALETTE_SEQUENTIAL, true},
    {PS_MAX_ANGLE_DEG, NULL, "Largest angle", "Largest angle",
     "From the source to an active loudspeaker.", PS_PALETTE_SEQUENTIAL, true},
    {PS_L1_NORM, NULL, "Sum of the gains", "ℓ_{1} norm", "Their magnitudes, before normalization.",
     PS_PALETTE_SEQUENTIAL, true},
    {PS_GAIN_STEP, NULL, "Change of the gains", "Change per step",
     "A spike is a jump, which may be heard.", PS_PALETTE_MAGNITUDE, true},
};

const size_t ps_view_count = PS_COUNT(ps_views);

const char *const ps_octave_names[PS_OCTAVES] = {"125", "250", "500", "1k",
                                                 "2k",  "4k",  "8k",  "16k"};

ps_view ps_view_of(ps_metric metric) {
    for (size_t i = 0; i < ps_view_count; i++)
        if (ps_views[i].metric == metric)
            return ps_views[i];
    const bool is_octave = metric >= PS_ILD_125_DB && metric < PS_ILD_125_DB + PS_OCTAVES;
    const char *title = ps_columns[metric].title;
    return (ps_view){metric, NULL, title,
                     title,  "",   is_octave ? PS_PALETTE_DIVERGING : PS_PALETTE_MAGNITUDE,
                     false};
}

void ps_view_open_section(ps_page *page, const ps_view *view) {
    if (view->section)
        ps_page_section(page, ps_columns[view->metric].name, view->section);
}

/* Where gains of both signs cancel, rv grows without bound and would flatten every other curve. */
#define MOST_RV 2.0
#define MOST_RV_BAR 10.0

static bool has_infinity(const panscope_results *results, ps_metric metric) {
    for (size_t t = 0; t < results->track_count; t++)
        for (size_t step = 0; step < results->steps; step++)
            if (isinf(results->tracks[t].values[metric][step]))
                return true;
    return false;
}

/* At most 1. */
static double least_above(const panscope_results *results, ps_metric metric, double bound) {
    double least = 1;
    for (size_t t = 0; t < results->track_count; t++)
        for (size_t step = 0; step < results->steps; step++) {
            const double value = results->tracks[t].values[metric][step];
            least = value > bound && value < least ? value : least;
        }
    return least;
}

bool ps_view_axis(const panscope_results *results, const ps_view *view, ps_axis *axis,
                  ps_text *caption) {
    const ps_column *column = &ps_columns[view->metric];
    ps_extent extent = PS_NO_EXTENT;
    for (size_t t = 0; t < results->track_count; t++)
        ps_extent_add(&extent, results->tracks[t].values[view->metric], results->steps,
                      PS_AXIS_LINEAR);
    ps_text_add(caption, view->caption);
    if (extent.low > extent.high)
        return false;
    const bool is_angle = view->metric == PS_MAX_ANGLE_DEG || view->metric == PS_RV_ERROR_DEG ||
                          view->metric == PS_RE_ERROR_DEG;
    *axis = (ps_axis){.title = view->axis_title,
                      .unit = column->unit,
                      .kind = is_angle ? PS_AXIS_ANGLE : PS_AXIS_LINEAR,
                      .has_zero = view->palette == PS_PALETTE_MAGNITUDE};
    /* Differences in the last digits of metrics.csv are not blown up to fill a plot. */
    const double least = *column->unit ? 1 : 0.05;
    const double most_rv = results->steps > 1 ? MOST_RV : MOST_RV_BAR;
    if (column->decimals == 0) {
        axis->kind = PS_AXIS_INTEGER;
        axis->has_zero = true;
    } else if (view->metric == PS_RV && (extent.high > most_rv || extent.low < -most_rv)) {
        const double low = floor(2 * least_above(results, PS_RV, -most_rv) - 0.2) / 2;
        axis->low = results->steps > 1 ? low : extent.low < -most_rv ? -most_rv : fmin(low, 0);
        axis->high = most_rv;
        axis->title = "Length of r_{V}, cut off";
        ps_text_add(caption, " The scale stops short: values run from ");
        ps_text_number(caption, extent.low, 2);
        ps_text_add(caption, " to ");
        ps_text_number(caption, extent.high, 2);
        ps_text_add(caption, ".");
    } else if (view->palette == PS_PALETTE_DIVERGING && fmax(-extent.low, extent.high) < least) {
        axis->low = -least;
        axis->high = least;
    } else if (view->palette == PS_PALETTE_MAGNITUDE && extent.high < least) {
        axis->high = least;
    } else if (view->palette == PS_PALETTE_SEQUENTIAL && results->steps > 1 &&
               extent.high - extent.low < least) {
        axis->low = (extent.low + extent.high - 1.2 * least) / 2;
        axis->high = axis->low + 1.2 * least;
    }
    if (view->metric == PS_RV && has_infinity(results, PS_RV))
        ps_text_add(caption, " Where the gains sum to zero it is infinite.");
    return true;
}

void ps_track_gains(const panscope_results *results, size_t track, size_t step, double *gains) {
    const panscope_panner *panner = results->tracks[track].panner;
    panscope_source source;
    panscope_trajectory_step(results->trajectory, step, results->options.steps, 0, &source);
    panscope_panner_gains(panner, source.direction, source.spread_deg, gains);
    panscope_panner_normalize(panner, results->options.normalization, gains);
}

void ps_text_direction(ps_text *text, double azimuth_deg, double elevation_deg) {
    const double angles_deg[] = {azimuth_deg < -179.501 ? 180 : azimuth_deg, elevation_deg};
    for (size_t i = 0; i < PS_COUNT(angles_deg); i++) {
        const bool is_half = fabs(remainder(angles_deg[i] - 0.5, 1)) < 1e-4;
        ps_text_number(text, angles_deg[i], is_half);
        ps_text_add(text, i == 0 ? "°,\u00a0" : "°");
    }
}
