/* A failed allocation anywhere in a study is reported, and never recorded as a failed condition. */
#include <ftw.h>
#include <stdio.h>

#include "tests/eval/small_study.h"

typedef struct paths {
    const char *study, *shard, *finished; /* inputs */
    const char *all, *outputs[4];
    panscope_study_options options; /* of one shard */
} paths;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

/* The calls that load no head come first, since every later failure waits for those before. */
static panscope_status do_everything(panscope_context *context, void *data) {
    const paths *job = data;
    nftw(job->all, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    PS_TRY(panscope_study_report(context, &job->shard, 1, NULL, job->outputs[0]));
    PS_TRY(panscope_study_report(context, &job->finished, 1, NULL, job->outputs[1]));
    PS_TRY(panscope_study_run(context, job->study, &job->options, job->outputs[2]));
    return panscope_study_stimuli(context, job->study, NULL, job->outputs[3]);
}

static void every_failure_is_reported(void **state) {
    (void)state;
    paths job = {.study = small_study(1, "0, 10"),
                 .shard = test_path("shard"),
                 .finished = test_path("finished"),
                 .all = test_path("all"),
                 .outputs = {test_path("all/merged"), test_path("all/report"),
                             test_path("all/shard"), test_path("all/test")}};
    panscope_study_defaults(&job.options, sizeof job.options);
    job.options.shard = job.options.shard_count = 1;
    assert_ok(panscope_study_run(test_context, job.study, &job.options, job.shard));
    assert_ok(panscope_study_run(test_context, job.study, NULL, job.finished));
    assert_int_equal(remove(test_path("finished/parts/plan.json")), 0);
    job.options.shard_count = 2;
    test_failed_allocations(do_everything, &job);
}

TEST_MAIN(cmocka_unit_test(every_failure_is_reported))
