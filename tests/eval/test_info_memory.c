#include <panscope/info.h>

#include "tests/support/support.h"

static panscope_status job(panscope_context *context, void *name) {
    const panscope_info_options options = {sizeof options, .json = true};
    return panscope_info(context, name, &options, "/dev/null");
}

static void survives_failed_allocations(void **state) {
    (void)state;
    test_failed_allocations(job, (void *)"7.1.4");
    test_failed_allocations(job, (void *)"spiral");
}

TEST_MAIN(cmocka_unit_test(survives_failed_allocations))
