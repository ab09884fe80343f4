/* The conditions and scores of an evaluation, to and from JSON. */
#include <stddef.h>
#include <string.h>

#include "reports/evaluation.h"

static const char *const kinds[] = {[PS_TRAJECTORY_POINT] = "point",
                                    [PS_TRAJECTORY_PATH] = "path",
                                    [PS_TRAJECTORY_SPHERE] = "sphere"};

static const char *const acoustics[] = {[PS_FREE_FIELD] = "free-field",
                                        [PS_MEASURED_ROOM] = "measured-room",
                                        [PS_SIMULATED_ROOM] = "simulated-room"};

static const struct {
    const char *name;
    size_t offset;
} threshold_keys[] = {
    {"itd_us", offsetof(panscope_score_options, itd_us)},
    {"itd_share", offsetof(panscope_score_options, itd_share)},
    {"ild_db", offsetof(panscope_score_options, ild_db)},
    {"iacc_e3", offsetof(panscope_score_options, iacc)},
    {"coloration_db", offsetof(panscope_score_options, coloration_db)},
    {"level_db", offsetof(panscope_score_options, level_db)},
    {"direction_deg", offsetof(panscope_score_options, direction_deg)},
};

static double *threshold_at(panscope_score_options *thresholds, size_t key) {
    return (double *)((char *)thresholds + threshold_keys[key].offset);
}

static json_t *set_count(json_t *object, const char *key, size_t count) {
    return ps_json_set(object, key, json_integer((json_int_t)count));
}

static json_t *score_json(const panscope_score *score) {
    json_t *object = ps_json_set(json_object(), "rms", ps_json_number(score->rms));
    object = ps_json_set(object, "worst", ps_json_number(score->worst));
    object = ps_json_set(object, "worst_azimuth_deg", ps_json_number(score->worst_azimuth_deg));
    object = ps_json_set(object, "worst_elevation_deg", ps_json_number(score->worst_elevation_deg));
    return ps_json_set(object, "within", ps_json_number(score->within));
}

static json_t *method_json(const ps_method_score *score) {
    json_t *errors = json_object();
    for (ps_error_kind kind = 0; kind < PS_ERRORS; kind++)
        errors = ps_json_set(errors, ps_errors[kind].name, score_json(&score->errors[kind]));
    json_t *object = ps_json_set(json_object(), "method", ps_json_string(score->method));
    object = set_count(object, "rank", score->rank);
    object = ps_json_set(object, "overall", ps_json_number(score->overall));
    object = ps_json_set(object, "errors", errors);
    object = set_count(object, "uncovered_steps", score->uncovered);
    object = set_count(object, "ambiguous_itd_steps", score->ambiguous);
    object = set_count(object, "gain_jumps", score->jumps);
    return set_count(object, "itd_reversal_steps", score->reversals);
}

json_t *ps_summary_set(json_t *object, const panscope_results *results, const ps_scores *scores) {
    panscope_score_options values = scores->thresholds;
    json_t *thresholds = json_object(), *methods = json_array();
    for (size_t key = 0; key < PS_COUNT(threshold_keys); key++)
        thresholds = ps_json_set(thresholds, threshold_keys[key].name,
                                 ps_json_number(*threshold_at(&values, key)));
    for (size_t i = 0; i < scores->count; i++)
        methods = ps_json_push(methods, method_json(&scores->ranked[i]));
    object = ps_json_set(object, "layout", ps_json_string(results->layout_name));
    object = ps_json_set(object, "trajectory", ps_json_string(results->trajectory_name));
    object = ps_json_set(object, "listener", ps_json_string(results->listener_name));
    object = ps_json_set(object, "kind", json_string(kinds[results->kind]));
    object = ps_json_set(object, "acoustics", json_string(acoustics[scores->acoustics]));
    object = ps_json_set(object, "reference_acoustics", json_string(acoustics[PS_FREE_FIELD]));
    object = set_count(object, "steps", results->steps);
    object = ps_json_set(object, "thresholds", thresholds);
    return ps_json_set(object, "methods", methods);
}

static panscope_status read_word(panscope_context *context, const char *path, const json_t *object,
                                 const char *key, const char *const *words, size_t count,
                                 size_t *index) {
    const char *word = json_string_value(json_object_get(object, key));
    for (*index = 0; word && *index < count; ++*index)
        if (strcmp(words[*index], word) == 0)
            return PANSCOPE_OK;
    return PS_BAD_INPUT(context, path, 0, "'%s' is missing, or has an unknown value", key);
}

panscope_status ps_summary_read(panscope_context *context, ps_pool *pool, const char *path,
                                const json_t *object, panscope_results *results,
                                ps_scores *scores) {
    PS_TRY(ps_json_read_text(context, pool, path, object, "layout", &results->layout_name));
    PS_TRY(ps_json_read_text(context, pool, path, object, "trajectory", &results->trajectory_name));
    PS_TRY(ps_json_read_text(context, pool, path, object, "listener", &results->listener_name));
    size_t kind, room;
    PS_TRY(read_word(context, path, object, "kind", kinds, PS_COUNT(kinds), &kind));
    PS_TRY(read_word(context, path, object, "acoustics", acoustics, PS_COUNT(acoustics), &room));
    const json_int_t steps = json_integer_value(json_object_get(object, "steps"));
    if (steps < 1 || steps > PANSCOPE_MAX_STEPS)
        return PS_BAD_INPUT(context, path, 0, "'steps' is missing, or out of range");
    results->kind = (ps_trajectory_kind)kind;
    results->steps = (size_t)steps;
    scores->acoustics = (ps_acoustics)room;
    panscope_score_options values = {.size = sizeof values};
    for (size_t key = 0; key < PS_COUNT(threshold_keys); key++) {
        const char *name = threshold_keys[key].name;
        const json_t *value = json_object_get(json_object_get(object, "thresholds"), name);
        if (!json_is_number(value))
            return PS_BAD_INPUT(context, path, 0, "the threshold '%s' is missing", name);
        *threshold_at(&values, key) = json_number_value(value);
    }
    return ps_error_locate(context, ps_thresholds_import(context, &values, &scores->thresholds),
                           path, 0);
}
