/* The table of metrics: the numeric columns of metrics.csv, in order. */
#ifndef METRICS_COLUMNS_H
#define METRICS_COLUMNS_H

#include <stdbool.h>
#include <stddef.h>

enum { PS_OCTAVES = 8 };

typedef enum ps_metric {
    PS_TIME_S,
    PS_AZIMUTH_DEG,
    PS_ELEVATION_DEG,
    PS_COVERED,
    PS_L1_NORM,
    PS_ACTIVE,
    PS_MAX_ANGLE_DEG,
    PS_RV,
    PS_RV_ERROR_DEG,
    PS_RE,
    PS_RE_ERROR_DEG,
    PS_ITD_US,
    PS_ILD_DB,
    PS_ILD_125_DB, /* and the octaves above it */
    PS_IACC_E3 = PS_ILD_125_DB + PS_OCTAVES,
    PS_ITD_AMBIGUOUS,
    PS_LEVEL_DB,
    PS_COLORATION_DB,
    PS_WIDTH_DEG,
    PS_GAIN_STEP,
    PS_GAIN_JUMP,
    PS_ITD_REVERSAL,
    PS_METRICS
} ps_metric;

typedef struct ps_column {
    const char *name;  /* the CSV header */
    const char *title; /* for an axis, without the unit */
    const char *unit;  /* may be empty */
    int decimals;
    const char *summary;
} ps_column;

extern const ps_column ps_columns[PS_METRICS];

/* PS_METRICS if there is no such column. */
ps_metric ps_metric_named(const char *name);

static inline double ps_octave_hz(size_t octave) {
    return (double)(125u << octave);
}

/* Bands above 0.4 of the sample rate are not measured. */
static inline bool ps_band_fits(double centre_hz, double rate_hz) {
    return centre_hz <= 0.4 * rate_hz;
}

#endif
