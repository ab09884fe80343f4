#include "hrtf/reference.h"

#include <string.h>

#include "hrtf/listener_state.h"

struct ps_reference {
    const ps_head *head;
    ps_interpolator *interpolator;
    ps_pose pose;
    double distance_m;
    size_t length_frames;
};

panscope_status ps_reference_create(panscope_context *context, ps_pool *pool,
                                    const panscope_listener *listener,
                                    const panscope_loudspeaker *loudspeakers, size_t count,
                                    double rate_hz, ps_reference **reference) {
    if (rate_hz != 0)
        PS_TRY(ps_check_rate(context, NULL, rate_hz));
    ps_reference *self;
    const ps_mesh *mesh = NULL;
    PS_NEW(context, pool, self, 1);
    PS_TRY(ps_sources_head(context, listener->sources, rate_hz, &self->head));
    if (listener->options.interpolation == PANSCOPE_INTERPOLATE_ALIGNED)
        PS_TRY(ps_sources_mesh(context, listener->sources, &mesh));
    PS_TRY(ps_interpolator_create(context, pool, self->head, mesh, &self->interpolator));
    self->pose = listener->pose;
    self->length_frames = ps_pose_length_frames(&self->pose, self->head);
    self->distance_m = count > 0 ? 0 : PS_USUAL_DISTANCE_M;
    for (size_t i = 0; i < count; i++)
        self->distance_m += ps_loudspeaker_distance_m(&loudspeakers[i]) / (double)count;
    *reference = self;
    return PANSCOPE_OK;
}

size_t ps_reference_length_frames(const ps_reference *reference) {
    return reference->length_frames;
}

static ps_arrival arrival_from(const ps_reference *self, ps_vec direction) {
    return ps_pose_arrival(&self->pose, ps_scale(direction, self->distance_m), self->distance_m,
                           self->head);
}

void ps_reference_response(ps_reference *reference, ps_vec direction, float *ears) {
    const ps_arrival arrival = arrival_from(reference, direction);
    memset(ears, 0, 2 * reference->length_frames * sizeof *ears);
    ps_interpolator_add(reference->interpolator, &arrival, ears, reference->length_frames);
}

void ps_reference_check(panscope_context *context, const ps_reference *reference,
                        const ps_vec *directions, size_t count) {
    ps_reach reach = {0};
    for (size_t i = 0; i < count; i++)
        ps_reach_add(&reach, reference->head, arrival_from(reference, directions[i]).direction);
    ps_reach_warn(context, &reach, reference->head, "directions of the reference");
}
