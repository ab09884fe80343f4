/* A small scene, and jobs that take it through every way of evaluating and rendering. */
#ifndef TESTS_EVAL_SCENE_H
#define TESTS_EVAL_SCENE_H

#include <panscope/evaluate.h>
#include <panscope/render.h>

#include "tests/support/support.h"

static const panscope_panner *panners[2];
static panscope_trajectory *trajectory;
static panscope_listener *listener;

static void open_scene(void) {
    static const char *const methods[] = {"l1", "mdap:spread=50:decorrelate=1"};
    if (listener)
        return;
    panscope_layout *layout;
    assert_ok(panscope_layout_open(test_context, "5.1.2", NULL, &layout));
    test_own(layout);
    for (size_t i = 0; i < PS_COUNT(methods); i++) {
        panscope_panner *panner;
        assert_ok(panscope_panner_create(test_context, layout, methods[i], &panner));
        test_own(panner);
        panners[i] = panner;
    }
    assert_ok(panscope_trajectory_open(test_context, "circle:tilt=20", NULL, &trajectory));
    test_own(trajectory);
    assert_ok(panscope_listener_open(test_context, NULL, &listener));
    test_own(listener);
}

static panscope_status evaluate(panscope_context *context, size_t steps,
                                panscope_results **results) {
    panscope_evaluate_options options;
    panscope_evaluate_defaults(&options, sizeof options);
    options.steps = steps;
    return panscope_evaluate(context, panners, PS_COUNT(panners), trajectory, listener, &options,
                             results);
}

typedef struct render_job {
    double duration_s;
    const char *feeds, *paths[3];
} render_job;

static render_job make_job(double duration_s) {
    return (render_job){duration_s,
                        test_path("feeds.wav"),
                        {test_path("panned.wav"), test_path("real.flac"), test_path("played.wav")}};
}

static panscope_status render_all(panscope_context *context, void *data) {
    const render_job *job = data;
    panscope_render_options options;
    panscope_render_defaults(&options, sizeof options);
    options.duration_s = job->duration_s;
    PS_TRY(panscope_render(context, panners[0], trajectory, listener, &options, job->paths[0]));
    PS_TRY(panscope_render(context, NULL, trajectory, listener, &options, job->paths[1]));
    options.target = PANSCOPE_TO_FEEDS;
    PS_TRY(panscope_render(context, panners[1], trajectory, NULL, &options, job->feeds));
    options.target = PANSCOPE_TO_BINAURAL;
    options.input = job->feeds;
    options.rate_hz = 44100;
    return panscope_render_feeds(context, panscope_panner_layout(panners[1]), listener, &options,
                                 job->paths[2]);
}

#endif
