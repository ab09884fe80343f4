#include "hrtf/set.h"

#include <stdlib.h>
#include <string.h>

#include "core/audio_in.h"
#include "core/path.h"
#include "hrtf/delay.h"
#include "hrtf/sofa_file.h"

/* How far a measured pose may be from the one that is asked for. A head that turns about the neck
 * moves its ears off the centre by some centimetres. */
#define YAW_REACH_DEG 5.0
#define SEAT_REACH_M 0.05
#define CENTER_REACH_M 0.12

/* Within these, two poses are the same. */
#define SAME_POSE_DEG 0.25
#define SAME_SEAT_M 0.01

bool ps_is_sofa_path(const char *path) {
    return ps_path_ends(path, ".sofa") || ps_sofa_has_signature(path);
}

bool ps_is_audio_path(const char *path) {
    static const char *const extensions[] = {".wav", ".flac", ".aif", ".aiff",
                                             ".caf", ".w64",  ".rf64"};
    for (size_t i = 0; i < PS_COUNT(extensions); i++)
        if (ps_path_ends(path, extensions[i]))
            return true;
    return false;
}

panscope_status ps_set_open(panscope_context *context, ps_pool *pool, const char *path,
                            ps_set *set) {
    *set = (ps_set){.convention = ""};
    PS_TRY(ps_pool_print(context, pool, &set->path, "%s", path));
    if (ps_path_is_folder(path))
        return ps_set_open_folder(context, pool, set);
    PS_TRY(ps_strings_add(context, pool, &set->files, path));
    if (ps_is_sofa_path(path))
        return ps_set_open_sofa(context, pool, set);
    return ps_is_audio_path(path) ? ps_set_open_interleaved(context, pool, set)
                                  : ps_set_open_table(context, pool, set);
}

panscope_status ps_check_pairs(panscope_context *context, const char *path, size_t count,
                               size_t length_frames) {
    if (count <= PS_MOST_SAMPLES / (2 * length_frames))
        return PANSCOPE_OK;
    return PS_BAD_INPUT(context, path, 0,
                        "%zu pairs of %zu frames are past the limit of %d samples", count,
                        length_frames, PS_MOST_SAMPLES);
}

panscope_status ps_check_rate(panscope_context *context, const char *path, double rate_hz) {
    if (rate_hz >= PS_LOWEST_RATE_HZ && rate_hz <= PS_HIGHEST_RATE_HZ)
        return PANSCOPE_OK;
    return PS_BAD_INPUT(context, path, 0, "the sample rate of %g Hz is not from %d to %d", rate_hz,
                        PS_LOWEST_RATE_HZ, PS_HIGHEST_RATE_HZ);
}

panscope_status ps_set_read(panscope_context *context, ps_pool *pool, const ps_set *set,
                            const size_t *indices, size_t count, float **samples) {
    PS_TRY(ps_check_pairs(context, set->path, count, set->length_frames));
    return set->read(context, pool, set, indices, count, samples);
}

size_t ps_set_delayed_length(const ps_set *set) {
    size_t added = 0;
    for (size_t i = 0; i < set->count; i++)
        for (size_t ear = 0; ear < 2; ear++)
            added = ps_max(added, ps_delay_added_frames(set->measurements[i].delay_frames[ear]));
    return set->length_frames + added;
}

void ps_set_apply_delays(const ps_set *set, size_t index, const float *samples, bool swap_ears,
                         float *ears, size_t length_frames) {
    memset(ears, 0, 2 * length_frames * sizeof *ears);
    for (size_t ear = 0; ear < 2; ear++)
        ps_add_delayed(samples + ear * set->length_frames, set->length_frames,
                       set->measurements[index].delay_frames[ear], 1,
                       ears + (ear ^ swap_ears) * length_frames, length_frames);
}

bool ps_is_silent(const float *samples, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (samples[i] != 0)
            return false;
    return true;
}

panscope_status ps_set_report_silence(panscope_context *context, const ps_set *set, size_t silent,
                                      size_t total) {
    if (silent == total)
        return PS_BAD_INPUT(context, set->path, 0, "all its responses are silent");
    if (silent > 0)
        ps_warn(context, "silent-responses", "%s: %zu of its %zu responses %s silent, and left out",
                set->path, silent, total, silent == 1 ? "is" : "are");
    return PANSCOPE_OK;
}

panscope_status ps_set_select_all(panscope_context *context, ps_pool *pool, const ps_set *set,
                                  ps_subset *selection) {
    *selection = (ps_subset){.count = set->count};
    PS_NEW(context, pool, selection->indices, set->count);
    for (size_t i = 0; i < set->count; i++)
        selection->indices[i] = i;
    return PANSCOPE_OK;
}

static size_t count_distinct(double *keys, size_t count) {
    qsort(keys, count, sizeof *keys, ps_compare_numbers);
    size_t distinct = 1;
    for (size_t i = 1; i < count; i++)
        distinct += keys[i] != keys[i - 1];
    return distinct;
}

