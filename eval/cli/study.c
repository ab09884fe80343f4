#include "study.h"

static void show_error(void *user, const panscope_error *error) {
    cli *app = user;
    app->context.error = *error;
    cli_check(app, error->status);
}

panscope_study_options cli_study_options(const cli *app) {
    panscope_study_options options;
    panscope_study_defaults(&options, sizeof options);
    options.seed = (int64_t)cli_number(app, "seed", -1);
    options.force = cli_has(app, "force");
    options.on_error = show_error;
    return options;
}
