/* bench_gains LAYOUT METHOD COUNT: the CPU seconds of one call for a random direction, then a line
 * "x y z bits gains..." for each of the first directions, to check against another solver. */
#include <panscope/panner.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "core/random.h"

/* More directions than a branch predictor can learn. */
enum { DIRECTIONS = 1 << 16, SHOWN = 200 };

static double directions[DIRECTIONS][3];

static double cpu_time_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void run(const panscope_panner *panner, size_t calls) {
    ps_random random = ps_random_start(1, "bench gains", 0);
    for (size_t i = 0; i < DIRECTIONS; i++) {
        const ps_vec direction = ps_random_direction(&random);
        directions[i][0] = direction.x;
        directions[i][1] = direction.y;
        directions[i][2] = direction.z;
    }
    double gains[PANSCOPE_MAX_LOUDSPEAKERS];
    const double start_s = cpu_time_s();
    for (size_t i = 0; i < calls; i++)
        panscope_panner_gains(panner, directions[i % DIRECTIONS], NAN, gains);
    printf("%.6e\n", (cpu_time_s() - start_s) / (double)calls);
    for (size_t i = 0; i < SHOWN; i++) {
        const unsigned bits = panscope_panner_gains(panner, directions[i], NAN, gains);
        printf("%.17g %.17g %.17g %u", directions[i][0], directions[i][1], directions[i][2], bits);
        for (size_t k = 0; k < panscope_layout_count(panscope_panner_layout(panner)); k++)
            printf(" %.17g", gains[k]);
        printf("\n");
    }
}

int main(int count, char **words) {
    const double calls = count == 4 ? strtod(words[3], NULL) : 0;
    if (!(calls >= 1 && calls <= 1e12)) {
        (void)fputs("usage: bench_gains LAYOUT METHOD COUNT\n", stderr);
        return 2;
    }
    panscope_context context;
    panscope_context_defaults(&context, sizeof context);
    panscope_layout *layout = NULL;
    panscope_panner *panner = NULL;
    if (panscope_layout_open(&context, words[1], NULL, &layout) == PANSCOPE_OK &&
        panscope_panner_create(&context, layout, words[2], &panner) == PANSCOPE_OK)
        run(panner, (size_t)calls);
    else
        (void)fprintf(stderr, "bench_gains: %s\n", context.error.message);
    const int code = panner ? 0 : 1;
    panscope_panner_destroy(panner);
    panscope_layout_destroy(layout);
    return code;
}