panscope_status ps_set_count_poses(panscope_context *context, const ps_set *set, ps_poses *poses) {
    PS_SCRATCH(pool);
    double *views, *seats;
    PS_NEW(context, &pool, views, set->count);
    PS_NEW(context, &pool, seats, set->count);
    *poses = (ps_poses){.lowest_yaw_deg = 180, .highest_yaw_deg = -180};
    for (size_t i = 0; i < set->count; i++) {
        const ps_measurement *item = &set->measurements[i];
        const ps_vec cell = ps_scale(item->seat_m, 1 / SEAT_REACH_M);
        views[i] = round(item->yaw_deg / SAME_POSE_DEG) + 1e4 * round(item->tilt_deg);
        seats[i] = round(cell.x) + 1e5 * round(cell.y) + 1e10 * round(cell.z);
        poses->lowest_yaw_deg = fmin(poses->lowest_yaw_deg, item->yaw_deg);
        poses->highest_yaw_deg = fmax(poses->highest_yaw_deg, item->yaw_deg);
    }
    poses->orientations = count_distinct(views, set->count);
    poses->seats = count_distinct(seats, set->count);
    return PANSCOPE_OK;
}

/* The pair whose pose is most like that one, of those near the seat; NULL if there are none. */
static const ps_measurement *nearest_pose(const ps_set *set, double yaw_deg, ps_vec seat_m) {
    const double reach_m = ps_norm(seat_m) > 0 ? SEAT_REACH_M : CENTER_REACH_M;
    const ps_measurement *best = NULL;
    double least = INFINITY;
    for (size_t i = 0; i < set->count; i++) {
        const ps_measurement *item = &set->measurements[i];
        const double offset_m = ps_norm(ps_sub(item->seat_m, seat_m));
        /* Of two yaws that are equally near, the smaller wins, on the left as on the right. */
        const double cost = fabs(ps_wrap_deg(item->yaw_deg - yaw_deg)) + item->tilt_deg +
                            10 * offset_m + 1e-6 * fabs(item->yaw_deg);
        if (offset_m <= reach_m && cost < least) {
            least = cost;
            best = item;
        }
    }
    return best;
}

static panscope_status check_pose(panscope_context *context, const ps_set *set,
                                  const ps_measurement *best, double yaw_deg, ps_vec seat_m) {
    if (best && yaw_deg == best->yaw_deg && ps_norm(seat_m) == 0)
        return PANSCOPE_OK;
    ps_poses poses;
    PS_TRY(ps_set_count_poses(context, set, &poses));
    if (!best || (poses.seats == 1 && ps_norm(seat_m) > 0))
        return PS_FAIL_AT(context, PANSCOPE_ERROR_UNSUPPORTED, set->path, 0,
                          "these BRIRs were not measured at the seat %g,%g; only an HRTF or a "
                          "simulated room gives any seat",
                          seat_m.x, seat_m.y);
    const double miss_deg = fabs(ps_wrap_deg(best->yaw_deg - yaw_deg));
    if (poses.orientations == 1 && miss_deg > 1e-3)
        return PS_FAIL_AT(context, PANSCOPE_ERROR_UNSUPPORTED, set->path, 0,
                          "these BRIRs have one head orientation, so a yaw of %g° is impossible; "
                          "use an HRTF, a simulated room or a set with more orientations",
                          yaw_deg);
    if (miss_deg > YAW_REACH_DEG + 1e-3)
        return PS_FAIL_AT(context, PANSCOPE_ERROR_UNSUPPORTED, set->path, 0,
                          "none of its %zu head orientations is within %g° of a yaw of %g°; the "
                          "nearest is %g°",
                          poses.orientations, YAW_REACH_DEG, yaw_deg, best->yaw_deg);
    if (miss_deg > 0.01)
        ps_warn(context, "nearest-orientation",
                "%s has no head orientation of %g°; the nearest, %g°, is used", set->path, yaw_deg,
                best->yaw_deg);
    return PANSCOPE_OK;
}

panscope_status ps_set_select_pose(panscope_context *context, ps_pool *pool, const ps_set *set,
                                   double yaw_deg, ps_vec seat_m, ps_subset *selection) {
    const ps_measurement *best = nearest_pose(set, yaw_deg, seat_m);
    PS_TRY(check_pose(context, set, best, yaw_deg, seat_m));
    *selection = (ps_subset){.yaw_deg = best->yaw_deg};
    PS_NEW(context, pool, selection->indices, set->count);
    for (size_t i = 0; i < set->count; i++) {
        const ps_measurement *item = &set->measurements[i];
        if (fabs(ps_wrap_deg(item->yaw_deg - best->yaw_deg)) <= SAME_POSE_DEG &&
            fabs(item->tilt_deg - best->tilt_deg) <= SAME_POSE_DEG &&
            ps_norm(ps_sub(item->seat_m, best->seat_m)) <= SAME_SEAT_M)
            selection->indices[selection->count++] = i;
    }
    return PANSCOPE_OK;
}
