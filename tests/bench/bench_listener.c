/* The cost of opening a listener, and of one response of the real source: bench_listener [SOFA]. */
#include <stdio.h>
#include <time.h>

#include "hrtf/reference.h"

static double now_s(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static panscope_status run(panscope_context *context, const char *hrtf) {
    enum { STEPS = 72000 };
    PS_SCRATCH(pool);
    panscope_listener_options options;
    panscope_listener_defaults(&options, sizeof options);
    options.hrtf = hrtf;
    panscope_listener *listener;
    ps_reference *reference;
    float *ears;
    const double start_s = now_s(CLOCK_MONOTONIC);
    PS_TRY(panscope_listener_open(context, &options, &listener));
    PS_TRY(ps_pool_own(context, &pool, listener));
    const double open_s = now_s(CLOCK_MONOTONIC);
    PS_TRY(ps_reference_create(context, &pool, listener, NULL, 0, 0, &reference));
    printf("open %.1f ms, mesh %.1f ms\n", 1e3 * (open_s - start_s),
           1e3 * (now_s(CLOCK_MONOTONIC) - open_s));
    PS_NEW(context, &pool, ears, 2 * ps_reference_length_frames(reference));
    for (int is_sphere = 0; is_sphere < 2; is_sphere++) {
        const double before_s = now_s(CLOCK_THREAD_CPUTIME_ID);
        for (size_t i = 0; i < STEPS; i++) {
            const ps_vec direction = is_sphere ? ps_sphere_point(i, STEPS)
                                               : ps_direction(360.0 * (double)i / STEPS, 12.5);
            ps_reference_response(reference, direction, ears);
        }
        printf("%s: %.2f us a response of %zu frames\n", is_sphere ? "sphere" : "circle",
               1e6 * (now_s(CLOCK_THREAD_CPUTIME_ID) - before_s) / STEPS,
               ps_reference_length_frames(reference));
    }
    return PANSCOPE_OK;
}

int main(int count, char **words) {
    panscope_context context;
    panscope_context_defaults(&context, sizeof context);
    if (run(&context, count > 1 ? words[1] : NULL) == PANSCOPE_OK)
        return 0;
    fprintf(stderr, "%s: %s\n", context.error.file, context.error.message);
    return 1;
}
