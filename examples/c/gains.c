/* The simplest use: the VBAP gains for one direction.
 *
 *     cc gains.c $(pkg-config --cflags --libs panscope) -o gains */
#include <math.h>
#include <panscope/panscope.h>
#include <stdio.h>

int main(void) {
    panscope_context context;
    panscope_context_defaults(&context, sizeof context);
    panscope_layout *layout = NULL;
    panscope_panner *panner = NULL;
    const bool is_ready = panscope_layout_open(&context, "5.1", NULL, &layout) == PANSCOPE_OK &&
                          panscope_panner_create(&context, layout, "vbap", &panner) == PANSCOPE_OK;
    if (is_ready) {
        const double left[3] = {0, 1, 0};
        double gains[PANSCOPE_MAX_LOUDSPEAKERS];
        panscope_panner_gains(panner, left, NAN, gains);
        panscope_panner_normalize(panner, PANSCOPE_NORMALIZE_POWER, gains);
        for (size_t i = 0; i < panscope_layout_count(layout); i++)
            printf("%s %.4f\n", panscope_layout_loudspeaker(layout, i)->label, gains[i]);
    } else {
        fprintf(stderr, "%s\n", context.error.message);
    }
    panscope_panner_destroy(panner);
    panscope_layout_destroy(layout);
    return is_ready ? 0 : 1;
}
