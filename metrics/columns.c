#include "metrics/columns.h"

#include <panscope/evaluate.h>
#include <string.h>

#define OCTAVE(hz)                                                                                 \
    {                                                                                              \
        "ild_" #hz "_db", "ILD at " #hz " Hz", "dB", 4,                                            \
            "left over right energy in the octave at " #hz " Hz"                                   \
    }

const ps_column ps_columns[PS_METRICS] = {
    [PS_TIME_S] = {"time_s", "Time", "s", 6, "when the source is here, if there is a time scale"},
    [PS_AZIMUTH_DEG] = {"azimuth_deg", "Azimuth", "°", 6, "the source's azimuth; left is positive"},
    [PS_ELEVATION_DEG] = {"elevation_deg", "Elevation", "°", 6,
                          "the source's elevation; up is positive"},
    [PS_COVERED] = {"covered", "Covered", "", 0, "1 where real loudspeakers surround the source"},
    [PS_L1_NORM] = {"l1_norm", "ℓ1 norm", "", 6, "sum of the magnitudes of the raw gains"},
    [PS_ACTIVE] = {"active", "Active loudspeakers", "", 0, "gains above 1e-6 of the largest"},
    [PS_MAX_ANGLE_DEG] = {"max_angle_deg", "Largest angle", "°", 4,
                          "largest angle from the source to an active loudspeaker"},
    [PS_RV] = {"rv", "Velocity vector rv", "", 6, "length of the velocity vector"},
    [PS_RV_ERROR_DEG] = {"rv_error_deg", "rv direction error", "°", 4,
                         "angle from the velocity vector to the source"},
    [PS_RE] = {"re", "Energy vector re", "", 6, "length of the energy vector"},
    [PS_RE_ERROR_DEG] = {"re_error_deg", "re direction error", "°", 4,
                         "angle from the energy vector to the source"},
    [PS_ITD_US] = {"itd_us", "ITD", "µs", 2, "interaural time difference below 1 kHz"},
    [PS_ILD_DB] = {"ild_db", "ILD", "dB", 4, "interaural level difference: mean of the octaves"},
    OCTAVE(125),
    OCTAVE(250),
    OCTAVE(500),
    OCTAVE(1000),
    OCTAVE(2000),
    OCTAVE(4000),
    OCTAVE(8000),
    OCTAVE(16000),
    [PS_IACC_E3] = {"iacc_e3", "IACC_E3", "", 5,
                    "interaural correlation of the first 80 ms, at 500 to 2000 Hz"},
    [PS_ITD_AMBIGUOUS] = {"itd_ambiguous", "Ambiguous ITD", "", 0,
                          "1 where a second correlation peak competes for the ITD"},
    [PS_LEVEL_DB] = {"level_db", "Level", "dB", 4,
                     "both ears' level over the real source's: mean of the ERB bands"},
    [PS_COLORATION_DB] = {"coloration_db", "Coloration", "dB", 4,
                          "standard deviation of that level difference over the ERB bands"},
    [PS_WIDTH_DEG] = {"width_deg", "Width", "°", 3, "perceived width that re predicts"},
    [PS_GAIN_STEP] = {"gain_step", "Gain step", "", 6,
                      "length of the change in the gains since the step before"},
    [PS_GAIN_JUMP] = {"gain_jump", "Gain jump", "", 0,
                      "1 where the gains are discontinuous since the step before"},
    [PS_ITD_REVERSAL] = {"itd_reversal", "ITD reversal", "", 0,
                         "1 where the ITD moves against the real source's"},
};

ps_metric ps_metric_named(const char *name) {
    ps_metric metric = 0;
    while (metric < PS_METRICS && strcmp(ps_columns[metric].name, name) != 0)
        metric++;
    return metric;
}

bool panscope_list_metrics(size_t index, panscope_entry *entry) {
    if (index >= PS_METRICS)
        return false;
    const ps_column *column = &ps_columns[index];
    *entry = (panscope_entry){column->name, column->unit, column->summary};
    return true;
}
