#include "metrics/results.h"

#include <string.h>

panscope_status ps_results_allocate(panscope_context *context, ps_pool *pool,
                                    panscope_results *results) {
    PS_NEW(context, pool, results->tracks, results->track_count);
    double *values;
    PS_NEW(context, pool, values, results->track_count * PS_METRICS * results->steps);
    for (size_t t = 0; t < results->track_count; t++)
        for (size_t metric = 0; metric < PS_METRICS; metric++, values += results->steps)
            results->tracks[t].values[metric] = values;
    return PANSCOPE_OK;
}

void panscope_results_destroy(panscope_results *results) {
    ps_handle_destroy(results);
}

size_t panscope_results_steps(const panscope_results *results) {
    return results->steps;
}

const char *panscope_results_method(const panscope_results *results, size_t index) {
    return index < results->track_count ? results->tracks[index].method : NULL;
}

const double *panscope_results_values(const panscope_results *results, const char *method,
                                      const char *metric) {
    const ps_metric column = ps_metric_named(metric);
    for (size_t t = 0; t < results->track_count && column < PS_METRICS; t++)
        if (strcmp(results->tracks[t].method, method) == 0)
            return results->tracks[t].values[column];
    return NULL;
}
