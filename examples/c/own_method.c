/* Your own panning method, evaluated and rendered beside VBAP. Writes own-method/.
 *
 *     cc own_method.c $(pkg-config --cflags --libs panscope) -lm -o own_method */
#include <math.h>
#include <panscope/panscope.h>
#include <stdio.h>

enum { METHODS = 2 };

/* Each loudspeaker gets a narrow cardioid that points at the source. */
static bool pan_cardioid(void *state, const panscope_layout *layout, const double direction[3],
                         double spread_deg, double *gains) {
    (void)state, (void)spread_deg;
    const double radians = acos(-1) / 180;
    for (size_t i = 0; i < panscope_layout_count(layout); i++) {
        const panscope_loudspeaker *loudspeaker = panscope_layout_loudspeaker(layout, i);
        const double azimuth = loudspeaker->azimuth_deg * radians;
        const double elevation = loudspeaker->elevation_deg * radians;
        const double cosine =
            cos(elevation) * (cos(azimuth) * direction[0] + sin(azimuth) * direction[1]) +
            sin(elevation) * direction[2];
        gains[i] = pow((1 + cosine) / 2, 12);
    }
    return true;
}

static void show_note(void *user, const panscope_note *note) {
    (void)user;
    fprintf(stderr, "%s\n", note->message);
}

static bool show_scores(panscope_context *context, const panscope_results *results) {
    const char *method;
    for (size_t i = 1; (method = panscope_results_method(results, i)); i++) {
        panscope_score score;
        if (panscope_results_score(context, results, method, "itd_us", NULL, &score))
            return false;
        printf("%s: ITD error %.0f us RMS, worst at %.0f degrees\n", method, score.rms,
               score.worst_azimuth_deg);
    }
    return true;
}

int main(void) {
    panscope_context context;
    panscope_context_defaults(&context, sizeof context);
    context.on_note = show_note;

    panscope_method method;
    panscope_method_defaults(&method, sizeof method);
    method.name = "cardioid";
    method.pan = pan_cardioid;

    panscope_render_options render;
    panscope_render_defaults(&render, sizeof render);
    render.duration_s = 4;

    panscope_layout *layout = NULL;
    panscope_trajectory *circle = NULL;
    panscope_listener *listener = NULL;
    panscope_panner *panners[METHODS] = {NULL};
    panscope_results *results = NULL;
    /* PANSCOPE_OK is 0, so the chain stops at the first failure. */
    const bool has_failed =
        panscope_method_register(&context, &method) ||
        panscope_layout_open(&context, "7.1.4", NULL, &layout) ||
        panscope_trajectory_open(&context, "circle:elevation=15", NULL, &circle) ||
        panscope_listener_open(&context, NULL, &listener) ||
        panscope_panner_create(&context, layout, "cardioid", &panners[0]) ||
        panscope_panner_create(&context, layout, "vbap", &panners[1]) ||
        panscope_evaluate(&context, (const panscope_panner *const *)panners, METHODS, circle,
                          listener, NULL, &results) ||
        panscope_report(&context, results, NULL, "own-method") ||
        panscope_render(&context, panners[0], circle, listener, &render,
                        "own-method/cardioid.wav") ||
        !show_scores(&context, results);
    if (has_failed)
        fprintf(stderr, "%s%s%s\n", context.error.file, *context.error.file ? ": " : "",
                context.error.message);

    panscope_results_destroy(results);
    for (size_t i = 0; i < METHODS; i++)
        panscope_panner_destroy(panners[i]);
    panscope_listener_destroy(listener);
    panscope_trajectory_destroy(circle);
    panscope_layout_destroy(layout);
    return has_failed;
}
