/* Evaluating and rendering give the same bytes on any number of threads. */
#include "core/hash.h"
#include "core/path.h"
#include "metrics/columns.h"
#include "tests/eval/scene.h"

static void evaluations_are_identical(void **state) {
    (void)state;
    enum { STEPS = 500 };
    open_scene();
    panscope_results *one, *many;
    test_context->jobs = 1;
    assert_ok(evaluate(test_context, STEPS, &one));
    test_context->jobs = 4;
    assert_ok(evaluate(test_context, STEPS, &many));
    const char *method;
    for (size_t t = 0; (method = panscope_results_method(one, t)); t++)
        for (size_t metric = 0; metric < PS_METRICS; metric++)
            assert_memory_equal(panscope_results_values(one, method, ps_columns[metric].name),
                                panscope_results_values(many, method, ps_columns[metric].name),
                                STEPS * sizeof(double));
    panscope_results_destroy(one);
    panscope_results_destroy(many);
}

static void renders_are_identical(void **state) {
    (void)state;
    open_scene();
    render_job job = make_job(1.3);
    ps_hash hashes[2][3];
    for (size_t run = 0; run < 2; run++) {
        test_context->jobs = run ? 4 : 1;
        assert_ok(render_all(test_context, &job));
        for (size_t i = 0; i < PS_COUNT(job.paths); i++)
            assert_ok(ps_hash_file(test_context, job.paths[i], &hashes[run][i]));
    }
    assert_memory_equal(hashes[0], hashes[1], sizeof hashes[0]);
}

static void a_full_disk_stops_all_threads(void **state) {
    (void)state;
    open_scene();
    test_context->jobs = 4;
    const char *path = test_path("full.wav");
    test_limit_files(300000);
    const panscope_status status =
        panscope_render(test_context, panners[0], trajectory, listener, NULL, path);
    test_limit_files(SIZE_MAX);
    assert_fails(status, "cannot write");
    assert_false(ps_path_exists(path));
}

TEST_MAIN(cmocka_unit_test(evaluations_are_identical), cmocka_unit_test(renders_are_identical),
          cmocka_unit_test(a_full_disk_stops_all_threads))
