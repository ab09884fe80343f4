/* Binaural audio block by block, as a plug-in would make it: a click from the left loudspeaker.
 *
 *     cc stream.c $(pkg-config --cflags --libs panscope) -lm -o stream */
#include <math.h>
#include <panscope/panscope.h>
#include <stdio.h>

enum { BLOCK_FRAMES = 128 };

static void play_click(panscope_convolver *convolver, size_t frames) {
    float left[BLOCK_FRAMES] = {1}, ears[2 * BLOCK_FRAMES];
    const float *const feeds[] = {left, NULL}; /* the right loudspeaker is silent */
    double energies[2] = {0, 0};
    for (size_t done = 0; done < frames; done += BLOCK_FRAMES) {
        panscope_convolver_process(convolver, feeds, BLOCK_FRAMES, ears);
        left[0] = 0;
        for (size_t i = 0; i < 2 * BLOCK_FRAMES; i++)
            energies[i % 2] += ears[i] * ears[i];
    }
    printf("the left ear is %.1f dB louder\n", 10 * log10(energies[0] / energies[1]));
}

int main(void) {
    panscope_context context;
    panscope_context_defaults(&context, sizeof context);
    panscope_layout *layout = NULL;
    panscope_listener *listener = NULL;
    panscope_responses *responses = NULL;
    panscope_convolver *convolver = NULL;
    /* PANSCOPE_OK is 0, so the chain stops at the first failure. */
    const bool has_failed =
        panscope_layout_open(&context, "stereo", NULL, &layout) ||
        panscope_listener_open(&context, NULL, &listener) ||
        panscope_responses_create(&context, listener, layout, 48000, &responses) ||
        panscope_convolver_create(&context, responses, BLOCK_FRAMES, &convolver);
    if (has_failed)
        fprintf(stderr, "%s%s%s\n", context.error.file, *context.error.file ? ": " : "",
                context.error.message);
    else
        play_click(convolver, panscope_responses_length_frames(responses));
    panscope_convolver_destroy(convolver);
    panscope_responses_destroy(responses);
    panscope_listener_destroy(listener);
    panscope_layout_destroy(layout);
    return has_failed;
}
