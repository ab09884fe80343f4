/* A failed allocation anywhere in an evaluation, a render or a measurement is reported. */
#include <panscope/convolver.h>
#include <panscope/measure.h>

#include "tests/eval/scene.h"

static panscope_status evaluate_once(panscope_context *context, void *data) {
    (void)data;
    panscope_results *results;
    PS_TRY(evaluate(context, 3, &results));
    panscope_results_destroy(results);
    return PANSCOPE_OK;
}

static panscope_status convolve_and_measure(panscope_context *context, void *data) {
    const render_job *job = data;
    PS_SCRATCH(pool);
    panscope_responses *responses;
    panscope_convolver *convolver;
    PS_TRY(panscope_responses_create(context, listener, panscope_panner_layout(panners[0]), 0,
                                     &responses));
    PS_TRY(ps_pool_own(context, &pool, responses));
    PS_TRY(panscope_convolver_create(context, responses, 0, &convolver));
    panscope_convolver_destroy(convolver);
    return panscope_measure(context, job->paths, 1, NULL, "/dev/null");
}

static void every_failure_is_reported(void **state) {
    (void)state;
    open_scene();
    render_job job = make_job(0.01);
    test_failed_allocations(evaluate_once, NULL);
    test_failed_allocations(render_all, &job);
    test_failed_allocations(convolve_and_measure, &job);
}

TEST_MAIN(cmocka_unit_test(every_failure_is_reported))
