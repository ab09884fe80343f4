/* What the commands run, report and stimuli share. */
#ifndef CLI_STUDY_H
#define CLI_STUDY_H

#include <panscope/study.h>

#include "cli.h"

/* With --force and --seed, and with every error shown. */
panscope_study_options cli_study_options(const cli *app);

#endif
