/* A failed allocation anywhere in a study is reported, and never recorded as a failed condition. */
#include <ftw.h>
#include <stdio.h>

#include "tests/eval/small_study.h"

enum { MERGE, COMPARE, RUN, LISTEN, CALLS };

typedef struct paths {
    const char *study, *shard, *finished, *output;
    panscope_study_options options; /* of one shard */
    int call;
} paths;

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status, (void)kind, (void)place;
    return remove(path);
}

static panscope_status do_call(panscope_context *context, void *data) {
    const paths *job = data;
    nftw(job->output, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    if (job->call == RUN)
        return panscope_study_run(context, job->study, &job->options, job->output);
    if (job->call == LISTEN)
        return panscope_study_stimuli(context, job->study, NULL, job->output);
    return panscope_study_report(context, job->call == MERGE ? &job->shard : &job->finished, 1,
                                 NULL, job->output);
}

static void every_failure_is_reported(void **state) {
    (void)state;
    paths job = {.study = small_study(1, "0, 10"),
                 .shard = test_path("shard"),
                 .finished = test_path("finished"),
                 .output = test_path("output")};
    panscope_study_defaults(&job.options, sizeof job.options);
    job.options.shard = job.options.shard_count = 1;
    assert_ok(panscope_study_run(test_context, job.study, &job.options, job.shard));
    assert_ok(panscope_study_run(test_context, job.study, NULL, job.finished));
    assert_int_equal(remove(test_path("finished/parts/plan.json")), 0);
    job.options.shard_count = 2;
    for (; job.call < CALLS; job.call++)
        test_some_failed_allocations(do_call, &job, 50);
}

TEST_MAIN(cmocka_unit_test(every_failure_is_reported))
